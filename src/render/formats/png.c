// SPDX-License-Identifier: MIT
/* PNG in every colour type and depth, through libpng, which reports errors by longjmp(). */
#include <stdlib.h>
#include <string.h>

#include <png.h>

#include "render/formats/decoder.h"

struct reader {
	const struct picture_file *file;
	size_t offset;
	png_struct *png;
	png_info *info;
	uint8_t *row;
	struct error *err;
};

static void on_error(png_struct *png, const char *message)
{
	const struct reader *reader = png_get_error_ptr(png);

	decoder_damaged(reader->file, message, reader->err);
	png_longjmp(png, 1);
}

static void on_warning(png_struct *png, const char *message)
{
}

static void on_read(png_struct *png, uint8_t *to, size_t size)
{
	struct reader *reader = png_get_io_ptr(png);

	if (size > reader->file->size - reader->offset)
		png_error(png, "the file ends early");
	memcpy(to, reader->file->bytes + reader->offset, size);
	reader->offset += size;
}

static void reader_finish(struct reader *reader)
{
	png_destroy_read_struct(&reader->png, &reader->info, NULL);
	free(reader->row);
}

static int read_headers(struct reader *reader)
{
	reader->png = png_create_read_struct(PNG_LIBPNG_VER_STRING, reader, on_error, on_warning);
	reader->info = png_create_info_struct(reader->png);
	if (!reader->info)
		return error_no_memory(reader->err);
	if (setjmp(png_jmpbuf(reader->png)))
		return -1;
	png_set_read_fn(reader->png, reader, on_read);
	/* Our own limits have the better message. */
	png_set_user_limits(reader->png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
	/* Texts and profiles are compressed, and of no use here. */
	png_set_keep_unknown_chunks(reader->png, PNG_HANDLE_CHUNK_NEVER, NULL, -1);
	png_set_keep_unknown_chunks(reader->png, PNG_HANDLE_CHUNK_AS_DEFAULT,
				    (const uint8_t *)"eXIf", 1);
	png_read_info(reader->png, reader->info);
	return 0;
}

static int identify(struct picture_file *file, struct error *err)
{
	struct reader reader = { .file = file, .err = err };
	const int result = read_headers(&reader);
	png_uint_32 exif_size;
	uint8_t *exif;

	if (result == 0) {
		file->width = png_get_image_width(reader.png, reader.info);
		file->height = png_get_image_height(reader.png, reader.info);
		if (png_get_eXIf_1(reader.png, reader.info, &exif_size, &exif))
			decoder_read_exif(file, exif, exif_size);
	}
	reader_finish(&reader);
	return result;
}

/* Each pass of an interlaced file fills in some pixels of some rows, and leaves the rest clear. */
static void read_passes(const struct reader *reader, struct frame_sink *sink)
{
	const int passes = png_set_interlace_handling(reader->png);

	png_set_expand(reader->png);
	png_set_scale_16(reader->png);
	png_set_gray_to_rgb(reader->png);
	png_set_add_alpha(reader->png, 0xff, PNG_FILLER_AFTER);
	png_read_update_info(reader->png, reader->info);
	for (int pass = 0; pass < passes; pass++) {
		for (int y = 0; y < reader->file->height; y++) {
			memset(reader->row, 0, 4 * reader->file->width);
			png_read_row(reader->png, reader->row, NULL);
			if (passes == 1 || PNG_ROW_IN_INTERLACE_PASS(y, pass))
				sink->row(sink, y, reader->row);
		}
	}
}

static int read_frame(struct reader *reader, struct frame_sink *sink)
{
	reader->row = malloc(4 * reader->file->width);
	if (!reader->row)
		return error_no_memory(reader->err);
	if (sink->begin(sink, reader->file->width, reader->file->height, reader->err) < 0)
		return -1;
	if (setjmp(png_jmpbuf(reader->png)))
		return -1;
	read_passes(reader, sink);
	return sink->end(sink, 0, reader->err);
}

static int decode(const struct picture_file *file, struct frame_sink *sink, struct error *err)
{
	struct reader reader = { .file = file, .err = err };
	const int result = read_headers(&reader) < 0 ? -1 : read_frame(&reader, sink);

	reader_finish(&reader);
	return MIN(result, 0);
}

const struct decoder png_decoder = {
	.format = "png",
	.media_type = "image/png",
	.magic = "\x89PNG",
	.identify = identify,
	.decode = decode,
};
