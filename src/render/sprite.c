// SPDX-License-Identifier: MIT
#include "render/sprite.h"

#include <stdlib.h>

int sprite_init(struct sprite *sprite, int width, int height, enum sprite_kind kind,
		struct error *err)
{
	*sprite = (struct sprite){ width, height, kind, NULL };
	sprite->pixels = calloc(1, sprite_bytes(sprite) ?: 1);
	return sprite->pixels ? 0 : error_no_memory(err);
}

void sprite_finish(struct sprite *sprite)
{
	free(sprite->pixels);
	*sprite = (struct sprite){ 0 };
}

static inline void paint(uint8_t *to, struct rgb color, uint8_t alpha)
{
	if (alpha != 255)
		color = (struct rgb){ mix(to[0], color.r, alpha), mix(to[1], color.g, alpha),
				      mix(to[2], color.b, alpha) };
	to[0] = color.r;
	to[1] = color.g;
	to[2] = color.b;
}

static void paint_mask_row(uint8_t *to, const uint8_t *from, int count, struct rgb color, bool hard)
{
	const uint8_t faintest = hard ? 128 : 1;

	for (int x = 0; x < count; x++)
		if (from[x] >= faintest)
			paint(to + 3 * x, color, hard ? 255 : from[x]);
}

static void paint_rgba_row(uint8_t *to, const uint8_t *from, int count)
{
	for (; count--; to += 3, from += 4)
		paint(to, (struct rgb){ from[0], from[1], from[2] }, from[3]);
}

void sprite_draw(const struct sprite *sprite, struct image *image, int x, int y, struct rgb color,
		 bool hard)
{
	const struct rect area = rect_intersect(
		(struct rect){ x, y, sprite->width, sprite->height }, image_bounds(image));

	for (int row = area.y; row < area.y + area.height; row++) {
		const uint8_t *from = sprite_pixel(sprite, area.x - x, row - y);
		uint8_t *to = image_pixel(image, area.x, row);

		if (sprite->kind == SPRITE_MASK)
			paint_mask_row(to, from, area.width, color, hard);
		else
			paint_rgba_row(to, from, area.width);
	}
}
