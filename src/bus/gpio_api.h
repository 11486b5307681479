/* SPDX-License-Identifier: MIT */
/* What gpio.c needs of libgpiod. gpio_v1.c and gpio_v2.c each give this, and the rest of gpio.h. */
#pragma once

#include <gpiod.h>

#include "bus/gpio.h"

#define GPIO_CONSUMER "ledsign"

struct gpio_chip_info {
	char label[32];
	unsigned int lines;
};

static inline enum gpio_pull gpio_api_pull(const struct gpio_request *request)
{
	return request->input && !request->pull ? GPIO_PULL_UP : request->pull;
}

/* Fails with -1 and errno. */
int gpio_api_describe(struct gpiod_chip *chip, struct gpio_chip_info *info);

/* Whether @line is in use. If so, @user gets the name of what holds it, which may be "". */
bool gpio_api_is_used(struct gpiod_chip *chip, unsigned int line, char *user, size_t size);

/* Fails with NULL and errno. */
struct gpio *gpio_api_request(struct gpiod_chip *chip, const struct gpio_request *request);
