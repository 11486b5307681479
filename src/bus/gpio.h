/* SPDX-License-Identifier: MIT */
/* GPIO lines through libgpiod, 1.6 or 2.x. In every mask, bit i is the i-th line requested. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "bus/board.h"

enum {
	GPIO_MAX_LINES = 32
};

enum gpio_pull {
	GPIO_PULL_DEFAULT, /* inputs up, and outputs as they are */
	GPIO_PULL_UP,
	GPIO_PULL_DOWN,
};

struct gpio_request {
	/* A path, a name such as "gpiochip1", or a label. NULL is a Raspberry Pi's header. */
	const char *chip;
	const unsigned int *lines;
	int count;
	bool input;
	uint32_t levels; /* that outputs start with */
	/*
	 * The kernel may turn released lines into inputs, even after SIGKILL, and a Pi keeps their
	 * pull resistors. So pull an enable line towards dark.
	 */
	enum gpio_pull pull;
};

struct gpio;

/* The error names the device or the line, and the cure. @board outlives the result. */
struct gpio *gpio_open(struct board *board, const struct gpio_request *request, struct error *err);
void gpio_close(struct gpio *gpio);

/*
 * Gives the lines in @mask their @levels. Drivers change one line after another, so make a clock
 * edge in a call of its own. Async-signal-safe, and so it fails with -1 and errno.
 */
int gpio_set(struct gpio *gpio, uint32_t mask, uint32_t levels);

/* Fails with -1 and errno. */
int gpio_get(struct gpio *gpio, uint32_t *levels);
