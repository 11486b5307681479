/* SPDX-License-Identifier: MIT */
/* The settings of a HUB75 output. */
#pragma once

#include "bus/matrix.h"
#include "scan/backend.h"
#include "scan/hub75/chips.h"
#include "scan/hub75/multiplex.h"
#include "scan/hub75/rows.h"

enum {
	HUB75_MAX_DEPTH = 11,
	HUB75_MAX_SPREAD = 8,
	HUB75_MAX_COLUMNS = 16384,
	/* One for each plane, and the further pieces of the longest three: 7, 3 and 1. */
	HUB75_MAX_PIECES = HUB75_MAX_DEPTH + 11,
};

struct hub75_config {
	struct matrix_config matrix;
	const char *wiring;

	int depth;
	int lsb_ns;
	int spread; /* 0 leaves the choice to the plan */

	struct hub75_multiplex multiplex;
	const struct hub75_rows *rows;
	const struct hub75_chip *chip;
	const char *color_order; /* the LEDs on the R, G and B lines */
	bool invert_data;
	int latch_clocks;
	unsigned int dead_lines; /* for the model alone */
};

/* These are the backend's read(), describe() and simulate(). */
void hub75_config_read(struct settings *output, const struct wall *wall, const char *bus,
		       void *data, struct scan_traits *traits);
void hub75_config_describe(const void *data, const struct wall *wall, FILE *out);
struct sim *hub75_config_simulate(const void *data, const struct sim_params *params,
				  struct error *err);
