// SPDX-License-Identifier: MIT
/* SPI on plain lines. Modes 0 and 3 both take data on the rising edge, and differ only at rest. */
#include "base/clock.h"
#include "bus/port_device.h"

#define DATA PORT_BIT(PORT_DATA)
#define CLOCK PORT_BIT(PORT_CLOCK)
#define SELECT PORT_BIT(PORT_SELECT)

#define TIMED_ROUNDS 4

static int64_t half_period_ns(const struct port *port)
{
	return DIV_ROUND_UP(NS_PER_S / 2, port->config->clock_hz);
}

static int step(struct port *port, uint32_t mask, uint32_t levels, int64_t hold_ns)
{
	if (port_set(port, mask, levels) < 0)
		return -1;
	port_wait(port, hold_ns);
	return 0;
}

int port_bitbang(struct port *port, const uint8_t *bytes, size_t size)
{
	const uint32_t idle = port->config->idle, select = idle & SELECT;
	const int64_t half_ns = half_period_ns(port);

	/* Deselecting first drops the half byte of a write that a fatal signal cut short. */
	if (select &&
	    (step(port, SELECT, SELECT, half_ns) < 0 || step(port, SELECT, 0, half_ns) < 0))
		return -1;
	for (size_t bit = 0; bit < 8 * size; bit++) {
		const uint32_t data = bytes[bit / 8] << bit % 8 & 0x80 ? DATA : 0;

		if (step(port, DATA | CLOCK, data, half_ns) < 0 ||
		    step(port, CLOCK, CLOCK, half_ns) < 0)
			return -1;
	}
	return port_set(port, CLOCK | select, idle);
}

/* The system calls usually set the pace, so time a byte's worth that change nothing. */
static int bitbang_start(struct port_device *device, struct error *err)
{
	struct port *port = &device->port;
	const int64_t half_ns = half_period_ns(port);
	int64_t best_ns = TIME_NEVER;

	for (int round = 0; round < TIMED_ROUNDS; round++) {
		const int64_t start_ns = clock_ns();
		int64_t took_ns;

		for (int edge = 0; edge < 16; edge++)
			if (step(port, DATA | CLOCK, port->config->idle, half_ns) < 0)
				return port_error(port, err);
		took_ns = clock_ns() - start_ns;
		best_ns = MIN(best_ns, took_ns);
	}
	port->byte_ns = best_ns + best_ns / 8;
	port->call_ns = best_ns / 4;
	return 0;
}

const struct port_transport bitbang_transport = { bitbang_start, port_bitbang };
