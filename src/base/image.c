// SPDX-License-Identifier: MIT
#include "base/image.h"

#include <stdlib.h>
#include <string.h>

struct rect rect_intersect(struct rect a, struct rect b)
{
	struct rect common = { .x = MAX(a.x, b.x), .y = MAX(a.y, b.y) };

	common.width = MIN(a.x + a.width, b.x + b.width) - common.x;
	common.height = MIN(a.y + a.height, b.y + b.height) - common.y;
	return rect_is_empty(common) ? (struct rect){ 0 } : common;
}

struct rect rect_union(struct rect a, struct rect b)
{
	struct rect box = { .x = MIN(a.x, b.x), .y = MIN(a.y, b.y) };

	if (rect_is_empty(a) || rect_is_empty(b))
		return rect_is_empty(a) ? b : a;
	box.width = MAX(a.x + a.width, b.x + b.width) - box.x;
	box.height = MAX(a.y + a.height, b.y + b.height) - box.y;
	return box;
}

bool rect_contains(struct rect outer, struct rect inner)
{
	return inner.x >= outer.x && inner.x + inner.width <= outer.x + outer.width &&
	       inner.y >= outer.y && inner.y + inner.height <= outer.y + outer.height;
}

int image_init(struct image *image, int width, int height, struct error *err)
{
	uint8_t *block = calloc(1, (size_t)width * height * 3 + 2 * IMAGE_SLACK);

	if (!block)
		return error_no_memory(err);
	*image = (struct image){ width, height, 3 * width, block + IMAGE_SLACK };
	return 0;
}

void image_finish(struct image *image)
{
	if (image->pixels)
		free(image->pixels - IMAGE_SLACK);
	*image = (struct image){ 0 };
}

struct image image_view(const struct image *image, struct rect area)
{
	area = rect_intersect(area, image_bounds(image));
	return (struct image){ area.width, area.height, image->stride,
			       image_pixel(image, area.x, area.y) };
}

void image_fill(struct image *image, struct rgb color)
{
	if (rect_is_empty(image_bounds(image)))
		return;
	for (int x = 0; x < image->width; x++)
		memcpy(image_pixel(image, x, 0), &color, 3);
	for (int y = 1; y < image->height; y++)
		memcpy(image_pixel(image, 0, y), image->pixels, 3 * image->width);
}

void image_copy(struct image *to, int x, int y, const struct image *from)
{
	const struct rect area =
		rect_intersect((struct rect){ x, y, from->width, from->height }, image_bounds(to));

	for (int row = area.y; row < area.y + area.height; row++)
		memcpy(image_pixel(to, area.x, row), image_pixel(from, area.x - x, row - y),
		       3 * area.width);
}

bool image_equal(const struct image *a, const struct image *b)
{
	if (a->width != b->width || a->height != b->height)
		return false;
	for (int y = 0; y < a->height; y++)
		if (memcmp(image_pixel(a, 0, y), image_pixel(b, 0, y), 3 * a->width) != 0)
			return false;
	return true;
}
