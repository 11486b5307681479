/* SPDX-License-Identifier: MIT */
/* What the renderer's tests share: a zone to draw looks in, and ways to measure the picture. */
#pragma once

#include <stdio.h>

#include "render/clip.h"
#include "render/picture.h"
#include "unit.h"

#define FULL_COLOR ((struct shades){ 256, true })
#define ONE_BIT ((struct shades){ 2, false })
#define RGB(r, g, b) ((struct rgb){ r, g, b })
#define WHITE RGB(255, 255, 255)
#define BLACK RGB(0, 0, 0)
#define RED RGB(255, 0, 0)
#define GREEN RGB(0, 255, 0)
#define BLUE RGB(0, 0, 255)
#define UNPAINTED RGB(251, 1, 252)

/* White on black, with a step of 10 ms. */
#define LOOK(...) \
	(&(struct look){ .color = { 255, 255, 255 }, .speed = 100, .duration = 5, __VA_ARGS__ })
#define STEP_NS (10 * NS_PER_MS)

#define stage_test(name) cmocka_unit_test_setup_teardown(name, stage_set_up, stage_tear_down)

/* It owns every clip and picture that a test makes. */
struct stage {
	struct fonts *fonts;
	struct surface surface;
	struct clip *clips[256];
	struct image pictures[256];
	size_t clip_count, picture_count;
};

static inline void stage_resize(struct stage *stage, int width, int height, struct shades shades)
{
	stage->surface =
		(struct surface){ width, height, 1, { { { 0, 0, width, height }, shades } } };
}

/* Puts one-bit panels under all from column @x on. */
static inline void stage_split(struct stage *stage, int x)
{
	struct surface *surface = &stage->surface;

	surface->regions[0].area.width = x;
	surface->regions[surface->count++] =
		(struct surface_region){ { x, 0, surface->width - x, surface->height }, ONE_BIT };
}

static inline int stage_set_up(void **state)
{
	struct stage *stage = *state = calloc(1, sizeof(*stage));
	struct error err;

	assert_non_null(stage);
	stage->fonts = fonts_create(FONTS_SYSTEM_DIR, &err);
	stage_resize(stage, 64, 16, FULL_COLOR);
	return stage->fonts ? 0 : -1;
}

static inline int stage_tear_down(void **state)
{
	struct stage *stage = *state;

	fonts_destroy(stage->fonts);
	while (stage->clip_count)
		clip_destroy(stage->clips[--stage->clip_count]);
	while (stage->picture_count)
		image_finish(&stage->pictures[--stage->picture_count]);
	free(stage);
	return 0;
}

static inline struct clip *keep_clip(struct stage *stage, struct clip *clip,
				     const struct error *err)
{
	if (!clip)
		fail_msg("%s", err->text);
	assert_true(stage->clip_count < ARRAY_SIZE(stage->clips));
	return stage->clips[stage->clip_count++] = clip;
}

static inline struct clip *try_clip(struct stage *stage, const struct look *look, struct error *err)
{
	const struct rect zone = { 0, 0, stage->surface.width, stage->surface.height };

	return clip_create(stage->fonts, look, &stage->surface, zone, err);
}

static inline struct clip *make_clip(struct stage *stage, const struct look *look)
{
	struct error err;

	return keep_clip(stage, try_clip(stage, look, &err), &err);
}

static inline struct image *new_picture(struct stage *stage)
{
	struct image *picture = &stage->pictures[stage->picture_count++];
	struct error err;

	assert_true(stage->picture_count < ARRAY_SIZE(stage->pictures));
	assert_ok(image_init(picture, stage->surface.width, stage->surface.height, &err), &err);
	image_fill(picture, UNPAINTED);
	return picture;
}

static inline struct image *draw(struct stage *stage, const struct clip *clip, int64_t at_ns)
{
	struct image *picture = new_picture(stage);

	clip_draw(clip, at_ns, picture);
	return picture;
}

static inline struct image *show(struct stage *stage, const struct look *look)
{
	return draw(stage, make_clip(stage, look), 0);
}

static inline bool pixel_is(const struct image *picture, int x, int y, struct rgb color)
{
	return memcmp(image_pixel(picture, x, y), &color, 3) == 0;
}

static inline int count_color(const struct image *picture, struct rgb color)
{
	int count = 0;

	for (int y = 0; y < picture->height; y++)
		for (int x = 0; x < picture->width; x++)
			count += pixel_is(picture, x, y, color);
	return count;
}

static inline bool is_black_and_white(const struct image *picture)
{
	return count_color(picture, BLACK) + count_color(picture, WHITE) ==
	       picture->width * picture->height;
}

/* The bounds of the pixels that have @color, or if not @wanted, any other. */
static inline struct rect bounds_of(const struct image *picture, struct rgb color, bool wanted)
{
	struct rect bounds = { 0 };

	for (int y = 0; y < picture->height; y++)
		for (int x = 0; x < picture->width; x++)
			if (pixel_is(picture, x, y, color) == wanted)
				bounds = rect_union(bounds, (struct rect){ x, y, 1, 1 });
	return bounds;
}

static inline struct rect ink(const struct image *picture)
{
	return bounds_of(picture, BLACK, false);
}

static inline bool same_parts(const struct image *a, struct rect in_a, const struct image *b,
			      struct rect in_b)
{
	const struct image part_a = image_view(a, in_a), part_b = image_view(b, in_b);

	return image_equal(&part_a, &part_b);
}

static inline bool same_ink(const struct image *a, const struct image *b)
{
	return !rect_is_empty(ink(a)) && same_parts(a, ink(a), b, ink(b));
}

#define assert_rect(rect_, x_, y_, width_, height_)      \
	do {                                             \
		const struct rect found = rect_;         \
                                                         \
		assert_int_equal(found.x, x_);           \
		assert_int_equal(found.y, y_);           \
		assert_int_equal(found.width, width_);   \
		assert_int_equal(found.height, height_); \
	} while (0)

/* The caller frees it. */
static inline void *read_file(const char *path, size_t *size)
{
	FILE *file = fopen(path, "rb");
	void *bytes = malloc(FONT_MAX_BYTES);

	if (!file || !bytes)
		fail_msg("cannot read %s", path);
	*size = fread(bytes, 1, FONT_MAX_BYTES, file);
	fclose(file);
	return bytes;
}
