/* SPDX-License-Identifier: MIT */
/* Where the panels of one output are, as seen from the front. Plain data, which layout/ makes. */
#pragma once

#include <stdbool.h>

#include "base/image.h"

struct panel {
	int chain;
	int position; /* in its chain; 0 is cabled to the controller */

	/* On the wall: the top-left of where it ends up, and its clockwise turn in degrees. */
	int x, y, rotate;

	/*
	 * On the canvas, with the whole display's turn and mirror folded in: the LED in column u
	 * and row v of the upright panel shows pixel number origin + u * step_u + v * step_v.
	 */
	int origin, step_u, step_v;
};

struct wall {
	int panel_width, panel_height; /* upright */
	int chains;
	int chain_length; /* of the longest chain */
	int count;
	struct panel *panels; /* by chain, then by position */
	struct rect box;      /* around the panels, on the wall */
	struct rect area;     /* the same on the canvas */
};

enum corner {
	CORNER_TOP_LEFT,
	CORNER_TOP_RIGHT,
	CORNER_BOTTOM_LEFT,
	CORNER_BOTTOM_RIGHT
};

/* What a panel family brings to a layout. */
struct wall_rules {
	int panel_width, panel_height;
	bool sized; /* the size is only a default for "panel = { width; height; }" */
	enum corner start;
	bool serpentine;
	bool directional; /* data runs right to left, so a row that runs back is upside-down */
	int max_chains;
};

/* The pixel that an LED shows. @canvas must not be a view. */
static inline const uint8_t *panel_pixel(const struct panel *panel, const struct image *canvas,
					 int u, int v)
{
	return canvas->pixels +
	       3 * (ptrdiff_t)(panel->origin + u * panel->step_u + v * panel->step_v);
}
