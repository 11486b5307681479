/* SPDX-License-Identifier: MIT */
/* The kinds of LED under one zone, and colours that can be told apart on each. */
#pragma once

#include "base/surface.h"

struct patches {
	int width, height;
	int count;
	/* In the zone's coordinates and in painting order: where two overlap, the poorer wins. */
	struct surface_region patch[SURFACE_MAX_REGIONS + 1];
	bool any_color;	 /* some LEDs can show a colour emoji */
	bool any_plain;	 /* some cannot */
	bool any_smooth; /* some can show soft edges */
	bool any_hard;	 /* some cannot */
};

/* The first patch is the whole zone, so that the gaps between panels are painted too. */
void patches_init(struct patches *patches, const struct surface *surface, struct rect zone);

static inline bool shades_are_smooth(struct shades shades)
{
	return shades.levels >= 8;
}

static inline bool shades_are_colorful(struct shades shades)
{
	return shades.color && shades_are_smooth(shades);
}

/* Each returns its colour unchanged, unless @shades would show both colours alike. */
struct rgb legible_background(struct shades shades, struct rgb background, struct rgb ink);
struct rgb legible_ink(struct shades shades, struct rgb ink, struct rgb background);
