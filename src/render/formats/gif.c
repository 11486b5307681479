// SPDX-License-Identifier: MIT
/* GIF through giflib, a frame at a time, composed as web browsers do it. */
#include <stdlib.h>
#include <string.h>

#include <gif_lib.h>

#include "render/formats/decoder.h"
#include "render/sprite.h"

struct reader {
	const struct picture_file *file;
	size_t offset;
	GifFileType *gif;
	GraphicsControlBlock control; /* of the current frame */
	struct rect area;	      /* likewise */
	struct sprite canvas, saved;
	GifPixelType *row;
	struct error *err;
};

static int on_read(GifFileType *gif, GifByteType *to, int wanted)
{
	struct reader *reader = gif->UserData;
	const size_t size = MIN((size_t)wanted, reader->file->size - reader->offset);

	memcpy(to, reader->file->bytes + reader->offset, size);
	reader->offset += size;
	return size;
}

static int fail_with(const struct reader *reader, int code)
{
	return decoder_damaged(reader->file, GifErrorString(code) ?: "no pixels", reader->err);
}

static int fail(const struct reader *reader)
{
	return fail_with(reader, reader->gif->Error);
}

static int reader_open(struct reader *reader)
{
	int code = 0;

	reader->gif = DGifOpen(reader, on_read, &code);
	return reader->gif ? 0 : fail_with(reader, code ?: D_GIF_ERR_NO_SCRN_DSCR);
}

static void reader_finish(struct reader *reader)
{
	DGifCloseFile(reader->gif, NULL);
	sprite_finish(&reader->canvas);
	sprite_finish(&reader->saved);
	free(reader->row);
}

static int read_extension(struct reader *reader)
{
	GifByteType *block;
	int code;

	if (!DGifGetExtension(reader->gif, &code, &block))
		return fail(reader);
	if (code == GRAPHICS_EXT_FUNC_CODE && block)
		DGifExtensionToGCB(block[0], block + 1, &reader->control);
	while (block)
		if (!DGifGetExtensionNext(reader->gif, &block))
			return fail(reader);
	return 0;
}

/* Reads up to the next frame's pixels. Returns 1, or 0 at the end, where some lack the trailer. */
static int next_frame(struct reader *reader)
{
	const GifImageDesc *frame = &reader->gif->Image;
	GifRecordType type = UNDEFINED_RECORD_TYPE;

	reader->control = (GraphicsControlBlock){ .TransparentColor = NO_TRANSPARENT_COLOR };
	while (type != IMAGE_DESC_RECORD_TYPE) {
		if (reader->offset == reader->file->size || type == TERMINATE_RECORD_TYPE)
			return 0;
		if (!DGifGetRecordType(reader->gif, &type))
			return fail(reader);
		if (type == EXTENSION_RECORD_TYPE && read_extension(reader) < 0)
			return -1;
	}
	if (!DGifGetImageDesc(reader->gif))
		return fail(reader);
	reader->area = (struct rect){ frame->Left, frame->Top, frame->Width, frame->Height };
	return 1;
}

static int skip_pixels(const struct reader *reader)
{
	GifByteType *block;

	do {
		if (!DGifGetCodeNext(reader->gif, &block))
			return fail(reader);
	} while (block);
	return 0;
}

static int count_frames(struct reader *reader, struct picture_file *file)
{
	file->width = reader->gif->SWidth;
	file->height = reader->gif->SHeight;
	for (file->frames = 0; file->frames <= PICTURE_MAX_FRAMES; file->frames++) {
		const int found = next_frame(reader);

		if (found <= 0)
			return found;
		/* Some writers declare too small a screen. */
		file->width = MAX(file->width, reader->area.width);
		file->height = MAX(file->height, reader->area.height);
		if (skip_pixels(reader) < 0)
			return -1;
	}
	return 0;
}

