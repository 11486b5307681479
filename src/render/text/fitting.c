// SPDX-License-Identifier: MIT
#include "render/text/fitting.h"

#include <math.h>

#include "render/text/fallback.h"

enum {
	SMALLEST_ROWS = 6, /* of the smallest font, for when all else fails */
	LEGIBLE_ROWS = 7,
	BODY_ROWS = 16,	   /* text that is read as a paragraph need be no larger */
	COLUMN_WIDTH = 16, /* a tall stage no wider than this takes a letter a line */
};

enum goal {
	GOAL_ALL_IN_VIEW,
	GOAL_WHOLE_WORDS,
};

struct fitter {
	struct galley_request request;
	const struct look *look;
	const struct prose *prose;
	int width, height;
	struct sheet *sheet; /* the best so far */
	struct error *err;
};

static void keep(struct fitter *fitter, struct sheet *sheet)
{
	sheet_destroy(fitter->sheet);
	fitter->sheet = sheet;
}

static struct sheet *set_at(struct fitter *fitter, enum flow flow, int size)
{
	fitter->request.size = fitter->look->size ?: CLAMP(size, LOOK_MIN_SIZE, LOOK_MAX_SIZE);
	return sheet_create(&fitter->request, flow, fitter->width, fitter->err);
}

/* Takes this size, whether it fits or not. */
static int settle_for(struct fitter *fitter, enum flow flow, int size)
{
	keep(fitter, set_at(fitter, flow, size));
	return fitter->sheet ? 0 : -1;
}

static bool meets(const struct fitter *fitter, const struct sheet *sheet, enum goal goal)
{
	const struct sheet_metrics *metrics = sheet_metrics(sheet);

	if (metrics->width > fitter->width || (metrics->split_word && !fitter->look->size))
		return false;
	/* One line that is too tall would gain nothing by moving. */
	return goal == GOAL_WHOLE_WORDS || metrics->lines == 1 ||
	       metrics->lines * metrics->line_height <= fitter->height;
}

/* Keeps the largest size from @low to @high that meets @goal. Returns 1, or 0 if none does. */
static int search(struct fitter *fitter, enum flow flow, enum goal goal, int low, int high)
{
	int found = 0;

	if (fitter->look->size)
		low = high = fitter->look->size;
	low = MIN(low, high);
	/* The largest often fits, and long text fails even at the smallest: try those first. */
	for (int size = high, tries = 0; low <= high; size = tries++ ? (low + high + 1) / 2 : low) {
		struct sheet *sheet = set_at(fitter, flow, size);

		if (!sheet)
			return -1;
		if (meets(fitter, sheet, goal)) {
			keep(fitter, sheet);
			found = 1;
			low = size + 1;
		} else {
			sheet_destroy(sheet);
			high = size - 1;
		}
	}
	return found;
}

static bool is_column(const struct fitter *fitter)
{
	return fitter->width <= COLUMN_WIDTH && fitter->height >= 2 * fitter->width;
}

/* The least size at which the text has its glyphs, if @rows are enough for Latin. */
static int least_size(const struct fitter *fitter, int rows)
{
	if (fitter->prose->intricate && fitter->width > INTRICATE_ROWS)
		rows = INTRICATE_ROWS;
	return MIN(rows, fitter->height);
}

static int line_room(const struct fitter *fitter)
{
	return fitter->height / fitter->prose->paragraphs;
}

static bool lines_fit(const struct fitter *fitter)
{
	return fitter->prose->paragraphs == 1 ||
	       line_room(fitter) >= (fitter->look->size ?: least_size(fitter, LEGIBLE_ROWS));
}

/* The flow of text that must keep within the width. */
static enum flow narrow_flow(const struct fitter *fitter)
{
	if (fitter->look->wrap == WRAP_NONE)
		return FLOW_AS_WRITTEN;
	return is_column(fitter) && fitter->look->wrap == WRAP_AUTO ? FLOW_STACKED : FLOW_WRAPPED;
}

/* Looks for a size of @low or more that shows all at once. */
static int try_standing(struct fitter *fitter, enum flow flow, int low)
{
	const int clusters = fitter->prose->clusters;
	/* Not even an "i" takes less than an eighth of a square. */
	const int by_area = sqrt(8.0 * fitter->width * fitter->height / clusters);
	const int high = flow == FLOW_STACKED ? 2 * fitter->width : line_room(fitter);

	/* Spare the work where even the narrowest glyphs are too many. */
	if (!lines_fit(fitter) ||
	    clusters > fitter->width * DIV_ROUND_UP(fitter->height, LOOK_MIN_SIZE))
		return 0;
	return search(fitter, flow, GOAL_ALL_IN_VIEW, low, MIN(high, MAX(by_area, low)));
}

