/* SPDX-License-Identifier: MIT */
/* A picture format is one file in this folder, and one row of the table in decoder.c. */
#pragma once

#include "render/picture.h"

struct picture_file {
	const uint8_t *bytes;
	size_t size;
	const struct decoder *decoder;
	int width, height; /* as stored */
	int frames;
	int orientation; /* as in EXIF: 1 is upright, and from 5 to 8 the sides are swapped */
};

/* Where frames go. Each is begin(), its rows as for scaler_add_row(), and end(). */
struct frame_sink {
	int least_width, least_height; /* a decoder may shrink a huge picture, down to this */
	int (*begin)(struct frame_sink *sink, int width, int height, struct error *err);
	void (*row)(struct frame_sink *sink, int y, const uint8_t *rgba);
	/* Returns 1 for the next frame, 0 if it has had enough, or -1. */
	int (*end)(struct frame_sink *sink, int delay_ms, struct error *err);
};

struct decoder {
	const char *format, *media_type;
	const char *magic; /* how a file begins; "?" is any byte */
	bool photographic;
	/* Fills in the size and, where they are not 1, the frames and the orientation. */
	int (*identify)(struct picture_file *file, struct error *err);
	int (*decode)(const struct picture_file *file, struct frame_sink *sink, struct error *err);
};

extern const struct decoder png_decoder, jpeg_decoder, gif_decoder, webp_decoder;

/* Finds the decoder, reads the headers and checks the limits. @file borrows @bytes. */
int decoder_open(struct picture_file *file, const void *bytes, size_t size, struct error *err);

/* The rest is for decoders. */

/* Sets and returns the error for a file that is not whole. */
int decoder_damaged(const struct picture_file *file, const char *cause, struct error *err);
/* For a format that is decoded on a canvas of its full size. */
int decoder_check_canvas(const struct picture_file *file, struct error *err);
/* By how much to shrink while decoding: 1, 2, 4 or 8. */
int decoder_shrink(const struct picture_file *file, const struct frame_sink *sink);
/* Hands over a whole frame, and returns what end() does. */
int decoder_emit(struct frame_sink *sink, const uint8_t *rgba, int width, int height, int delay_ms,
		 struct error *err);
/* Takes @file's orientation from EXIF data, with or without its "Exif" header. */
void decoder_read_exif(struct picture_file *file, const uint8_t *exif, size_t size);
