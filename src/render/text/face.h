/* SPDX-License-Identifier: MIT */
/* One open font file, through FreeType. One thread at a time may use a library and its faces. */
#pragma once

#include <stdint.h>

#include <ft2build.h>
#include FT_FREETYPE_H
#include <hb.h>

#include "render/fonts.h"

struct face;

/* A face at one size. */
struct typeface {
	struct face *face;
	bool pixel;	     /* drawn for this size, dot by dot, and without shaping rules */
	bool on_grid;	     /* outlines that fall on whole pixels, which hinting would spoil */
	bool smooth;	     /* outlines get soft edges */
	bool trim;	     /* letters are cut to their ink, to make fixed widths proportional */
	bool ascii;	     /* nothing else in it suits this size */
	bool squeeze;	     /* letters that stick out of the line are made shorter */
	int strike;	     /* which of the file's own sizes, or -1 for outlines */
	int em;		     /* pixels, of outlines and colour bitmaps */
	int zoom;	     /* the whole number that pixels are enlarged by */
	int ascent, descent; /* rows above and below the baseline */
};

/* @pixel_em is not 0 for outlines that only trace a pixel font of that size. */
struct face *face_open_file(FT_Library library, const char *path, int pixel_em, struct error *err);
/* Copies the bytes, and tries the face out. */
struct face *face_open_bytes(FT_Library library, const void *bytes, size_t size, struct error *err);
void face_close(struct face *face);

/* Fills in the format, the media type and the sizes. */
void face_describe(struct face *face, struct font_info *info);
/* The tallest that is no taller than @rows, or else the smallest. */
struct typeface face_at(struct face *face, int rows, bool may_zoom);
/* 0 if the face lacks the character. */
unsigned int face_glyph_id(const struct face *face, uint32_t code);

/* Valid until the face is next used. For outlines its positions are in 64ths of a pixel. */
hb_font_t *typeface_shaper(const struct typeface *typeface);
/* FreeType's own rendering, valid until the face is next used; NULL if the glyph is damaged. */
FT_GlyphSlot typeface_load(const struct typeface *typeface, unsigned int id);
