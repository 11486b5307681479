/* SPDX-License-Identifier: MIT */
/* A model of a chain of DMD panels. sim/port.h has the ways to drive it. */
#pragma once

#include "sim/port.h"

struct dmd_sim_panels {
	bool invert_data;   /* a 1 bit is lit */
	bool invert_enable; /* low is lit */
	/* The lit time in one exposure that counts as full light. 1 makes any light full. */
	int64_t full_ns;
	const int *pins; /* optional: the GPIO that each enum port_line is cabled to */
};

struct sim *dmd_sim_create(const struct sim_params *params, const struct dmd_sim_panels *panels,
			   struct error *err);
