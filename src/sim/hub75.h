/* SPDX-License-Identifier: MIT */
/* A model of HUB75 panels: shift registers, latches, driver chips and row drivers. */
#pragma once

#include "bus/matrix.h"
#include "sim/sim.h"

enum hub75_sim_rows {
	HUB75_SIM_BINARY,    /* a decoder on A to E */
	HUB75_SIM_AB_SHIFT,  /* A clocks B into a register whose outputs lag a clock; low selects */
	HUB75_SIM_DIRECT,    /* one line for each row; low selects */
	HUB75_SIM_ABC_SHIFT, /* A clocks C into a register; high selects */
	HUB75_SIM_SM5266,    /* while C is high, A clocks B into 8 bits; D and E choose a bank */
	HUB75_SIM_SM5368,    /* while B is high, A clocks C into a register */
};

enum hub75_sim_chip {
	HUB75_SIM_PLAIN,
	HUB75_SIM_FM6126A, /* these two stay dark until their registers are written */
	HUB75_SIM_FM6127,
	HUB75_SIM_MBI5124,
};

/* How the panels are built. All but @full_ns may be 0, which gives a plain indoor panel. */
struct hub75_sim_panel {
	int64_t full_ns; /* how long a white LED is lit in one exposure at full brightness */
	int addresses;
	enum hub75_sim_rows rows;
	enum hub75_sim_chip chip;
	const char *color_order; /* the LEDs on the R, G and B lines, such as "bgr" */
	bool invert_oe, invert_data, invert_clock;
	unsigned int dead_lines; /* address lines that stay low; bit 0 is A */

	/* Multiplexing: the register passes @block LEDs of each band in @order, again and again. */
	int block, order_count;
	const struct hub75_sim_block {
		int band;
		bool reversed;
	} * order;
	bool rot180;
	int lanes, tile;
};

/* Nothing in @panel is used after the call. */
struct sim *hub75_sim_create(const struct hub75_sim_panel *panel, const struct sim_params *params,
			     struct error *err);

/*
 * The connector has @levels from @time_ns on; bit n is enum matrix_signal n. It starts at time 0,
 * dark, with CLK idle and the rest low. Time must not run backwards. Light is counted when a
 * pulse ends.
 */
void hub75_sim_set(struct sim *sim, int64_t time_ns, uint32_t levels);
/* The time of the last such call. */
int64_t hub75_sim_time(const struct sim *sim);

/* The same as a matrix device in virtual time, driven as @config says. Both outlive it. */
struct matrix_device *hub75_sim_device(struct sim *sim, const struct matrix_config *config,
				       struct error *err);
