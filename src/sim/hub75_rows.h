/* SPDX-License-Identifier: MIT */
/* The part of the HUB75 model that turns address lines into powered rows. */
#pragma once

#include "sim/hub75.h"

struct hub75_row_driver {
	enum hub75_sim_rows type;
	int count;
	unsigned int lines; /* bit 0 is A */
	uint32_t shifted;   /* a set bit selects, whatever the level that does so */
	uint32_t stored;
};

/* Takes new levels of A to E, and returns the rows that have power, as bits. */
uint32_t hub75_row_driver_set(struct hub75_row_driver *driver, unsigned int lines);
