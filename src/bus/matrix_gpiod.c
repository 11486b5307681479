// SPDX-License-Identifier: MIT
/* A matrix device on libgpiod. It works on any board, but every edge is a system call. */
#include <stdatomic.h>
#include <stdlib.h>

#include "base/clock.h"
#include "bus/matrix_buses.h"
#include "bus/realtime.h"

struct lines_device {
	struct matrix_device device;
	const struct matrix_config *config;
	struct matrix_claim claim;
	struct gpio *gpio;		/* every line but OE */
	uint32_t masks[MATRIX_SIGNALS]; /* each signal's bit in it, or 0 */
	uint32_t levels, sent;		/* what the lines should have, and have */
	int64_t half_clock_ns;		/* 0 if the calls are slow enough by themselves */
	int64_t free_ns;		/* when the last enable() is over */
	int failure;			/* an errno value, or 0 */
	atomic_bool darkened;
};

static struct lines_device *to_lines(struct matrix_device *device)
{
	return container_of(device, struct lines_device, device);
}

static void put(struct lines_device *self, int signal, bool high)
{
	self->levels =
		high ? self->levels | self->masks[signal] : self->levels & ~self->masks[signal];
}

static void flush(struct lines_device *self, uint32_t mask)
{
	if (mask && gpio_set(self->gpio, mask, self->levels) < 0)
		self->failure = errno;
	self->sent = self->levels;
}

static void set_lit(struct lines_device *self, bool lit)
{
	if (gpio_set(self->claim.oe, 1, lit == self->config->invert_oe) < 0)
		self->failure = errno;
}

static void lines_select(struct matrix_device *device, unsigned int state)
{
	struct lines_device *self = to_lines(device);

	for (int line = 0; line < MATRIX_ADDRESS_LINES; line++)
		put(self, MATRIX_A + line, state >> line & 1);
	flush(self, self->levels ^ self->sent);
}

static void put_colors(struct lines_device *self, int red, unsigned int colors)
{
	for (int bit = 0; bit < 3 * self->config->chains; bit++)
		put(self, matrix_color_signal(bit / 3, red + bit % 3), colors >> bit & 1);
}

static void lines_write_top(struct matrix_device *device, unsigned int colors)
{
	put_colors(to_lines(device), MATRIX_R1, colors);
}

static void lines_write_bottom(struct matrix_device *device, unsigned int colors)
{
	put_colors(to_lines(device), MATRIX_R2, colors);
}

static void set_clock(struct lines_device *self, bool active)
{
	put(self, MATRIX_CLK, active != self->config->invert_clock);
	flush(self, self->levels ^ self->sent);
}

static void wait_half_clock(const struct lines_device *self)
{
	if (self->half_clock_ns)
		realtime_wait_until(clock_ns() + self->half_clock_ns);
}

/* The colours are sent even if they are the same, so that a picture does not change the pace. */
static void lines_clock(struct matrix_device *device)
{
	struct lines_device *self = to_lines(device);

	flush(self, (self->levels ^ self->sent) | self->masks[MATRIX_CLK]);
	wait_half_clock(self);
	set_clock(self, true);
	wait_half_clock(self);
	set_clock(self, false);
}

static void lines_latch(struct matrix_device *device, bool high)
{
	struct lines_device *self = to_lines(device);

	put(self, MATRIX_LAT, high);
	flush(self, self->levels ^ self->sent);
}

/* Both edges lag their calls equally, so the pulse is as long as the time between the calls. */
static void lines_enable(struct matrix_device *device, uint32_t lit_ns, uint32_t dark_ns)
{
	struct lines_device *self = to_lines(device);
	const int64_t end_ns = clock_ns() + lit_ns;

	set_lit(self, !self->darkened);
	realtime_wait_until(end_ns);
	set_lit(self, false);
	self->free_ns = end_ns + dark_ns;
}

static void lines_pause(struct matrix_device *device, uint32_t ns)
{
	const int64_t now_ns = clock_ns();

	realtime_wait_until(MAX(to_lines(device)->free_ns, now_ns) + ns);
}

static int lines_check(struct matrix_device *device, struct error *err)
{
	errno = to_lines(device)->failure;
	return errno ? error_errno(err, "cannot set GPIO lines") : 0;
}

static void lines_darken(struct matrix_device *device)
{
	struct lines_device *self = to_lines(device);

	self->darkened = true;
	gpio_set(self->claim.oe, 1, !self->config->invert_oe);
}

static void lines_close(struct matrix_device *device)
{
	struct lines_device *self = to_lines(device);

	gpio_close(self->gpio);
	matrix_claim_finish(&self->claim);
	free(self);
}

static const struct matrix_device_ops lines_ops = {
	.select = lines_select,
	.write_top = lines_write_top,
	.write_bottom = lines_write_bottom,
	.clock = lines_clock,
	.latch = lines_latch,
	.enable = lines_enable,
	.pause = lines_pause,
	.check = lines_check,
	.darken = lines_darken,
	.close = lines_close,
};

static int request_lines(struct lines_device *self, struct board *board, struct error *err)
{
	const struct matrix_config *config = self->config;
	unsigned int lines[MATRIX_SIGNALS];
	struct gpio_request request = { .chip = config->gpio_chip, .lines = lines };

	for (int signal = 0; signal < MATRIX_SIGNALS; signal++) {
		if (signal != MATRIX_OE && config->pins[signal].line >= 0) {
			self->masks[signal] = 1U << request.count;
			lines[request.count++] = config->pins[signal].line;
		}
	}
	put(self, MATRIX_CLK, config->invert_clock);
	request.levels = self->sent = self->levels;
	self->gpio = gpio_open(board, &request, err);
	return self->gpio ? 0 : -1;
}

/* How long it takes to give the first line of @gpio the @level that it has. */
static int64_t time_call(struct gpio *gpio, uint32_t level)
{
	int64_t best_ns = TIME_NEVER;

	for (int i = 0; i < 32; i++) {
		const int64_t start_ns = clock_ns();
		int64_t took_ns;

		gpio_set(gpio, 1, level);
		took_ns = clock_ns() - start_ns;
		best_ns = MIN(best_ns, took_ns);
	}
	return MAX(best_ns, MATRIX_MIN_PULSE_NS);
}

static void measure_speed(struct lines_device *self)
{
	const int64_t half_ns = NS_PER_S / 2 / self->config->clock_hz;
	const int64_t call_ns = time_call(self->gpio, self->levels);

	self->half_clock_ns = half_ns > call_ns ? half_ns : 0;
	self->device.speed = (struct matrix_speed){
		.clock_hz = MAX(1, NS_PER_S / (3 * call_ns + 2 * self->half_clock_ns)),
		.tick_ns = 1,
		.min_pulse_ns = time_call(self->claim.oe, !self->config->invert_oe),
	};
}

struct matrix_bus *matrix_gpiod_open(const struct matrix_config *config, struct board *board,
				     struct error *err)
{
	struct lines_device *self = calloc(1, sizeof(*self));

	if (!self) {
		error_no_memory(err);
		return NULL;
	}
	self->device = (struct matrix_device){ .ops = &lines_ops, .name = "gpiod" };
	self->config = config;
	if (matrix_claim_init(&self->claim, config, board, err) < 0 ||
	    request_lines(self, board, err) < 0) {
		lines_close(&self->device);
		return NULL;
	}
	measure_speed(self);
	return matrix_player_create(&self->device, config, err);
}
