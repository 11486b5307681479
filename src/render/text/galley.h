/* SPDX-License-Identifier: MIT */
/* Prose as glyphs of one size, each cluster in the first font that has it. No lines yet. */
#pragma once

#include "render/patches.h"
#include "render/text/glyphs.h"
#include "render/text/prose.h"

/* An emoji is set twice over: in colour, and as a drawing for LEDs that have none. */
enum audience {
	FOR_ALL,
	FOR_COLOR,
	FOR_PLAIN,
};

struct piece {
	const struct glyph *glyph;
	int x, y; /* of its top left, from its cell's left and the baseline, downwards */
	int font; /* in the galley's fonts */
	enum audience audience;
};

/* One for a character. Those that do not start a cluster or a ligature are empty. */
struct cell {
	int advance;
	int first, count; /* pieces */
};

struct galley_font {
	struct typeface typeface;
	int above, below; /* how far from the baseline its ink reaches, in this text */
};

struct galley {
	struct glyphs *glyphs;
	struct cell *cells;
	struct piece *pieces;
	int piece_count;
	struct galley_font *fonts; /* the first is the text's own */
	int font_count;
};

struct galley_request {
	struct fonts *fonts; /* locked */
	const struct look *look;
	const struct prose *prose;
	const struct patches *patches;
	int size;
};

/* galley_finish() frees it, after a failure too. */
int galley_init(struct galley *galley, const struct galley_request *request, struct error *err);
void galley_finish(struct galley *galley);
