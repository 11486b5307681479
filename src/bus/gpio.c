// SPDX-License-Identifier: MIT
#include "bus/gpio.h"

#include <assert.h>
#include <glob.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>

#include "base/names.h"
#include "bus/gpio_api.h"

/* Chips' numbers change between kernels, and their labels do not. */
static const char *const header_labels[] = { "pinctrl-bcm2835", "pinctrl-bcm2711", "pinctrl-rp1" };

static void release_chip(void *chip)
{
	gpiod_chip_close(chip);
}

static struct gpiod_chip *open_path(const char *path, struct error *err)
{
	struct gpiod_chip *chip = gpiod_chip_open(path);

	if (!chip)
		board_device_error(path, err);
	return chip;
}

static bool has_label(struct gpiod_chip *chip, struct names labels)
{
	struct gpio_chip_info info;

	return gpio_api_describe(chip, &info) == 0 && names_find(labels, info.label) >= 0;
}

/* A chip that cannot be opened might be the one, so its error replaces the one in @err. */
static struct gpiod_chip *open_labelled(struct names labels, struct error *err)
{
	struct gpiod_chip *found = NULL;
	glob_t paths;

	if (glob("/dev/gpiochip*", 0, NULL, &paths) != 0)
		return NULL;
	for (size_t i = paths.gl_pathc; i-- > 0 && !found;) {
		struct gpiod_chip *chip = open_path(paths.gl_pathv[i], err);

		if (chip && has_label(chip, labels))
			found = chip;
		else if (chip)
			gpiod_chip_close(chip);
	}
	globfree(&paths);
	return found;
}

static struct gpiod_chip *open_chip(const char *name, struct error *err)
{
	char path[PATH_MAX];

	if (!name) {
		error_format(err, ENOENT,
			     "no /dev/gpiochip* is a Raspberry Pi's header; on another board set "
			     "gpio_chip to one that gpiodetect lists, or try --simulate");
		return open_labelled(NAMES(header_labels), err);
	}
	if (name[0] == '/')
		return open_path(name, err);
	if (strncmp(name, "gpiochip", strlen("gpiochip")) == 0) {
		snprintf(path, sizeof(path), "/dev/%s", name);
		return open_path(path, err);
	}
	error_format(err, ENOENT,
		     "no /dev/gpiochip* has the label \"%s\"; set gpio_chip to one that gpiodetect "
		     "lists, or try --simulate",
		     name);
	return open_labelled((struct names){ &name, 1, sizeof(name) }, err);
}

static struct gpiod_chip *find_chip(struct board *board, const char *name, struct error *err)
{
	struct gpiod_chip *chip;
	char key[PATH_MAX];

	snprintf(key, sizeof(key), "GPIO chip %s", name ? name : "");
	chip = board_find(board, key);
	if (chip)
		return chip;
	chip = open_chip(name, err);
	return chip && board_keep(board, key, chip, release_chip, err) == 0 ? chip : NULL;
}

/* The kernel refuses a request without saying which line is at fault. */
static int check_lines(struct gpiod_chip *chip, const struct gpio_request *request,
		       struct error *err)
{
	struct gpio_chip_info info;
	char user[32];

	if (gpio_api_describe(chip, &info) < 0)
		return error_errno(err, "cannot examine the GPIO chip");
	for (int i = 0; i < request->count; i++) {
		const unsigned int line = request->lines[i];

		if (line >= info.lines)
			return error_set(err, EINVAL, "there is no GPIO %u: %s has %u lines", line,
					 info.label, info.lines);
		if (gpio_api_is_used(chip, line, user, sizeof(user)))
			return error_set(
				err, EBUSY,
				"GPIO %u is in use by \"%s\"; stop that or use another pin "
				"(ledsignd --doctor knows the usual causes)",
				line, user[0] ? user : "the kernel");
	}
	return 0;
}

struct gpio *gpio_open(struct board *board, const struct gpio_request *request, struct error *err)
{
	struct gpiod_chip *chip;
	struct gpio *gpio = NULL;

	assert(request->count > 0 && request->count <= GPIO_MAX_LINES);
	board_lock(board);
	chip = find_chip(board, request->chip, err);
	if (chip && check_lines(chip, request, err) == 0) {
		gpio = gpio_api_request(chip, request);
		if (!gpio)
			error_format_errno(err, "cannot request GPIO lines");
	}
	board_unlock(board);
	return gpio;
}
