// SPDX-License-Identifier: MIT
/* The matrix device whose far end is the model. Its time is virtual, and exact. */
#include <stdlib.h>

#include "base/clock.h"
#include "sim/hub75.h"

#define CLK (1U << MATRIX_CLK)
#define LAT (1U << MATRIX_LAT)
#define OE (1U << MATRIX_OE)

struct virtual_device {
	struct matrix_device device;
	struct sim *sim;
	int period_ns;
	uint32_t levels;   /* with OE set when lit, and CLK clear when idle */
	uint32_t inverted; /* what makes connector levels of those */
	uint32_t driven;   /* the other wires stay low */
	int64_t now_ns;
	int64_t lit_until_ns, busy_until_ns;
};

static struct virtual_device *to_virtual(struct matrix_device *device)
{
	return container_of(device, struct virtual_device, device);
}

static void send(struct virtual_device *virtual, int64_t time_ns, uint32_t levels)
{
	hub75_sim_set(virtual->sim, time_ns, (levels ^ virtual->inverted) & virtual->driven);
}

/* Sends the levels as they are now, then lets @ns pass, during which a pulse may end. */
static void hold(struct virtual_device *virtual, int64_t ns)
{
	send(virtual, virtual->now_ns, virtual->levels);
	virtual->now_ns += ns;
	if (virtual->levels & OE && virtual->lit_until_ns <= virtual->now_ns) {
		virtual->levels &= ~OE;
		send(virtual, virtual->lit_until_ns, virtual->levels);
	}
}

static void put(struct matrix_device *device, uint32_t mask, uint32_t levels)
{
	struct virtual_device *virtual = to_virtual(device);

	virtual->levels = (virtual->levels & ~mask) | levels;
}

/* From three bits a chain to the signals of the top half. */
static uint32_t top_signals(unsigned int colors)
{
	return (colors & 7) | (colors >> 3 & 7) << matrix_color_signal(1, MATRIX_R1) |
	       (colors >> 6 & 7) << matrix_color_signal(2, MATRIX_R1);
}

static void virtual_select(struct matrix_device *device, unsigned int state)
{
	put(device, ((1U << MATRIX_ADDRESS_LINES) - 1) << MATRIX_A, state << MATRIX_A);
}

static void virtual_write_top(struct matrix_device *device, unsigned int colors)
{
	put(device, top_signals(~0U), top_signals(colors));
}

static void virtual_write_bottom(struct matrix_device *device, unsigned int colors)
{
	put(device, top_signals(~0U) << MATRIX_R2, top_signals(colors) << MATRIX_R2);
}

static void virtual_clock(struct matrix_device *device)
{
	struct virtual_device *virtual = to_virtual(device);

	hold(virtual, virtual->period_ns - virtual->period_ns / 2);
	virtual->levels |= CLK;
	hold(virtual, virtual->period_ns / 2);
	virtual->levels &= ~CLK;
}

static void virtual_latch(struct matrix_device *device, bool high)
{
	put(device, LAT, high ? LAT : 0);
}

static void virtual_enable(struct matrix_device *device, uint32_t lit_ns, uint32_t dark_ns)
{
	struct virtual_device *virtual = to_virtual(device);

	virtual->levels |= OE;
	virtual->lit_until_ns = virtual->now_ns + lit_ns;
	virtual->busy_until_ns = virtual->lit_until_ns + dark_ns;
}

static void virtual_pause(struct matrix_device *device, uint32_t ns)
{
	struct virtual_device *virtual = to_virtual(device);

	hold(virtual, MAX(virtual->busy_until_ns - virtual->now_ns, 0) + ns);
}

/* Every waveform ends dark, and a signal handler must not touch the model. */
static void virtual_darken(struct matrix_device *device)
{
}

static void virtual_close(struct matrix_device *device)
{
	free(to_virtual(device));
}

static const struct matrix_device_ops virtual_ops = {
	.select = virtual_select,
	.write_top = virtual_write_top,
	.write_bottom = virtual_write_bottom,
	.clock = virtual_clock,
	.latch = virtual_latch,
	.enable = virtual_enable,
	.pause = virtual_pause,
	.darken = virtual_darken,
	.close = virtual_close,
};

struct matrix_device *hub75_sim_device(struct sim *sim, const struct matrix_config *config,
				       struct error *err)
{
	struct virtual_device *virtual = calloc(1, sizeof(*virtual));

	if (!virtual) {
		error_no_memory(err);
		return NULL;
	}
	virtual->sim = sim;
	virtual->now_ns = hub75_sim_time(sim);
	virtual->period_ns = DIV_ROUND_UP(NS_PER_S, config->clock_hz);
	virtual->inverted = (config->invert_oe ? 0 : OE) | (config->invert_clock ? CLK : 0);
	for (int signal = 0; signal < MATRIX_SIGNALS; signal++)
		if (config->pins[signal].line >= 0)
			virtual->driven |= 1U << signal;
	virtual->device = (struct matrix_device){
		.ops = &virtual_ops,
		.name = "sim",
		.speed = { NS_PER_S / virtual->period_ns, .tick_ns = 1, .overlaps = true },
	};
	/* A trace thus opens on a connector at rest. */
	hold(virtual, MATRIX_GUARD_NS);
	return &virtual->device;
}
