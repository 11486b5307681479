/* SPDX-License-Identifier: MIT */
/* Small pictures with transparency, of which every message is made up. */
#pragma once

#include "base/image.h"

enum sprite_kind {
	SPRITE_MASK = 1, /* a byte of coverage, painted in any colour */
	SPRITE_RGBA = 4, /* not premultiplied */
};

struct sprite {
	int width, height;
	enum sprite_kind kind; /* also the bytes in a pixel */
	uint8_t *pixels;
};

/* Makes a transparent sprite. sprite_finish() frees it, and accepts a zeroed one. */
int sprite_init(struct sprite *sprite, int width, int height, enum sprite_kind kind,
		struct error *err);
void sprite_finish(struct sprite *sprite);

static inline size_t sprite_bytes(const struct sprite *sprite)
{
	return (size_t)sprite->width * sprite->height * sprite->kind;
}

static inline uint8_t *sprite_pixel(const struct sprite *sprite, int x, int y)
{
	return sprite->pixels + ((size_t)y * sprite->width + x) * sprite->kind;
}

/* Goes from @from to @to as @share goes from 0 to 255. */
static inline uint8_t mix(uint8_t from, uint8_t to, uint8_t share)
{
	return (from * (255 - share) + to * share + 127) / 255;
}

/* Paints at (@x, @y), clipped. A mask takes @color, and if @hard its soft edges are cut. */
void sprite_draw(const struct sprite *sprite, struct image *image, int x, int y, struct rgb color,
		 bool hard);
