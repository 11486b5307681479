/* SPDX-License-Identifier: MIT */
/* Text set in lines. Drawing it looks only at the glyphs in view, however many there are. */
#pragma once

#include "render/text/galley.h"

enum flow {
	FLOW_AS_WRITTEN,
	FLOW_ONE_LINE, /* line breaks become gaps */
	FLOW_WRAPPED,
	FLOW_STACKED, /* a cluster a line */
};

struct sheet_metrics {
	int width;
	int lines, line_height;
	int ink_top, ink_bottom; /* within a line */
	bool split_word;	 /* one was too long for a line */
};

struct sheet;

/* The prose is not empty. @width is where to wrap. */
struct sheet *sheet_create(const struct galley_request *request, enum flow flow, int width,
			   struct error *err);
void sheet_destroy(struct sheet *sheet);

const struct sheet_metrics *sheet_metrics(const struct sheet *sheet);
size_t sheet_bytes(const struct sheet *sheet);

struct sheet_pen {
	int x, y; /* of the sheet's top left */
	int first_line, end_line;
	struct shades shades;
	struct rgb background;
};

void sheet_draw(const struct sheet *sheet, const struct sheet_pen *pen, struct image *view);

/*
 * Takes the glyphs that lie @distance from the edge that leads in @direction on @old, and returns
 * how much further from that edge they are on @sheet; or 0 if they are gone.
 */
int sheet_drift(const struct sheet *sheet, const struct sheet *old, enum direction direction,
		int distance);
