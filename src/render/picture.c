// SPDX-License-Identifier: MIT
#include "render/picture.h"

#include <stdlib.h>

#include <png.h>

#include "render/art.h"

static void describe(const struct picture_file *file, struct picture_info *info)
{
	const struct framing upright = art_frame(file, 1, 1, FIT_ACTUAL, false);

	*info = (struct picture_info){ file->decoder->format, file->decoder->media_type,
				       upright.width, upright.height, file->frames };
}

int picture_identify(const void *bytes, size_t size, struct picture_info *info, struct error *err)
{
	struct picture_file file;

	if (decoder_open(&file, bytes, size, err) < 0)
		return -1;
	describe(&file, info);
	return 0;
}

static int ignore_begin(struct frame_sink *sink, int width, int height, struct error *err)
{
	return 0;
}

static void ignore_row(struct frame_sink *sink, int y, const uint8_t *rgba)
{
}

static int ask_for_more(struct frame_sink *sink, int delay_ms, struct error *err)
{
	return 1;
}

int picture_check(const void *bytes, size_t size, struct picture_info *info, struct error *err)
{
	struct frame_sink sink = { 1, 1, ignore_begin, ignore_row, ask_for_more };
	struct picture_file file;

	if (decoder_open(&file, bytes, size, err) < 0 ||
	    file.decoder->decode(&file, &sink, err) < 0)
		return -1;
	describe(&file, info);
	return 0;
}

static void paint(const struct art *art, const struct patches *patches, struct image *image)
{
	const struct rgb black = { 0 };

	for (int i = 0; i < patches->count; i++) {
		const struct sprite *sprite = art_sprite(art, i, 0);
		const struct rect area = patches->patch[i].area;
		struct image view = image_view(image, area);

		image_fill(&view, black);
		sprite_draw(sprite, &view, (image->width - sprite->width) / 2 - area.x,
			    (image->height - sprite->height) / 2 - area.y, black, false);
	}
}

int picture_to_image(const void *bytes, size_t size, const struct surface *surface,
		     struct image *image, struct error *err)
{
	const int width = surface->width, height = surface->height;
	struct art_request request = { .still = true };
	struct picture_file file;
	struct picture_info info;
	struct patches patches;
	struct art *art;
	int result;

	if (decoder_open(&file, bytes, size, err) < 0)
		return -1;
	describe(&file, &info);
	request.framing = art_frame(&file, width, height, FIT_FIT, false);
	request.dither = info.width == width && info.height == height ? DITHER_OFF : DITHER_AUTO;
	patches_init(&patches, surface, (struct rect){ 0, 0, width, height });
	art = art_create(&file, &request, &patches, err);
	if (!art)
		return -1;
	result = image_init(image, width, height, err);
	if (result == 0)
		paint(art, &patches, image);
	art_destroy(art);
	return result;
}

void *picture_encode_png(const struct image *image, size_t *size, struct error *err)
{
	png_image png = {
		.version = PNG_IMAGE_VERSION,
		.width = image->width,
		.height = image->height,
		.format = PNG_FORMAT_RGB,
		.flags = PNG_IMAGE_FLAG_FAST,
	};
	png_alloc_size_t room = PNG_IMAGE_PNG_SIZE_MAX(png);
	void *bytes = malloc(room);

	if (!bytes) {
		error_no_memory(err);
		return NULL;
	}
	if (!png_image_write_to_memory(&png, bytes, &room, 0, image->pixels, image->stride, NULL)) {
		error_set(err, EIO, "cannot write a PNG image: %s", png.message);
		free(bytes);
		return NULL;
	}
	*size = room;
	return bytes;
}
