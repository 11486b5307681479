/* SPDX-License-Identifier: MIT */
/*
 * Resizing in linear light. Each new pixel is the mean of the area that it covers, so enlarging by
 * a whole number only repeats pixels. The source comes a row at a time, and is never held.
 */
#pragma once

#include "render/sprite.h"

/* A picture is scaled to @width by @height, and then cut down to @window. */
struct framing {
	int width, height;
	struct rect window;
};

struct scaler;

struct scaler *scaler_create(int from_width, int from_height, const struct framing *framing,
			     struct error *err);
void scaler_destroy(struct scaler *scaler);

/* Rows may come in any order, and in parts that are transparent elsewhere. */
void scaler_add_row(struct scaler *scaler, int y, const uint8_t *rgba);
/* Makes @sprite from the rows so far, and starts afresh. */
int scaler_take(struct scaler *scaler, struct sprite *sprite, struct error *err);
