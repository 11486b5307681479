/* SPDX-License-Identifier: MIT */
/* What the models of panels that take bytes share: a connector, and a port that ends in it. */
#pragma once

#include "bus/port.h"
#include "sim/sim.h"
#include "sim/vcd.h"

/* Such models embed this. */
struct sim_connector {
	struct sim sim;
	/* Tells the model that @levels and @time_ns are about to be replaced. */
	void (*change)(struct sim_connector *connector, int64_t time_ns, uint32_t levels);
	uint32_t levels; /* a PORT_BIT() for each line that is high */
	int64_t time_ns;
	int pins[PORT_LINES]; /* the GPIO that each line is really cabled to */
	struct vcd vcd;
	const struct sim_wire *wires;
};

/* A line that is traced. */
struct sim_wire {
	const char *name;
	enum port_line line;
};

/* For models. @wires is a static array. With no @pins, every line reaches its namesake. */
void sim_connector_init(struct sim_connector *connector, const char *scope, struct names wires,
			const int *pins, uint32_t levels);
void sim_connector_finish(struct sim_connector *connector);

/*
 * Plays a recording into a DMD or 10LOL model. Time must not run backwards, and 0 will do for "at
 * once". sim_feed_lines() changes the lines in @mask. sim_feed_bytes() clocks bytes in at
 * @clock_hz from @time_ns on, as an SPI controller does, and returns when that ended.
 */
void sim_feed_lines(struct sim *sim, int64_t time_ns, uint32_t mask, uint32_t levels);
int64_t sim_feed_bytes(struct sim *sim, int64_t time_ns, int clock_hz, const uint8_t *bytes,
		       size_t size);

/* A port that is set up as @config says and ends in @sim. Both outlive it. */
struct port *sim_port_open(struct sim *sim, const struct port_config *config, struct error *err);
