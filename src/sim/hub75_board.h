/* SPDX-License-Identifier: MIT */
/* The circuit board of a modelled HUB75 panel: its row drivers, and the tracks to its LEDs. */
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

struct hub75_led {
	uint16_t lane, address;
	int cell; /* of its panel's shift register; 0 is the farthest from the input */
};

/* Fills in the @leds of one panel, row by row. No member of @panel is left at its default. */
void hub75_route_leds(const struct hub75_sim_panel *panel, const struct wall *wall,
		      struct hub75_led *leds);
