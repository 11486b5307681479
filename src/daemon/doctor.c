// SPDX-License-Identifier: MIT
#include "daemon/doctor.h"

#include <endian.h>
#include <fcntl.h>
#include <glob.h>
#include <grp.h>
#include <limits.h>
#include <pwd.h>
#include <stdarg.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/text.h"
#include "bus/board.h"
#include "bus/realtime.h"
#include "bus/sysfile.h"

#define LINE(n) (UINT64_C(1) << (n))
#define PWM_LINES (LINE(12) | LINE(18))
#define DEFAULT_SPI "/dev/spidev0.0"

struct exam {
	const char *root;
	FILE *out;
	int problems;
	struct board_model model;
	const char *boot; /* the folder of config.txt and cmdline.txt */

	/* What the outputs need. */
	bool guessing;	 /* there is no configuration */
	bool gpio, fast; /* any lines; the board's own matrix bus */
	bool pwm;	 /* to time OE */
	int scanners;	 /* outputs that flicker when they are late */
	uint64_t lines;	 /* of the header */
	bool uses_spi0;
};

static PRINTF_LIKE(2) void fine(struct exam *exam, const char *format, ...)
{
	va_list args;

	fputs("ok       ", exam->out);
	va_start(args, format);
	vfprintf(exam->out, format, args);
	va_end(args);
	fputc('\n', exam->out);
}

/* The text is the finding, and then each step of the fix on a line of its own. */
static PRINTF_LIKE(2) void problem(struct exam *exam, const char *format, ...)
{
	const char *label = "PROBLEM  ";
	char text[2048], shown[sizeof(text)];
	char *rest = text;
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	for (const char *line; (line = strsep(&rest, "\n"));) {
		fprintf(exam->out, "%s%s\n", label, text_printable(shown, sizeof(shown), line));
		label = line == text ? "    fix: " : "         ";
	}
	exam->problems++;
}

static char *rooted(const struct exam *exam, const char *path, char full_path[PATH_MAX])
{
	snprintf(full_path, PATH_MAX, "%s%s", exam->root, path);
	return full_path;
}

static bool allows(const struct exam *exam, const char *path, int mode)
{
	char full_path[PATH_MAX];

	return faccessat(AT_FDCWD, rooted(exam, path, full_path), mode, AT_EACCESS) == 0;
}

/* Writes the first path that fits @pattern, without the root. */
static bool find_first(const struct exam *exam, const char *pattern, char path[PATH_MAX])
{
	glob_t found;

	if (glob(rooted(exam, pattern, path), 0, NULL, &found) != 0)
		return false;
	snprintf(path, PATH_MAX, "%s", found.gl_pathv[0] + strlen(exam->root));
	globfree(&found);
	return true;
}

static void check_access(struct exam *exam, const char *path)
{
	const struct passwd *account = getpwuid(geteuid());
	const char *user = account ? account->pw_name : "USER";
	const struct group *group = NULL;
	char full_path[PATH_MAX];
	struct stat info;

	if (allows(exam, path, R_OK | W_OK)) {
		fine(exam, "%s may use %s", user, path);
		return;
	}
	if (stat(rooted(exam, path, full_path), &info) == 0 && info.st_gid &&
	    info.st_mode & S_IWGRP)
		group = getgrgid(info.st_gid);
	if (group)
		problem(exam, "%s may not use %s\nsudo adduser %s %s\nthen log in again", user,
			path, user, group->gr_name);
	else
		problem(exam,
			"%s may not use %s, which no group may write\n"
			"echo 'KERNEL==\"%s\", GROUP=\"gpio\", MODE=\"0660\"' | "
			"sudo tee -a /etc/udev/rules.d/99-ledsign.rules\n"
			"sudo groupadd -f gpio && sudo adduser %s gpio\nthen reboot",
			user, path, basename(path), user);
}

static void check_device(struct exam *exam, const char *path)
{
	const char *spi = "/dev/spidev";
	const bool is_spi = strncmp(path, spi, strlen(spi)) == 0;

	if (allows(exam, path, F_OK))
		check_access(exam, path);
	else if (is_spi && (path[strlen(spi)] == '0' || path[strlen(spi)] == '1'))
		problem(exam, "SPI is off: %s is missing%s\nadd %s to %s/config.txt, then reboot",
			path, exam->guessing ? " (only DMD and 10LOL panels need it)" : "",
			path[strlen(spi)] == '0' ? "dtparam=spi=on" : "dtoverlay=spi1-3cs",
			exam->boot);
	else
		problem(exam, "%s is missing\n%s", path, board_device_cure(path, ENOENT));
}

static void check_gpio(struct exam *exam)
{
	char path[PATH_MAX];

	if (find_first(exam, "/dev/gpiochip*", path))
		check_access(exam, path);
	else
		problem(exam,
			"there is no /dev/gpiochip*\n"
			"run it on the board that has the panels, or try ledsignd --simulate");
}

