// SPDX-License-Identifier: MIT
/* The C library's calls that the fake kernel takes over. */
#undef _FILE_OFFSET_BITS
#undef _FORTIFY_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <limits.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "fake.h"

#define ALSO(name, function) __asm__(".globl " #name "\n.set " #name ", " #function)
#define GPIO_MAJOR 254

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name) */

static const char *const faked[] = {
	"/dev/gpio",	 "/dev/spidev", "/dev/pio",	     "/dev/mem",
	"/sys/bus/gpio", "/sys/module", "/proc/device-tree", "/sys/devices/system/cpu/isolated",
};

static bool starts(const char *text, const char *start)
{
	return strncmp(text, start, strlen(start)) == 0;
}

static const char *redirect(const char *path, char buffer[PATH_MAX])
{
	for (size_t i = 0; i < ARRAY_SIZE(faked); i++) {
		if (starts(path, faked[i])) {
			snprintf(buffer, PATH_MAX, "%s%s", getenv("FAKE_ROOT"), path);
			return buffer;
		}
	}
	return path;
}

/* The device that @fd is open on, or "". */
static const char *device_of(int fd, char buffer[PATH_MAX])
{
	const char *root = getenv("FAKE_ROOT");
	char link[32];
	ssize_t length;

	snprintf(link, sizeof(link), "/proc/self/fd/%d", fd);
	length = readlink(link, buffer, PATH_MAX - 1);
	buffer[MAX(length, 0)] = '\0';
	return root && starts(buffer, root) ? buffer + strlen(root) : "";
}

/* A device whose file has no permissions is forbidden even to root. */
int open(const char *path, int flags, ...)
{
	char buffer[PATH_MAX];
	const char *real = redirect(path, buffer);
	struct stat info;
	va_list args;
	mode_t mode;

	va_start(args, flags);
	mode = va_arg(args, mode_t);
	va_end(args);
	if (real != path && REAL(stat)(real, &info) == 0) {
		if (!(info.st_mode & ACCESSPERMS)) {
			errno = EACCES;
			return -1;
		}
		fake_enter_virtual_time();
	}
	return REAL(open)(real, flags, mode);
}
ALSO(open64, open);

FILE *fopen(const char *path, const char *mode)
{
	char buffer[PATH_MAX];

	return REAL(fopen)(redirect(path, buffer), mode);
}
ALSO(fopen64, fopen);

int access(const char *path, int mode)
{
	char buffer[PATH_MAX];

	return REAL(access)(redirect(path, buffer), mode);
}

static int as_device(int result, const char *path, struct stat *info)
{
	if (result == 0 && starts(path, "/dev/gpiochip")) {
		info->st_mode = S_IFCHR | (info->st_mode & ACCESSPERMS);
		info->st_rdev = makedev(GPIO_MAJOR, path[strlen(path) - 1] - '0');
	}
	return result;
}

int stat(const char *path, struct stat *info)
{
	char buffer[PATH_MAX];

	return as_device(REAL(stat)(redirect(path, buffer), info), path, info);
}
ALSO(stat64, stat);

int lstat(const char *path, struct stat *info)
{
	char buffer[PATH_MAX];

	return as_device(REAL(lstat)(redirect(path, buffer), info), path, info);
}
ALSO(lstat64, lstat);

/* libgpiod 2 asks which subsystem a device belongs to. */
char *realpath(const char *path, char *resolved)
{
	if (starts(path, "/sys/dev/char/254:") && !resolved)
		return strdup("/sys/bus/gpio");
	return REAL(realpath)(path, resolved);
}

int glob(const char *pattern, int flags, int (*on_error)(const char *, int), glob_t *found)
{
	char buffer[PATH_MAX];
	const char *real = redirect(pattern, buffer);
	const size_t root_length = strlen(real) - strlen(pattern);
	const int result = REAL(glob)(real, flags, on_error, found);

	for (size_t i = 0; result == 0 && i < found->gl_pathc; i++) {
		char *path = found->gl_pathv[i];

		memmove(path, path + root_length, strlen(path) - root_length + 1);
	}
	return result;
}
ALSO(glob64, glob);

/* Whatever is asked of /dev/gpiomem, it gives the GPIO block. */
void *mmap(void *address, size_t size, int protection, int flags, int fd, off_t offset)
{
	char buffer[PATH_MAX];
	const char *path = fd >= 0 ? device_of(fd, buffer) : "";
	const bool is_gpiomem = strcmp(path, "/dev/gpiomem") == 0;
	void *block;

	if (!is_gpiomem && strcmp(path, "/dev/mem") != 0)
		return REAL(mmap)(address, size, protection, flags, fd, offset);
	block = REAL(mmap)(NULL, size, protection, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	fake_lock();
	fake_bcm_mapped(block, is_gpiomem ? fake_number("peripherals", 0) + 0x200000 : offset);
	fake_unlock();
	return block;
}
ALSO(mmap64, mmap);

int ioctl(int fd, unsigned long number, ...)
{
	char buffer[PATH_MAX];
	const char *path = fake_is_request(fd) ? "/dev/" : device_of(fd, buffer);
	void *argument;
	va_list args;
	int result;

	va_start(args, number);
	argument = va_arg(args, void *);
	va_end(args);
	if (!starts(path, "/dev/"))
		return REAL(ioctl)(fd, number, argument);

	number = (unsigned int)number; /* as the kernel takes it */
	fake_lock();
	if (fake_is_request(fd))
		result = fake_request_ioctl(fd, number, argument);
	else if (starts(path, "/dev/gpiochip"))
		result = fake_chip_ioctl(path, number, argument);
	else if (starts(path, "/dev/spidev"))
		result = fake_spi_ioctl(path, number, argument);
	else
		result = fake_pio_ioctl(number, argument);
	fake_unlock();
	if (result < 0)
		errno = -result;
	return MAX(result, -1);
}

int close(int fd)
{
	if (fake_is_request(fd)) {
		fake_lock();
		fake_request_close(fd);
		fake_unlock();
	}
	return REAL(close)(fd);
}

/* A test must not take a core from the machine that it runs on. */
int pthread_setschedparam(pthread_t thread, int policy, const struct sched_param *param)
{
	return EPERM;
}

/* The board has other cores than this machine, so the choice is only logged. */
int sched_setaffinity(pid_t thread, size_t size, const cpu_set_t *cores)
{
	fake_lock();
	for (size_t core = 0; core < 8 * size; core++)
		if (CPU_ISSET_S(core, size, cores))
			fake_log("C %zu\n", core);
	fake_unlock();
	return 0;
}

/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
