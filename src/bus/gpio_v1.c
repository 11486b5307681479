// SPDX-License-Identifier: MIT
/* libgpiod 1.6, which sets all of a request's lines at once. */
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>

#include "bus/gpio_api.h"

struct gpio {
	struct gpiod_line_bulk bulk;
	_Atomic uint32_t levels;
};

static const int bias_flags[] = {
	[GPIO_PULL_UP] = GPIOD_LINE_REQUEST_FLAG_BIAS_PULL_UP,
	[GPIO_PULL_DOWN] = GPIOD_LINE_REQUEST_FLAG_BIAS_PULL_DOWN,
};

int gpio_api_describe(struct gpiod_chip *chip, struct gpio_chip_info *info)
{
	snprintf(info->label, sizeof(info->label), "%s", gpiod_chip_label(chip));
	info->lines = gpiod_chip_num_lines(chip);
	return 0;
}

bool gpio_api_is_used(struct gpiod_chip *chip, unsigned int line, char *user, size_t size)
{
	struct gpiod_line *info = gpiod_chip_get_line(chip, line);

	if (!info || !gpiod_line_is_used(info))
		return false;
	snprintf(user, size, "%s", gpiod_line_consumer(info) ?: "");
	return true;
}

static void unpack(uint32_t levels, unsigned int count, int *values)
{
	for (unsigned int i = 0; i < count; i++)
		values[i] = levels >> i & 1;
}

struct gpio *gpio_api_request(struct gpiod_chip *chip, const struct gpio_request *request)
{
	const struct gpiod_line_request_config config = {
		.consumer = GPIO_CONSUMER,
		.request_type = request->input ? GPIOD_LINE_REQUEST_DIRECTION_INPUT :
						 GPIOD_LINE_REQUEST_DIRECTION_OUTPUT,
		.flags = bias_flags[gpio_api_pull(request)],
	};
	struct gpio *gpio = calloc(1, sizeof(*gpio));
	int values[GPIO_MAX_LINES];

	if (!gpio)
		return NULL;
	gpio->levels = request->levels;
	unpack(request->levels, request->count, values);
	if (gpiod_chip_get_lines(chip, (unsigned int *)request->lines, request->count,
				 &gpio->bulk) < 0 ||
	    gpiod_line_request_bulk(&gpio->bulk, &config, values) < 0) {
		free(gpio);
		return NULL;
	}
	return gpio;
}

void gpio_close(struct gpio *gpio)
{
	if (!gpio)
		return;
	gpiod_line_release_bulk(&gpio->bulk);
	free(gpio);
}

int gpio_set(struct gpio *gpio, uint32_t mask, uint32_t levels)
{
	int values[GPIO_MAX_LINES];

	levels = (gpio->levels & ~mask) | (levels & mask);
	gpio->levels = levels;
	unpack(levels, gpio->bulk.num_lines, values);
	return gpiod_line_set_value_bulk(&gpio->bulk, values);
}

int gpio_get(struct gpio *gpio, uint32_t *levels)
{
	int values[GPIO_MAX_LINES];

	if (gpiod_line_get_value_bulk(&gpio->bulk, values) < 0)
		return -1;
	*levels = 0;
	for (unsigned int i = 0; i < gpio->bulk.num_lines; i++)
		*levels |= (uint32_t)values[i] << i;
	return 0;
}
