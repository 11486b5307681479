/* SPDX-License-Identifier: MIT */
/*
 * The timing of a refresh. Plane p is lit for 2^p units. The long planes are cut into pieces, and
 * the pieces are dealt over several passes of the rows.
 */
#pragma once

#include "scan/hub75/config.h"

struct hub75_plan {
	const struct hub75_config *config;
	struct matrix_speed speed;
	int lsb_ns; /* the unit at full brightness */
	int passes;
	int piece_count;
	struct hub75_piece {
		int pass, plane, units;
	} pieces[HUB75_MAX_PIECES];
	int64_t refresh_ns;
	struct matrix_select selects[MATRIX_MAX_ADDRESSES];
};

/* How a brightness is reached. */
struct hub75_dimming {
	int lsb_ns;
	int white; /* the units of a white pixel */
};

/* With no @speed, it plans for a bus that does just what @config asks. */
void hub75_plan_init(struct hub75_plan *plan, const struct hub75_config *config,
		     const struct matrix_speed *speed);

double hub75_plan_refresh_hz(const struct hub75_plan *plan);

struct hub75_dimming hub75_plan_dim(const struct hub75_plan *plan, double brightness);

static inline int hub75_plan_step_count(const struct hub75_plan *plan)
{
	return plan->piece_count * plan->config->multiplex.addresses;
}

/* For words in the order [address][plane][column]. The steps point into @plan. */
void hub75_plan_steps(const struct hub75_plan *plan, int lsb_ns, struct matrix_step *steps);
