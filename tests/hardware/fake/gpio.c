// SPDX-License-Identifier: MIT
/*
 * Both versions of the GPIO character device. A chip's file holds its label, the file userN says
 * who else has line N, and inputN what drives it.
 */
#include <errno.h>
#include <linux/gpio.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>

#include "fake.h"

enum {
	MAX_FD = 1024,
	CALL_NS = 1500,
	LINE_NS = 20, /* the driver sets one line after another */
};

struct request {
	atomic_uint count; /* 0 if the descriptor is no request */
	bool output;
	uint32_t lines[GPIO_V2_LINES_MAX];
};

struct wish {
	bool output, pull_up, pull_down;
	uint64_t levels;
	const char *consumer;
};

static struct request requests[MAX_FD];
static char consumers[FAKE_LINES][GPIO_MAX_NAME_SIZE];

static bool find_user(uint32_t line, char user[GPIO_MAX_NAME_SIZE])
{
	char name[32];

	snprintf(name, sizeof(name), "user%u", line);
	memcpy(user, consumers[line], GPIO_MAX_NAME_SIZE);
	return user[0] || fake_text(name, user, GPIO_MAX_NAME_SIZE);
}

static int grant(const uint32_t *lines, uint32_t count, const struct wish *wish, int *fd)
{
	char user[GPIO_MAX_NAME_SIZE];

	if (count == 0 || count > GPIO_V2_LINES_MAX || (wish->pull_up && wish->pull_down))
		return -EINVAL;
	for (uint32_t i = 0; i < count; i++) {
		if (lines[i] >= FAKE_LINES)
			return -EINVAL;
		if (find_user(lines[i], user))
			return -EBUSY;
		for (uint32_t earlier = 0; earlier < i; earlier++)
			if (lines[earlier] == lines[i])
				return -EBUSY;
	}
	*fd = memfd_create("lines", MFD_CLOEXEC);
	if (*fd < 0 || *fd >= MAX_FD)
		return -EMFILE;
	for (uint32_t i = 0; i < count; i++) {
		struct fake_line *line = &fake_lines[lines[i]];

		/* A Pi starts with GPIO 0 to 8 pulled up, and the others down. */
		if (!line->known)
			line->pulled_up = lines[i] <= 8;
		line->known = true;
		line->pulled_up = wish->pull_up || (line->pulled_up && !wish->pull_down);
		line->function = wish->output ? FAKE_OUTPUT : FAKE_INPUT;
		line->level = wish->levels >> i & 1;
		snprintf(consumers[lines[i]], GPIO_MAX_NAME_SIZE, "%s", wish->consumer);
		requests[*fd].lines[i] = lines[i];
	}
	requests[*fd].output = wish->output;
	requests[*fd].count = count;
	fake_show_lines();
	return 0;
}

static int request_v1(struct gpiohandle_request *request)
{
	struct wish wish = {
		.output = request->flags & GPIOHANDLE_REQUEST_OUTPUT,
		.pull_up = request->flags & GPIOHANDLE_REQUEST_BIAS_PULL_UP,
		.pull_down = request->flags & GPIOHANDLE_REQUEST_BIAS_PULL_DOWN,
		.consumer = request->consumer_label,
	};

	for (int i = 0; i < GPIOHANDLES_MAX; i++)
		wish.levels |= (uint64_t) !!request->default_values[i] << i;
	return grant(request->lineoffsets, request->lines, &wish, &request->fd);
}

/* All lines of a request are taken to have the same flags. */
static int request_v2(struct gpio_v2_line_request *request)
{
	const struct gpio_v2_line_config *config = &request->config;
	struct wish wish = { .consumer = request->consumer };
	uint64_t flags = config->flags;

	if (config->num_attrs > GPIO_V2_LINE_NUM_ATTRS_MAX)
		return -EINVAL;
	for (uint32_t i = 0; i < config->num_attrs; i++) {
		const struct gpio_v2_line_config_attribute *item = &config->attrs[i];

		if (item->attr.id == GPIO_V2_LINE_ATTR_ID_FLAGS)
			flags = item->attr.flags;
		if (item->attr.id == GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES)
			wish.levels |= item->attr.values & item->mask;
	}
	wish.output = flags & GPIO_V2_LINE_FLAG_OUTPUT;
	wish.pull_up = flags & GPIO_V2_LINE_FLAG_BIAS_PULL_UP;
	wish.pull_down = flags & GPIO_V2_LINE_FLAG_BIAS_PULL_DOWN;
	return grant(request->offsets, request->num_lines, &wish, &request->fd);
}