static int identify(struct picture_file *file, struct error *err)
{
	struct reader reader = { .file = file, .err = err };
	const int result = reader_open(&reader) < 0 ? -1 : count_frames(&reader, file);

	reader_finish(&reader);
	return result < 0 ? -1 : decoder_check_canvas(file, err);
}

static int paint_row(struct reader *reader, const ColorMapObject *palette, int y)
{
	const struct rect area = reader->area;
	const int count = y < reader->canvas.height ? reader->canvas.width - area.x : 0;

	if (!DGifGetLine(reader->gif, reader->row, area.width))
		return fail(reader);
	for (int x = 0; x < MIN(area.width, count); x++) {
		const int index = reader->row[x];
		uint8_t *pixel = sprite_pixel(&reader->canvas, area.x + x, y);

		if (index == reader->control.TransparentColor || index >= palette->ColorCount)
			continue;
		memcpy(pixel, &palette->Colors[index], 3);
		pixel[3] = 255;
	}
	return 0;
}

static int paint_frame(struct reader *reader)
{
	static const struct pass {
		int first, step;
	} plain[] = { { 0, 1 }, { 0, 0 } },
	  woven[] = { { 0, 8 }, { 4, 8 }, { 2, 4 }, { 1, 2 }, { 0, 0 } };
	const GifFileType *gif = reader->gif;
	const ColorMapObject *palette = gif->Image.ColorMap ?: gif->SColorMap;

	if (!palette)
		return fail_with(reader, D_GIF_ERR_NO_COLOR_MAP);
	if (rect_is_empty(reader->area))
		return skip_pixels(reader);
	for (const struct pass *pass = gif->Image.Interlace ? woven : plain; pass->step; pass++)
		for (int y = pass->first; y < reader->area.height; y += pass->step)
			if (paint_row(reader, palette, reader->area.y + y) < 0)
				return -1;
	return 0;
}

/* "Background" means transparent, whatever colour the file names for it. */
static void dispose(struct reader *reader)
{
	const struct sprite *canvas = &reader->canvas;
	const struct rect area =
		rect_intersect(reader->area, (struct rect){ 0, 0, canvas->width, canvas->height });

	if (reader->control.DisposalMode == DISPOSE_PREVIOUS)
		memcpy(canvas->pixels, reader->saved.pixels, sprite_bytes(canvas));
	if (reader->control.DisposalMode == DISPOSE_BACKGROUND)
		for (int y = area.y; y < area.y + area.height; y++)
			memset(sprite_pixel(canvas, area.x, y), 0, 4 * area.width);
}

static int play(struct reader *reader, struct frame_sink *sink)
{
	const int width = reader->file->width, height = reader->file->height;
	struct sprite *canvas = &reader->canvas;
	int more;

	reader->row = malloc(width);
	if (!reader->row || sprite_init(canvas, width, height, SPRITE_RGBA, reader->err) < 0 ||
	    sprite_init(&reader->saved, width, height, SPRITE_RGBA, reader->err) < 0)
		return error_no_memory(reader->err);
	while ((more = next_frame(reader)) > 0) {
		if (reader->control.DisposalMode == DISPOSE_PREVIOUS)
			memcpy(reader->saved.pixels, canvas->pixels, sprite_bytes(canvas));
		if (paint_frame(reader) < 0)
			return -1;
		more = decoder_emit(sink, canvas->pixels, width, height,
				    10 * reader->control.DelayTime, reader->err);
		if (more <= 0)
			break;
		dispose(reader);
	}
	return more;
}

static int decode(const struct picture_file *file, struct frame_sink *sink, struct error *err)
{
	struct reader reader = { .file = file, .err = err };
	const int result = reader_open(&reader) < 0 ? -1 : play(&reader, sink);

	reader_finish(&reader);
	return result;
}

const struct decoder gif_decoder = {
	.format = "gif",
	.media_type = "image/gif",
	.magic = "GIF8?a",
	.identify = identify,
	.decode = decode,
};
