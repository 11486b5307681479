/* SPDX-License-Identifier: MIT */
/* The glyphs of one text, each drawn once. They outlive the fonts that they came from. */
#pragma once

#include "render/sprite.h"
#include "render/text/face.h"

enum {
	GLYPHS_MAX_BYTES = 32 << 20,
	GLYPH_MAX_DISTANCE = 1024,
};

struct glyph {
	struct sprite sprite; /* cut to its ink */
	int left, top;	      /* from the pen, rightwards and upwards */
	int advance;
};

/* A font may claim any distance. Held to this, the longest text still has coordinates that fit. */
static inline int glyph_distance(int64_t pixels)
{
	return CLAMP(pixels, -GLYPH_MAX_DISTANCE, GLYPH_MAX_DISTANCE);
}

struct glyphs;

struct glyphs *glyphs_create(struct error *err);
void glyphs_destroy(struct glyphs *glyphs);
size_t glyphs_bytes(const struct glyphs *glyphs);

/* Glyph 0, and any that is damaged, is the stand-in: a hollow box. */
const struct glyph *glyphs_get(struct glyphs *glyphs, const struct typeface *typeface,
			       unsigned int id, struct error *err);
