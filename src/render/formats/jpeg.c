// SPDX-License-Identifier: MIT
/* JPEG through libjpeg-turbo, whose errors have to leave by longjmp(). */
#include <setjmp.h>
#include <stdio.h>
#include <string.h>

#include <jpeglib.h>

#include <jerror.h>

#include "render/formats/decoder.h"
#include "render/sprite.h"

enum {
	MAX_SCANS = 100, /* cameras write about ten, and each costs a pass over the picture */
};

struct reader {
	struct jpeg_decompress_struct jpeg;
	struct jpeg_error_mgr errors;
	struct jpeg_progress_mgr progress;
	jmp_buf escape;
	const struct picture_file *file;
	struct error *err;
};

static void fail(struct reader *reader, const char *cause)
{
	decoder_damaged(reader->file, cause, reader->err);
	longjmp(reader->escape, 1);
}

static void on_error(j_common_ptr jpeg)
{
	char message[JMSG_LENGTH_MAX];

	jpeg->err->format_message(jpeg, message);
	fail(jpeg->client_data, message);
}

/* Many good files earn warnings. After these two, libjpeg makes pixels up. */
static void on_message(j_common_ptr jpeg, int level)
{
	if (jpeg->err->msg_code == JWRN_JPEG_EOF || jpeg->err->msg_code == JWRN_HIT_MARKER)
		on_error(jpeg);
}

static void on_progress(j_common_ptr jpeg)
{
	struct reader *reader = jpeg->client_data;

	if (reader->jpeg.input_scan_number > MAX_SCANS)
		fail(reader, "it has too many scans");
}

static int read_headers(struct reader *reader)
{
	reader->jpeg.client_data = reader;
	reader->jpeg.err = jpeg_std_error(&reader->errors);
	reader->errors.error_exit = on_error;
	reader->errors.emit_message = on_message;
	reader->progress.progress_monitor = on_progress;
	if (setjmp(reader->escape))
		return -1;
	jpeg_create_decompress(&reader->jpeg);
	reader->jpeg.progress = &reader->progress;
	jpeg_mem_src(&reader->jpeg, reader->file->bytes, reader->file->size);
	jpeg_save_markers(&reader->jpeg, JPEG_APP0 + 1, 0xffff);
	jpeg_read_header(&reader->jpeg, TRUE);
	return 0;
}

static int identify(struct picture_file *file, struct error *err)
{
	struct reader reader = { .file = file, .err = err };
	const int result = read_headers(&reader);

	if (result == 0) {
		file->width = reader.jpeg.image_width;
		file->height = reader.jpeg.image_height;
		for (jpeg_saved_marker_ptr at = reader.jpeg.marker_list; at; at = at->next)
			if (at->data_length > 4 && memcmp(at->data, "Exif", 4) == 0)
				decoder_read_exif(file, at->data, at->data_length);
	}
	jpeg_destroy_decompress(&reader.jpeg);
	return result;
}

/* Files with Adobe's marker store the paper that each ink leaves, and others the ink. */
static void cmyk_to_rgba(uint8_t *pixel, int count, bool adobe)
{
	const uint8_t flip = adobe ? 0 : 0xff;

	for (; count--; pixel += 4) {
		for (int channel = 0; channel < 3; channel++)
			pixel[channel] = mix(0, pixel[channel] ^ flip, pixel[3] ^ flip);
		pixel[3] = 255;
	}
}

static int read_rows(struct jpeg_decompress_struct *jpeg, struct frame_sink *sink,
		     struct error *err)
{
	JSAMPARRAY row =
		jpeg->mem->alloc_sarray((j_common_ptr)jpeg, JPOOL_IMAGE, 4 * jpeg->output_width, 1);

	if (sink->begin(sink, jpeg->output_width, jpeg->output_height, err) < 0)
		return -1;
	for (unsigned int y = 0; y < jpeg->output_height; y++) {
		jpeg_read_scanlines(jpeg, row, 1);
		if (jpeg->out_color_space == JCS_CMYK)
			cmyk_to_rgba(*row, jpeg->output_width, jpeg->saw_Adobe_marker);
		sink->row(sink, y, *row);
	}
	return sink->end(sink, 0, err);
}

static int read_frame(struct reader *reader, struct frame_sink *sink)
{
	if (setjmp(reader->escape))
		return -1;
	if (reader->jpeg.out_color_space != JCS_CMYK)
		reader->jpeg.out_color_space = JCS_EXT_RGBA;
	reader->jpeg.scale_num = 1;
	reader->jpeg.scale_denom = decoder_shrink(reader->file, sink);
	jpeg_start_decompress(&reader->jpeg);
	return read_rows(&reader->jpeg, sink, reader->err);
}

static int decode(const struct picture_file *file, struct frame_sink *sink, struct error *err)
{
	struct reader reader = { .file = file, .err = err };
	const int result = read_headers(&reader) < 0 ? -1 : read_frame(&reader, sink);

	jpeg_destroy_decompress(&reader.jpeg);
	return MIN(result, 0);
}

const struct decoder jpeg_decoder = {
	.format = "jpeg",
	.media_type = "image/jpeg",
	.magic = "\xff\xd8\xff",
	.photographic = true,
	.identify = identify,
	.decode = decode,
};
