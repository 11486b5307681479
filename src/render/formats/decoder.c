// SPDX-License-Identifier: MIT
#include "render/formats/decoder.h"

#include <stdlib.h>
#include <string.h>

#include <libexif/exif-data.h>

enum {
	/* Decoders shrink by averaging values and not light, so only where it pays. */
	SHRINK_FROM_PIXELS = 2 * 1000 * 1000,
	EXIF_MAX_BYTES = 65533,
};

static const struct decoder *const decoders[] = {
	&png_decoder,
	&jpeg_decoder,
	&gif_decoder,
	&webp_decoder,
};

/* What people are likely to send instead. */
static const struct {
	const char *name, *magic;
} strangers[] = {
	{ "HEIC", "????ftyphei" }, { "AVIF", "????ftypavi" }, { "BMP", "BM" },
	{ "TIFF", "II*" },	   { "SVG", "<svg" },	      { "PDF", "%PDF" },
};

static bool begins_with(const struct picture_file *file, const char *magic)
{
	for (size_t i = 0; magic[i]; i++)
		if (i == file->size || (magic[i] != '?' && file->bytes[i] != (uint8_t)magic[i]))
			return false;
	return true;
}

static int find_decoder(struct picture_file *file, struct error *err)
{
	for (size_t i = 0; i < ARRAY_SIZE(decoders); i++) {
		file->decoder = decoders[i];
		if (begins_with(file, decoders[i]->magic))
			return 0;
	}
	for (size_t i = 0; i < ARRAY_SIZE(strangers); i++)
		if (begins_with(file, strangers[i].magic))
			return error_set(err, ENOTSUP,
					 "the image is %s; save it as PNG, JPEG, GIF or WebP",
					 strangers[i].name);
	return error_set(err, ENOTSUP, "this is not a PNG, JPEG, GIF or WebP image");
}

static int64_t pixels_of(const struct picture_file *file)
{
	return (int64_t)file->width * file->height;
}

static int check_size(const struct picture_file *file, int max_pixels, struct error *err)
{
	if (MAX(file->width, file->height) > PICTURE_MAX_SIDE || pixels_of(file) > max_pixels)
		return error_set(
			err, EFBIG,
			"the image has %d x %d pixels; the limit is %d a side and %d million in all",
			file->width, file->height, PICTURE_MAX_SIDE, max_pixels / 1000000);
	return 0;
}

int decoder_check_canvas(const struct picture_file *file, struct error *err)
{
	return check_size(file, PICTURE_MAX_CANVAS_PIXELS, err);
}

int decoder_open(struct picture_file *file, const void *bytes, size_t size, struct error *err)
{
	*file = (struct picture_file){
		.bytes = bytes, .size = size, .frames = 1, .orientation = 1
	};
	if (size > PICTURE_MAX_BYTES)
		return error_set(err, EFBIG, "the image has %zu bytes; the limit is %d MiB", size,
				 PICTURE_MAX_BYTES >> 20);
	if (find_decoder(file, err) < 0 || file->decoder->identify(file, err) < 0 ||
	    check_size(file, PICTURE_MAX_PIXELS, err) < 0)
		return -1;
	if (file->width < 1 || file->height < 1 || file->frames < 1)
		return decoder_damaged(file, "it has no pixels", err);
	if (file->frames > PICTURE_MAX_FRAMES)
		return error_set(err, EFBIG, "the image has more than the limit of %d frames",
				 PICTURE_MAX_FRAMES);
	if (pixels_of(file) * file->frames > PICTURE_MAX_ANIMATION_PIXELS)
		return error_set(
			err, EFBIG,
			"the image has %d frames of %d x %d pixels; the limit is %d million in all",
			file->frames, file->width, file->height,
			PICTURE_MAX_ANIMATION_PIXELS / 1000000);
	return 0;
}

int decoder_damaged(const struct picture_file *file, const char *cause, struct error *err)
{
	return error_set(err, EINVAL, "the %s image is damaged or cut short: %s",
			 file->decoder->format, cause);
}

int decoder_shrink(const struct picture_file *file, const struct frame_sink *sink)
{
	int shrink = pixels_of(file) < SHRINK_FROM_PIXELS ? 1 : 8;

	while (shrink > 1 && (file->width / shrink < sink->least_width ||
			      file->height / shrink < sink->least_height))
		shrink /= 2;
	return shrink;
}

int decoder_emit(struct frame_sink *sink, const uint8_t *rgba, int width, int height, int delay_ms,
		 struct error *err)
{
	if (sink->begin(sink, width, height, err) < 0)
		return -1;
	for (int y = 0; y < height; y++)
		sink->row(sink, y, rgba + (size_t)y * width * 4);
	return sink->end(sink, delay_ms, err);
}

static int orientation_in(const uint8_t *exif, size_t size)
{
	ExifData *data = exif_data_new();
	const ExifEntry *entry;
	int orientation = 0;

	if (!data)
		return 0;
	exif_data_load_data(data, exif, size);
	entry = exif_content_get_entry(data->ifd[EXIF_IFD_0], EXIF_TAG_ORIENTATION);
	if (entry && entry->format == EXIF_FORMAT_SHORT && entry->size >= 2)
		orientation = exif_get_short(entry->data, exif_data_get_byte_order(data));
	exif_data_unref(data);
	return orientation;
}

void decoder_read_exif(struct picture_file *file, const uint8_t *exif, size_t size)
{
	static const uint8_t header[] = { 'E', 'x', 'i', 'f', 0, 0 };
	uint8_t *copy;
	int orientation;

	if (size >= sizeof(header) && memcmp(exif, header, sizeof(header)) == 0) {
		exif += sizeof(header);
		size -= sizeof(header);
	}
	size = MIN(size, EXIF_MAX_BYTES);
	copy = malloc(sizeof(header) + size);
	if (!copy)
		return;
	memcpy(mempcpy(copy, header, sizeof(header)), exif, size);
	orientation = orientation_in(copy, sizeof(header) + size);
	if (orientation >= 1 && orientation <= 8)
		file->orientation = orientation;
	free(copy);
}