static void check_fast_bus(struct exam *exam)
{
	if (exam->model.family == BOARD_RP1) {
		check_device(exam, "/dev/pio0");
		fine(exam, "PIO keeps the time for HUB75 panels, so they can do without real time");
	}
	if (exam->model.family != BOARD_BCM)
		return;
	if (allows(exam, "/dev/mem", R_OK | W_OK))
		check_access(exam, "/dev/mem");
	else if (!exam->pwm && allows(exam, "/dev/gpiomem", F_OK))
		check_access(exam, "/dev/gpiomem");
	else
		problem(exam, "steady HUB75 timing needs /dev/mem, which only root may use\n%s",
			board_device_cure("/dev/mem", EACCES));
}

static void check_sound(struct exam *exam)
{
	if (!sysfile_has_module(exam->root, "snd_bcm2835")) {
		fine(exam, "the sound module is not loaded");
		return;
	}
	problem(exam,
		"the sound module snd_bcm2835 has the PWM block, which times HUB75 pulses\n"
		"echo 'blacklist snd_bcm2835' | sudo tee /etc/modprobe.d/ledsign.conf\n"
		"set dtparam=audio=off in %s/config.txt, then reboot",
		exam->boot);
}

static void check_one_wire(struct exam *exam)
{
	uint32_t cells[4] = { 0 }; /* controller, line, flags */
	char path[PATH_MAX];
	uint32_t line = 4;

	if (!sysfile_has_module(exam->root, "w1_gpio")) {
		fine(exam, "1-wire is off");
		return;
	}
	if (find_first(exam, "/proc/device-tree/onewire*/gpios", path) &&
	    sysfile_read(exam->root, path, (char *)cells, sizeof(cells)) >= 2 * sizeof(cells[0]))
		line = be32toh(cells[1]);
	if (line < SCAN_MAX_PINS && exam->lines & LINE(line))
		problem(exam,
			"1-wire has GPIO %u, which %s\n"
			"remove dtoverlay=w1-gpio from %s/config.txt, or give it a free pin with "
			"gpiopin=N, then reboot",
			line, exam->guessing ? "the usual HUB75 wirings need" : "an output needs",
			exam->boot);
	else
		fine(exam, "1-wire is on GPIO %u, out of the way", line);
}

static bool has_serial_console(const struct exam *exam)
{
	char words[4096];

	sysfile_read(exam->root, "/proc/cmdline", words, sizeof(words));
	return strstr(words, "console=ttyS0") || strstr(words, "console=ttyAMA0");
}

static void check_rival(struct exam *exam, const char *name, uint64_t lines, const char *fix,
			const char *file)
{
	if (exam->lines & lines)
		problem(exam,
			"%s has GPIO %d, which an output needs\nremove %s from %s/%s, then reboot",
			name, __builtin_ctzll(exam->lines & lines), fix, exam->boot, file);
}

static void check_rivals(struct exam *exam)
{
	if (!exam->uses_spi0 && allows(exam, DEFAULT_SPI, F_OK))
		check_rival(exam, "SPI", LINE(12) - LINE(7), "dtparam=spi=on", "config.txt");
	if (allows(exam, "/sys/bus/i2c/devices/i2c-1", F_OK))
		check_rival(exam, "I2C", LINE(2) | LINE(3), "dtparam=i2c_arm=on", "config.txt");
	if (has_serial_console(exam))
		check_rival(exam, "the serial console", LINE(14) | LINE(15),
			    "console=serial0,115200", "cmdline.txt");
}

static void check_throttling(struct exam *exam)
{
	const int stall_ms = realtime_throttled_ms(exam->root);

	if (!stall_ms)
		fine(exam, "real-time threads are hardly throttled");
	else
		problem(exam,
			"real-time throttling may stop the scanning for %d ms each second\n"
			"echo 'kernel.sched_rt_runtime_us = -1' | "
			"sudo tee /etc/sysctl.d/90-ledsign.conf\nsudo sysctl --system",
			stall_ms);
}

/* At least one core stays with the rest of the system. */
static void check_isolation(struct exam *exam, int cores)
{
	const uint64_t isolated = sysfile_cores(exam->root, "/sys/devices/system/cpu/isolated");
	const int wanted = MIN(exam->scanners, cores - 1), first = cores - wanted;
	char list[32];

	if (__builtin_popcountll(isolated) >= wanted) {
		fine(exam, "each scan thread can have an isolated core");
		return;
	}
	snprintf(list, sizeof(list), wanted > 1 ? "%d-%d" : "%d", first, cores - 1);
	problem(exam,
		"%s, so other work can make the panels flicker\n"
		"add isolcpus=domain,managed_irq,%s nohz_full=%s rcu_nocbs=%s to the one line of "
		"%s/cmdline.txt, then reboot",
		isolated ? "too few cores are isolated" : "no core is isolated", list, list, list,
		exam->boot);
}

