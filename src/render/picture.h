/* SPDX-License-Identifier: MIT */
/*
 * Picture files: PNG, JPEG, GIF and WebP, known by their content. Decoding may take a second, so it
 * is not for the display thread. Any other may call.
 *
 * Errors are EFBIG past a limit, ENOTSUP for another format and EINVAL for a damaged file.
 */
#pragma once

#include "base/surface.h"

enum {
	PICTURE_MAX_BYTES = 32 << 20,
	PICTURE_MAX_SIDE = 16384,
	PICTURE_MAX_PIXELS = 52 * 1000 * 1000,
	PICTURE_MAX_CANVAS_PIXELS = 16 * 1000 * 1000, /* of a GIF or an animated WebP */
	PICTURE_MAX_FRAMES = 2000,
	PICTURE_MAX_ANIMATION_PIXELS = 500 * 1000 * 1000, /* of all frames together */
};

struct picture_info {
	const char *format;	/* "png", "jpeg", "gif" or "webp" */
	const char *media_type; /* "image/png", ... */
	int width, height;	/* when turned upright */
	int frames;
};

/* Reads only the headers, which is quick. */
int picture_identify(const void *bytes, size_t size, struct picture_info *info, struct error *err);
/* Also decodes every frame, to learn whether an upload is whole. */
int picture_check(const void *bytes, size_t size, struct picture_info *info, struct error *err);

/*
 * Makes @image, of @surface's size, from the first frame on black. A picture of that very size is
 * taken pixel for pixel. Any other is fitted, centred, and dithered where @surface needs it.
 */
int picture_to_image(const void *bytes, size_t size, const struct surface *surface,
		     struct image *image, struct error *err);

/* A PNG file of @image, made for speed. The caller frees it. */
void *picture_encode_png(const struct image *image, size_t *size, struct error *err);
