/* SPDX-License-Identifier: MIT */
/* What the LEDs behind each part of the canvas can show. */
#pragma once

#include <stdbool.h>

#include "base/image.h"

enum {
	SURFACE_MAX_REGIONS = 16
};

struct shades {
	int levels; /* of one LED, counting off: 2 to 256 */
	bool color;
};

struct surface {
	int width, height;
	int count;
	struct surface_region {
		struct rect area;
		struct shades shades;
	} regions[SURFACE_MAX_REGIONS]; /* one for each output; they may overlap */
};
