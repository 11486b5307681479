/* SPDX-License-Identifier: MIT */
/* Making up for the levels that LEDs lack, with patterns that give the same light. */
#pragma once

#include "base/surface.h"
#include "render/sprite.h"

static inline bool dither_helps(struct shades shades)
{
	return shades.levels <= 16;
}

/* From 0 to 63, in an 8 by 8 pattern in which the pixels below any number lie evenly. */
int dither_rank(int x, int y);

/* Makes @to. A @steady pattern is coarser, but does not boil from frame to frame. */
int dither_sprite(const struct sprite *from, struct shades shades, bool steady, struct sprite *to,
		  struct error *err);
