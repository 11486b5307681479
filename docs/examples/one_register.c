// SPDX-License-Identifier: MIT
/* An example of a matrix device, for a board where one register holds the whole connector. */
#include <stdlib.h>

#include "base/clock.h"
#include "examples.h"

#define BIT(signal) (1U << (signal))

struct one_register {
	struct matrix_device device;
	uint32_t levels; /* bit n is enum matrix_signal n */
	uint32_t inverted;
	uint32_t half_clock_ns;
};

static struct one_register *to_self(struct matrix_device *device)
{
	return container_of(device, struct one_register, device);
}

static void set(struct matrix_device *device, int first_signal, int count, unsigned int levels)
{
	struct one_register *self = to_self(device);
	const uint32_t mask = (BIT(count) - 1) << first_signal;

	self->levels = (self->levels & ~mask) | (levels << first_signal & mask);
	connector_write(self->levels ^ self->inverted);
}

static void device_select(struct matrix_device *device, unsigned int state)
{
	set(device, MATRIX_A, MATRIX_ADDRESS_LINES, state);
}

static void device_write_top(struct matrix_device *device, unsigned int colors)
{
	set(device, MATRIX_R1, 3, colors);
}

static void device_write_bottom(struct matrix_device *device, unsigned int colors)
{
	set(device, MATRIX_R2, 3, colors);
}

static void device_clock(struct matrix_device *device)
{
	connector_wait(to_self(device)->half_clock_ns);
	set(device, MATRIX_CLK, 1, 1);
	connector_wait(to_self(device)->half_clock_ns);
	set(device, MATRIX_CLK, 1, 0);
}

static void device_latch(struct matrix_device *device, bool high)
{
	set(device, MATRIX_LAT, 1, high);
}

static void device_darken(struct matrix_device *device)
{
	set(device, MATRIX_OE, 1, 1);
}

static void device_enable(struct matrix_device *device, uint32_t lit_ns, uint32_t dark_ns)
{
	set(device, MATRIX_OE, 1, 0);
	connector_wait(lit_ns);
	device_darken(device);
	connector_wait(dark_ns);
}

static void device_pause(struct matrix_device *device, uint32_t ns)
{
	connector_wait(ns);
}

static void device_close(struct matrix_device *device)
{
	free(to_self(device));
}

static const struct matrix_device_ops ops = {
	.select = device_select,
	.write_top = device_write_top,
	.write_bottom = device_write_bottom,
	.clock = device_clock,
	.latch = device_latch,
	.enable = device_enable,
	.pause = device_pause,
	.darken = device_darken,
	.close = device_close,
};

struct matrix_bus *one_register_open(const struct matrix_config *config, struct board *board,
				     struct error *err)
{
	struct one_register *self;

	if (config->chains > 1) {
		error_format(err, EINVAL, "this board has one connector; remove layout.chains");
		return NULL;
	}
	self = calloc(1, sizeof(*self));
	if (!self) {
		error_no_memory(err);
		return NULL;
	}
	self->device = (struct matrix_device){
		.ops = &ops,
		.name = "one-register",
		.speed = { .clock_hz = config->clock_hz, .tick_ns = 1 },
	};
	self->inverted = config->invert_oe << MATRIX_OE | config->invert_clock << MATRIX_CLK;
	self->half_clock_ns = NS_PER_S / 2 / config->clock_hz;
	device_darken(&self->device);
	return matrix_player_create(&self->device, config, err);
}
