// SPDX-License-Identifier: MIT
#include "sim/port.h"

#include <stdlib.h>

#include "base/clock.h"

struct sim_port {
	struct port port;
	struct sim_connector *connector;
	uint32_t reaches[PORT_LINES]; /* the connector's line at the far end of each of ours */
};

static struct sim_connector *to_connector(struct sim *sim)
{
	return container_of(sim, struct sim_connector, sim);
}

static struct sim_port *to_sim_port(struct port *port)
{
	return container_of(port, struct sim_port, port);
}

static uint32_t wire_levels(const struct sim_connector *connector, int count)
{
	uint32_t levels = 0;

	for (int wire = 0; wire < count; wire++)
		levels |= (connector->levels >> connector->wires[wire].line & 1) << wire;
	return levels;
}

void sim_connector_init(struct sim_connector *connector, const char *scope, struct names wires,
			const int *pins, uint32_t levels)
{
	connector->levels = levels | PORT_BIT(PORT_CONFLICT);
	connector->wires = wires.rows;
	for (int line = 0; line < PORT_LINES; line++)
		connector->pins[line] = pins ? pins[line] : PORT_NO_PIN;
	vcd_begin(&connector->vcd, connector->sim.params.trace, scope, wires,
		  wire_levels(connector, wires.count));
	/* The first levels last a moment, so that a trace shows the first edge. */
	connector->time_ns = NS_PER_US;
}

void sim_connector_finish(struct sim_connector *connector)
{
	vcd_end(&connector->vcd, connector->time_ns);
}

void sim_feed_lines(struct sim *sim, int64_t time_ns, uint32_t mask, uint32_t levels)
{
	struct sim_connector *connector = to_connector(sim);
	const uint32_t toggled = (connector->levels ^ levels) & mask;

	time_ns = MAX(time_ns, connector->time_ns);
	if (toggled)
		connector->change(connector, time_ns, connector->levels ^ toggled);
	connector->time_ns = time_ns;
	connector->levels ^= toggled;
	if (connector->vcd.file)
		vcd_set(&connector->vcd, time_ns, wire_levels(connector, connector->vcd.wires));
}

static int sim_port_set(struct port *port, uint32_t mask, uint32_t levels)
{
	const struct sim_port *self = to_sim_port(port);
	uint32_t far_mask = 0, far_levels = 0;

	for (; mask; mask &= mask - 1) {
		const int line = __builtin_ctz(mask);

		far_mask |= self->reaches[line];
		far_levels |= levels & PORT_BIT(line) ? self->reaches[line] : 0;
	}
	sim_feed_lines(&self->connector->sim, 0, far_mask, far_levels);
	return 0;
}

static int sim_port_get(struct port *port, enum port_line line)
{
	const struct sim_port *self = to_sim_port(port);

	return !(self->reaches[line] & ~self->connector->levels);
}

static int64_t sim_port_now(struct port *port)
{
	return to_sim_port(port)->connector->time_ns;
}

static void sim_port_wait_until(struct port *port, int64_t deadline_ns)
{
	sim_feed_lines(&to_sim_port(port)->connector->sim, deadline_ns, 0, 0);
}

static void sim_port_close(struct port *port)
{
	free(to_sim_port(port));
}

static const struct port_ops sim_port_ops = {
	.write = port_bitbang,
	.set = sim_port_set,
	.get = sim_port_get,
	.now = sim_port_now,
	.wait_until = sim_port_wait_until,
	.close = sim_port_close,
};

/* A line with a pin reaches whatever is cabled to that pin. SPI's own lines go straight through. */
static uint32_t far_end(const struct sim_connector *connector, int line, int pin)
{
	if (pin == PORT_NO_PIN || connector->pins[line] == PORT_NO_PIN)
		return PORT_BIT(line);
	for (int far = 0; far < PORT_LINES; far++)
		if (connector->pins[far] == pin)
			return PORT_BIT(far);
	return 0;
}

static void sim_port_init(struct sim_port *self, struct sim *sim, const struct port_config *config)
{
	const int64_t bit_ns = 2 * DIV_ROUND_UP(NS_PER_S / 2, config->clock_hz);

	self->port = (struct port){ .ops = &sim_port_ops, .config = config, .byte_ns = 8 * bit_ns };
	self->connector = to_connector(sim);
	for (int line = 0; line < PORT_LINES; line++)
		self->reaches[line] = far_end(self->connector, line, config->pins[line]);
}

int64_t sim_feed_bytes(struct sim *sim, int64_t time_ns, int clock_hz, const uint8_t *bytes,
		       size_t size)
{
	struct port_config config = { .clock_hz = clock_hz, .idle = to_connector(sim)->levels };
	struct sim_port self;

	for (int line = 0; line < PORT_LINES; line++)
		config.pins[line] = PORT_NO_PIN;
	sim_port_init(&self, sim, &config);
	port_wait_until(&self.port, time_ns);
	port_write(&self.port, bytes, size);
	return port_now(&self.port);
}

struct port *sim_port_open(struct sim *sim, const struct port_config *config, struct error *err)
{
	struct sim_port *self = malloc(sizeof(*self));

	if (!self) {
		error_no_memory(err);
		return NULL;
	}
	sim_port_init(self, sim, config);
	port_set(&self->port, PORT_BIT(PORT_CONFLICT) - 1, config->idle);
	return &self->port;
}
