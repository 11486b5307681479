/* SPDX-License-Identifier: MIT */
/* The glyphs of one text, each drawn once. They outlive the fonts that they came from. */
#pragma once

#include "render/sprite.h"
#include "render/text/face.h"

enum {
	GLYPHS_MAX_BYTES = 32 << 20
};

struct glyph {
	struct sprite sprite; /* cut to its ink */
	int left, top;	      /* from the pen, rightwards and upwards */
	int advance;
};

struct glyphs;

struct glyphs *glyphs_create(struct error *err);
void glyphs_destroy(struct glyphs *glyphs);
size_t glyphs_bytes(const struct glyphs *glyphs);

/* Glyph 0, and any that is damaged, is the stand-in: a hollow box. */
const struct glyph *glyphs_get(struct glyphs *glyphs, const struct typeface *typeface,
			       unsigned int id, struct error *err);