static void check_governor(struct exam *exam)
{
	const char *path = "/sys/devices/system/cpu/cpu0/cpufreq/scaling_governor";
	char name[32];

	if (!sysfile_read(exam->root, path, name, sizeof(name)))
		return;
	name[strcspn(name, "\n")] = '\0';
	if (strcmp(name, "performance") == 0)
		fine(exam, "the CPU keeps its speed");
	else
		problem(exam,
			"the governor %s changes the CPU's speed, and with it the brightness\n"
			"echo performance | sudo tee %s\nand run that at each boot",
			name, path);
}

/* On a single core, throttling is what lets everything else run. */
static void check_timing(struct exam *exam)
{
	const int cores =
		__builtin_popcountll(sysfile_cores(exam->root, "/sys/devices/system/cpu/present"));

	if (cores > 1) {
		check_throttling(exam);
		check_isolation(exam, cores);
	}
	check_governor(exam);
}

static bool is_real(const struct output_config *output)
{
	return strcmp(output->bus, "sim") != 0 && strcmp(output->bus, "null") != 0 &&
	       output->backend->buses.count > 0;
}

static bool may_use(const struct output_config *output, const char *bus)
{
	return names_find(output->backend->buses, bus) >= 0 &&
	       (strcmp(output->bus, "auto") == 0 || strcmp(output->bus, bus) == 0);
}

/* Panels without a memory are those with an enable line. */
static void note_pins(struct exam *exam, const struct output_config *output)
{
	static const char *const enables[] = { "oe", "enable" };
	const struct scan_traits *traits = &output->panels.traits;
	const bool fast = !traits->gpio_chip && (may_use(output, "bcm") || may_use(output, "rp1"));

	exam->fast |= fast;
	for (int line = 0; line < SCAN_MAX_PINS; line++) {
		if (!traits->pins[line])
			continue;
		exam->lines |= traits->gpio_chip ? 0 : LINE(line);
		if (names_find(NAMES(enables), traits->pins[line]) >= 0) {
			exam->gpio = true;
			exam->pwm |= fast && LINE(line) & PWM_LINES;
			exam->scanners += !(fast && exam->model.family == BOARD_RP1);
		}
	}
}

static void check_output(struct exam *exam, const struct output_config *output)
{
	const struct scan_traits *traits = &output->panels.traits;
	const char *device = traits->device;
	bool has_pins = false;

	for (int line = 0; line < SCAN_MAX_PINS; line++)
		has_pins |= traits->pins[line] != NULL;
	if (!device && !has_pins && !traits->gpio_chip && may_use(output, "spidev"))
		device = DEFAULT_SPI;
	if (device) {
		check_device(exam, device);
		exam->uses_spi0 |= strncmp(device, DEFAULT_SPI, strlen(DEFAULT_SPI) - 1) == 0;
	}
	exam->gpio |= !device;
	note_pins(exam, output);
}

static void guess_needs(struct exam *exam)
{
	exam->guessing = exam->gpio = exam->fast = exam->pwm = exam->uses_spi0 = true;
	exam->scanners = 1;
	exam->lines = LINE(4);
	check_device(exam, DEFAULT_SPI);
}

int doctor_examine(const char *root, const struct display_config *config, FILE *out)
{
	struct exam exam = { .root = root, .out = out, .boot = "/boot/firmware" };
	char name[2 * sizeof(exam.model.name)];

	if (!allows(&exam, "/boot/firmware/config.txt", F_OK) &&
	    allows(&exam, "/boot/config.txt", F_OK))
		exam.boot = "/boot";
	board_identify(root, &exam.model);
	fprintf(out, "Checking %s%s\n", text_printable(name, sizeof(name), exam.model.name),
		exam.model.family ? "" :
				    ", which is no Raspberry Pi; the fixes are worded for one");

	if (!config)
		guess_needs(&exam);
	for (int i = 0; config && i < config->output_count; i++)
		if (is_real(&config->outputs[i]))
			check_output(&exam, &config->outputs[i]);
	if (exam.gpio)
		check_gpio(&exam);
	if (exam.fast)
		check_fast_bus(&exam);
	if (exam.pwm && exam.model.family != BOARD_RP1)
		check_sound(&exam);
	if (exam.lines)
		check_one_wire(&exam);
	if (exam.model.family != BOARD_UNKNOWN)
		check_rivals(&exam);
	if (exam.scanners)
		check_timing(&exam);

	fprintf(out, "%d problem%s\n", exam.problems, exam.problems == 1 ? "" : "s");
	return exam.problems;
}

int doctor_run(const struct display_config *config, FILE *out)
{
	return doctor_examine("", config, out);
}
