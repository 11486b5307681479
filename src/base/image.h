/* SPDX-License-Identifier: MIT */
/* Rectangles, and pictures of 8-bit R, G, B pixels before gamma. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/error.h"

/* Readable bytes before and after the pixels that image_init() makes, for vector loads. */
enum {
	IMAGE_SLACK = 64
};

struct rgb {
	uint8_t r, g, b;
};

struct rect {
	int x, y, width, height;
};

struct image {
	int width, height;
	int stride; /* bytes from row to row: 3 * width, except in a view */
	uint8_t *pixels;
};

/* The common part, of zero size if there is none. */
struct rect rect_intersect(struct rect a, struct rect b);
/* The bounding box. An empty rectangle adds nothing. */
struct rect rect_union(struct rect a, struct rect b);
bool rect_contains(struct rect outer, struct rect inner);

static inline bool rect_is_empty(struct rect rect)
{
	return rect.width <= 0 || rect.height <= 0;
}

/* Makes a black image. image_finish() frees it, and accepts a zeroed one. */
int image_init(struct image *image, int width, int height, struct error *err);
void image_finish(struct image *image);

/* The part of @area that lies inside @image, sharing its pixels. */
struct image image_view(const struct image *image, struct rect area);

void image_fill(struct image *image, struct rgb color);
/* Copies @from so that its top-left pixel lands at (@x, @y), clipped. */
void image_copy(struct image *to, int x, int y, const struct image *from);
bool image_equal(const struct image *a, const struct image *b);

static inline struct rect image_bounds(const struct image *image)
{
	return (struct rect){ 0, 0, image->width, image->height };
}

static inline uint8_t *image_pixel(const struct image *image, int x, int y)
{
	return image->pixels + (ptrdiff_t)y * image->stride + 3 * x;
}
