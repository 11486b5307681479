// SPDX-License-Identifier: MIT
/* libgpiod 2.x, which sets any subset of a request's lines. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "bus/gpio_api.h"

struct gpio {
	struct gpiod_line_request *request;
	unsigned int lines[GPIO_MAX_LINES];
	int count;
};

static const enum gpiod_line_bias biases[] = {
	[GPIO_PULL_DEFAULT] = GPIOD_LINE_BIAS_AS_IS,
	[GPIO_PULL_UP] = GPIOD_LINE_BIAS_PULL_UP,
	[GPIO_PULL_DOWN] = GPIOD_LINE_BIAS_PULL_DOWN,
};

int gpio_api_describe(struct gpiod_chip *chip, struct gpio_chip_info *info)
{
	struct gpiod_chip_info *found = gpiod_chip_get_info(chip);

	if (!found)
		return -1;
	snprintf(info->label, sizeof(info->label), "%s", gpiod_chip_info_get_label(found));
	info->lines = gpiod_chip_info_get_num_lines(found);
	gpiod_chip_info_free(found);
	return 0;
}

bool gpio_api_is_used(struct gpiod_chip *chip, unsigned int line, char *user, size_t size)
{
	struct gpiod_line_info *info = gpiod_chip_get_line_info(chip, line);
	const bool used = info && gpiod_line_info_is_used(info);

	if (used)
		snprintf(user, size, "%s", gpiod_line_info_get_consumer(info) ?: "");
	gpiod_line_info_free(info);
	return used;
}

static enum gpiod_line_value value_of(uint32_t levels, int index)
{
	return levels >> index & 1 ? GPIOD_LINE_VALUE_ACTIVE : GPIOD_LINE_VALUE_INACTIVE;
}

static int configure(struct gpiod_line_config *config, struct gpiod_line_settings *settings,
		     const struct gpio_request *request)
{
	gpiod_line_settings_set_direction(settings, request->input ? GPIOD_LINE_DIRECTION_INPUT :
								     GPIOD_LINE_DIRECTION_OUTPUT);
	gpiod_line_settings_set_bias(settings, biases[gpio_api_pull(request)]);
	for (int i = 0; i < request->count; i++) {
		gpiod_line_settings_set_output_value(settings, value_of(request->levels, i));
		if (gpiod_line_config_add_line_settings(config, &request->lines[i], 1, settings) <
		    0)
			return -1;
	}
	return 0;
}

struct gpio *gpio_api_request(struct gpiod_chip *chip, const struct gpio_request *request)
{
	struct gpiod_request_config *consumer = gpiod_request_config_new();
	struct gpiod_line_settings *settings = gpiod_line_settings_new();
	struct gpiod_line_config *config = gpiod_line_config_new();
	struct gpio *gpio = calloc(1, sizeof(*gpio));

	if (consumer && settings && config && gpio && configure(config, settings, request) == 0) {
		gpiod_request_config_set_consumer(consumer, GPIO_CONSUMER);
		gpio->request = gpiod_chip_request_lines(chip, consumer, config);
		gpio->count = request->count;
		memcpy(gpio->lines, request->lines, request->count * sizeof(*gpio->lines));
	}
	gpiod_line_config_free(config);
	gpiod_line_settings_free(settings);
	gpiod_request_config_free(consumer);
	if (gpio && gpio->request)
		return gpio;
	free(gpio);
	return NULL;
}

void gpio_close(struct gpio *gpio)
{
	if (!gpio)
		return;
	gpiod_line_request_release(gpio->request);
	free(gpio);
}

int gpio_set(struct gpio *gpio, uint32_t mask, uint32_t levels)
{
	enum gpiod_line_value values[GPIO_MAX_LINES];
	unsigned int lines[GPIO_MAX_LINES];
	size_t count = 0;

	for (int i = 0; i < gpio->count; i++) {
		if (mask >> i & 1) {
			lines[count] = gpio->lines[i];
			values[count++] = value_of(levels, i);
		}
	}
	/* The kernel refuses an empty mask. */
	return count ? gpiod_line_request_set_values_subset(gpio->request, count, lines, values) :
		       0;
}

int gpio_get(struct gpio *gpio, uint32_t *levels)
{
	enum gpiod_line_value values[GPIO_MAX_LINES];

	if (gpiod_line_request_get_values(gpio->request, values) < 0)
		return -1;
	*levels = 0;
	for (int i = 0; i < gpio->count; i++)
		*levels |= (uint32_t)(values[i] == GPIOD_LINE_VALUE_ACTIVE) << i;
	return 0;
}