/* Text shrinks in order to stand, but only while it stays as easy to read as a scroll. */
static int try_standing_large(struct fitter *fitter, enum flow flow)
{
	const int half = flow == FLOW_STACKED ? fitter->width : line_room(fitter) / 2;

	return try_standing(fitter, flow, least_size(fitter, CLAMP(half, LEGIBLE_ROWS, BODY_ROWS)));
}

/* For pages and for scrolling up or down. */
static int set_as_paragraphs(struct fitter *fitter)
{
	const enum flow flow = narrow_flow(fitter);
	const int low = least_size(fitter, LEGIBLE_ROWS);
	const int body =
		MIN(MAX(BODY_ROWS, MIN(fitter->height, fitter->width / 2) / 3), fitter->height);
	const int found = search(fitter, flow, GOAL_WHOLE_WORDS, low,
				 flow == FLOW_STACKED ? 2 * fitter->width : body);

	return found ? MIN(found, 0) : settle_for(fitter, flow, low);
}

/* For scrolling sideways: as tall as may be, while a few letters are in view at once. */
static int set_as_ribbon(struct fitter *fitter)
{
	const bool stacks = lines_fit(fitter);

	return settle_for(fitter, stacks ? FLOW_AS_WRITTEN : FLOW_ONE_LINE,
			  MIN(stacks ? line_room(fitter) : fitter->height,
			      MAX(fitter->width / 2, BODY_ROWS)));
}

static enum direction scroll_direction(const struct fitter *fitter)
{
	const struct look *look = fitter->look;

	if (look->direction != DIRECTION_AUTO)
		return look->direction;
	if (look->wrap == WRAP_WORD || (look->wrap == WRAP_AUTO && is_column(fitter)) ||
	    (!lines_fit(fitter) && look->wrap == WRAP_AUTO && look->effect != EFFECT_TICKER))
		return DIRECTION_UP;
	return fitter->prose->right_to_left ? DIRECTION_RIGHT : DIRECTION_LEFT;
}

static int fit_static(struct fitter *fitter)
{
	const int low = least_size(fitter, SMALLEST_ROWS);
	const int found = try_standing(fitter, narrow_flow(fitter), low);

	if (found)
		return MIN(found, 0);
	return settle_for(fitter, narrow_flow(fitter), least_size(fitter, LEGIBLE_ROWS));
}

/* Returns the motion. */
static int fit(struct fitter *fitter, enum direction direction)
{
	const enum effect effect = fitter->look->effect;
	const bool narrow =
		effect == EFFECT_PAGE || fitter->look->wrap == WRAP_WORD || is_column(fitter);
	int stands = 0;

	if (effect == EFFECT_STATIC)
		return fit_static(fitter) < 0 ? -1 : MOTION_STAND;
	if (effect != EFFECT_SCROLL && effect != EFFECT_TICKER)
		stands = try_standing_large(fitter, narrow ? narrow_flow(fitter) : FLOW_AS_WRITTEN);
	if (stands)
		return stands < 0 ? -1 : MOTION_STAND;
	if (effect == EFFECT_PAGE)
		return set_as_paragraphs(fitter) < 0 ? -1 : MOTION_PAGE;
	if (direction_is_vertical(direction))
		return set_as_paragraphs(fitter) < 0 ? -1 : MOTION_SCROLL;
	return set_as_ribbon(fitter) < 0 ? -1 : MOTION_SCROLL;
}

int fit_text(const struct galley_request *request, int width, int height, struct fitting *fitting,
	     struct error *err)
{
	struct fitter fitter = {
		.request = *request,
		.look = request->look,
		.prose = request->prose,
		.width = width,
		.height = height,
		.err = err,
	};
	const enum direction direction = scroll_direction(&fitter);
	int motion;

	fonts_lock(request->fonts);
	motion = fit(&fitter, direction);
	fonts_unlock(request->fonts);
	if (motion < 0) {
		sheet_destroy(fitter.sheet);
		return -1;
	}
	*fitting = (struct fitting){ fitter.sheet, motion, direction };
	return 0;
}