int fake_chip_ioctl(const char *path, unsigned long number, void *argument)
{
	struct gpiochip_info *chip = argument;
	struct gpioline_info *v1 = argument;
	struct gpio_v2_line_info *v2 = argument;

	fake_spend(CALL_NS);
	switch (number) {
	case GPIO_GET_CHIPINFO_IOCTL:
		*chip = (struct gpiochip_info){ .name = "gpiochip", .lines = FAKE_LINES };
		fake_text(path, chip->label, sizeof(chip->label));
		return 0;
	case GPIO_GET_LINEINFO_IOCTL:
		if (v1->line_offset >= FAKE_LINES)
			return -EINVAL;
		v1->flags = find_user(v1->line_offset, v1->consumer) ? GPIOLINE_FLAG_KERNEL : 0;
		return 0;
	case GPIO_V2_GET_LINEINFO_IOCTL:
		if (v2->offset >= FAKE_LINES)
			return -EINVAL;
		v2->flags = find_user(v2->offset, v2->consumer) ? GPIO_V2_LINE_FLAG_USED : 0;
		return 0;
	case GPIO_GET_LINEHANDLE_IOCTL:
		return request_v1(argument);
	case GPIO_V2_GET_LINE_IOCTL:
		return request_v2(argument);
	default:
		return -EINVAL;
	}
}

bool fake_is_request(int fd)
{
	return fd >= 0 && fd < MAX_FD && requests[fd].count;
}

static int set_levels(const struct request *request, uint64_t mask, uint64_t levels)
{
	if (!request->output)
		return -EPERM;
	if (!mask)
		return -EINVAL;
	for (uint32_t i = 0; i < request->count; i++) {
		if (mask >> i & 1) {
			fake_spend(LINE_NS);
			fake_lines[request->lines[i]].level = levels >> i & 1;
			fake_show_lines();
		}
	}
	return 0;
}

static bool get_level(const struct request *request, uint32_t index)
{
	const struct fake_line *line = &fake_lines[request->lines[index]];
	char name[32];

	snprintf(name, sizeof(name), "input%u", request->lines[index]);
	return request->output ? line->level : fake_number(name, line->pulled_up);
}

int fake_request_ioctl(int fd, unsigned long number, void *argument)
{
	const struct request *request = &requests[fd];
	struct gpiohandle_data *v1 = argument;
	struct gpio_v2_line_values *v2 = argument;
	uint64_t levels = 0;

	fake_spend(CALL_NS);
	switch (number) {
	case GPIOHANDLE_SET_LINE_VALUES_IOCTL:
		for (uint32_t i = 0; i < request->count; i++)
			levels |= (uint64_t) !!v1->values[i] << i;
		return set_levels(request, UINT64_MAX, levels);
	case GPIO_V2_LINE_SET_VALUES_IOCTL:
		return set_levels(request, v2->mask, v2->bits);
	case GPIOHANDLE_GET_LINE_VALUES_IOCTL:
		for (uint32_t i = 0; i < request->count; i++)
			v1->values[i] = get_level(request, i);
		return 0;
	case GPIO_V2_LINE_GET_VALUES_IOCTL:
		for (uint32_t i = 0; i < request->count; i++)
			levels |= (uint64_t)get_level(request, i) << i;
		v2->bits = levels & v2->mask;
		return v2->mask ? 0 : -EINVAL;
	default:
		return -EINVAL;
	}
}

/* As on a Pi, released lines become inputs and keep their pulls. */
void fake_request_close(int fd)
{
	struct request *request = &requests[fd];

	for (uint32_t i = 0; i < request->count; i++) {
		fake_lines[request->lines[i]].function = FAKE_INPUT;
		consumers[request->lines[i]][0] = '\0';
		fake_spend(CALL_NS);
		fake_show_lines();
	}
	request->count = 0;
}
