// SPDX-License-Identifier: MIT
#include "bus/board.h"

#include <fcntl.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "bus/sysfile.h"

struct kept {
	struct kept *next;
	void *object;
	void (*release)(void *object);
	char name[];
};

struct board {
	struct board_model model;
	pthread_mutex_t lock;
	struct kept *kept;
};

/* The chip, not the board's revision, decides where the registers are. */
static const struct chip {
	const char *compatible;
	enum board_family family;
	uint32_t peripherals, plld_hz;
} chips[] = {
	{ "brcm,bcm2835", BOARD_BCM, 0x20000000, 500000000 },
	{ "brcm,bcm2836", BOARD_BCM, 0x3f000000, 500000000 },
	{ "brcm,bcm2837", BOARD_BCM, 0x3f000000, 500000000 },
	{ "brcm,bcm2711", BOARD_BCM, 0xfe000000, 750000000 },
	{ "brcm,bcm2712", BOARD_RP1, 0, 0 },
};

/* The first row whose prefix fits applies. */
static const struct cure {
	const char *prefix, *missing, *forbidden;
} cures[] = {
	{ "/dev/spidev", "enable SPI (dtparam=spi=on in /boot/firmware/config.txt, then reboot)",
	  "join the spi group (sudo adduser USER spi, then log in again)" },
	{ "/dev/gpio", "see which chips there are with gpiodetect",
	  "join the gpio group (sudo adduser USER gpio, then log in again)" },
	{ "/dev/pio",
	  "update the kernel and firmware (sudo apt full-upgrade; sudo rpi-eeprom-update -a)",
	  "join the gpio group, to which ledsign's udev rule gives it" },
	{ "/dev/mem", "use a kernel that has it",
	  "start as root with a \"user\" configured, as pwm-timing.service.conf does" },
	{ "", "plug it in and check its name",
	  "join the group that owns it (dialout for a serial port)" },
};

void board_identify(const char *root, struct board_model *model)
{
	char list[256];
	size_t size = sysfile_read(root, "/proc/device-tree/compatible", list, sizeof(list));

	*model = (struct board_model){ .family = BOARD_UNKNOWN };
	if (!sysfile_read(root, "/proc/device-tree/model", model->name, sizeof(model->name)))
		snprintf(model->name, sizeof(model->name), "this computer");

	for (const char *item = list; item < list + size; item += strlen(item) + 1) {
		for (const struct chip *chip = chips; chip < chips + ARRAY_SIZE(chips); chip++) {
			if (strcmp(item, chip->compatible) != 0)
				continue;
			model->family = chip->family;
			model->peripherals = chip->peripherals;
			model->plld_hz = chip->plld_hz;
			return;
		}
	}
}

struct board *board_create(struct error *err)
{
	struct board *board = calloc(1, sizeof(*board));

	if (!board) {
		error_no_memory(err);
		return NULL;
	}
	board_identify("", &board->model);
	pthread_mutex_init(&board->lock, NULL);
	return board;
}

void board_destroy(struct board *board)
{
	if (!board)
		return;
	while (board->kept) {
		struct kept *kept = board->kept;

		board->kept = kept->next;
		kept->release(kept->object);
		free(kept);
	}
	pthread_mutex_destroy(&board->lock);
	free(board);
}

const struct board_model *board_model(const struct board *board)
{
	return &board->model;
}

void board_lock(struct board *board)
{
	pthread_mutex_lock(&board->lock);
}

void board_unlock(struct board *board)
{
	pthread_mutex_unlock(&board->lock);
}

void *board_find(struct board *board, const char *name)
{
	for (const struct kept *kept = board->kept; kept; kept = kept->next) {
		if (strcmp(kept->name, name) == 0)
			return kept->object;
	}
	return NULL;
}

int board_keep(struct board *board, const char *name, void *object, void (*release)(void *object),
	       struct error *err)
{
	const size_t name_size = strlen(name) + 1;
	struct kept *kept = malloc(sizeof(*kept) + name_size);

	if (!kept) {
		release(object);
		return error_no_memory(err);
	}
	*kept = (struct kept){ board->kept, object, release };
	memcpy(kept->name, name, name_size);
	board->kept = kept;
	return 0;
}

const char *board_device_cure(const char *path, int code)
{
	const struct cure *cure = cures;

	while (strncmp(path, cure->prefix, strlen(cure->prefix)) != 0)
		cure++;
	if (code == EPERM)
		return "a device policy refuses it; restart the service, or give its unit a DeviceAllow=";
	if (code == EACCES)
		return cure->forbidden;
	return code == ENOENT || code == ENODEV || code == ENXIO ? cure->missing : "check its name";
}

int board_device_error(const char *path, struct error *err)
{
	const int code = errno;

	return error_set(err, code, "cannot open %s: %s; %s, or try --simulate", path,
			 strerror(code), board_device_cure(path, code));
}

static void release_spare(void *object)
{
	int *spare = object;

	if (*spare >= 0)
		close(*spare);
	free(spare);
}

/* The place of @path's spare descriptor, which holds -1 at first. */
static int *find_spare(struct board *board, const char *path, struct error *err)
{
	int *spare = board_find(board, path);

	if (spare)
		return spare;
	spare = malloc(sizeof(*spare));
	if (!spare) {
		error_no_memory(err);
		return NULL;
	}
	*spare = -1;
	return board_keep(board, path, spare, release_spare, err) < 0 ? NULL : spare;
}

static int open_with_spare(const char *path, int flags, int *spare, struct error *err)
{
	int fd = open(path, flags | O_CLOEXEC);

	if (fd < 0 && (errno == EACCES || errno == EPERM) && *spare >= 0)
		fd = fcntl(*spare, F_DUPFD_CLOEXEC, 0);
	if (fd < 0) {
		board_device_error(path, err);
		/* A USB device that is held open comes back under another name. */
		if (*spare >= 0 && err->code == ENOENT) {
			close(*spare);
			*spare = -1;
		}
		return -1;
	}
	if (*spare >= 0)
		close(*spare);
	/* Only root has rights to lose. */
	*spare = *spare >= 0 || geteuid() == 0 ? fcntl(fd, F_DUPFD_CLOEXEC, 0) : -1;
	return fd;
}

int board_open(struct board *board, const char *path, int flags, struct error *err)
{
	int *spare;
	int fd;

	board_lock(board);
	spare = find_spare(board, path, err);
	fd = spare ? open_with_spare(path, flags, spare, err) : -1;
	board_unlock(board);
	return fd;
}
