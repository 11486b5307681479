// SPDX-License-Identifier: MIT
#include "render/text/sheet.h"

#include <stdlib.h>

#include <unilbrk.h>

enum {
	LANDMARK = 6, /* so many glyphs in a row are known again in a changed text */
	MAX_DRIFT = 512,
};

/* A piece in its place. Marks are in order of line, and then of @cell_x. */
struct mark {
	const struct sprite *sprite;
	int cell_x;
	int16_t x, y; /* from there, and from the top of the line */
	uint32_t code;
	struct rgb color;
	uint8_t audience;
};

struct line {
	int start, end; /* characters */
	int x, width;
	int first_mark;
};

struct sheet {
	struct sheet_metrics metrics;
	struct glyphs *glyphs;
	struct line *lines; /* and one more, for where the marks end */
	struct mark *marks;
	int reach; /* no ink lies further from its cell's left edge */
};

struct layout {
	struct sheet *sheet;
	const struct galley_request *request;
	const struct prose *prose;
	struct galley galley;
	enum flow flow;
	int width;
	int baseline;
};

static bool is_space(uint32_t code)
{
	return code == ' ' || code == 0x3000;
}

/* The last column of a cell is the gap before the next, unless it has ink. */
static int cell_width(const struct galley *galley, const struct cell *cell)
{
	int width = cell->advance - 1;

	for (const struct piece *piece = galley->pieces + cell->first;
	     piece < galley->pieces + cell->first + cell->count; piece++)
		width = MAX(width, piece->x + piece->glyph->sprite.width);
	return width;
}

/* Where the line from @start ends, if it may run until @stop. */
static int line_end(const struct layout *layout, int start, int stop)
{
	const struct prose *prose = layout->prose;
	int x = 0, last_break = start;

	if (layout->flow == FLOW_STACKED)
		return start < stop ? prose_cluster_end(prose, start) : stop;
	for (int i = start; i < stop && layout->flow == FLOW_WRAPPED; i++) {
		const struct cell *cell = &layout->galley.cells[i];

		if (prose->breaks[i] == UC_BREAK_POSSIBLE && prose->starts_cluster[i])
			last_break = i;
		if (i > start && cell->count && prose->starts_cluster[i] &&
		    x + cell_width(&layout->galley, cell) > layout->width) {
			layout->sheet->metrics.split_word |= last_break == start;
			return last_break > start ? last_break : i;
		}
		x += cell->advance;
	}
	return stop;
}

static int paragraph_end(const struct layout *layout, int at)
{
	const struct prose *prose = layout->prose;

	while (at < prose->count && (prose->codes[at] != '\n' || layout->flow == FLOW_ONE_LINE))
		at++;
	return at;
}

static int break_lines(const struct layout *layout, struct error *err)
{
	const struct prose *prose = layout->prose;
	const bool adds_breaks = layout->flow >= FLOW_WRAPPED;
	struct sheet *sheet = layout->sheet;

	sheet->lines =
		calloc((adds_breaks ? prose->count : prose->paragraphs) + 1, sizeof(*sheet->lines));
	if (!sheet->lines)
		return error_no_memory(err);
	for (int start = 0; start < prose->count; start++) {
		const int stop = paragraph_end(layout, start);

		do {
			struct line *line = &sheet->lines[sheet->metrics.lines++];

			line->start = start;
			line->end = start = line_end(layout, start, stop);
			while (adds_breaks && line->end > line->start &&
			       is_space(prose->codes[line->end - 1]))
				line->end--;
		} while (start < stop);
	}
	return 0;
}

/* A line is as tall as its tallest font, and grows for tall accents if the size leaves room. */
static void measure_height(struct layout *layout)
{
	const struct galley *galley = &layout->galley;
	const struct typeface *tallest = &galley->fonts[0].typeface;
	int rows, above = 0, below = 0;

	for (int i = 0; i < galley->font_count; i++) {
		const struct galley_font *font = &galley->fonts[i];

		if (font->typeface.ascent + font->typeface.descent >
		    tallest->ascent + tallest->descent)
			tallest = &font->typeface;
		above = MAX(above, font->above);
		below = MAX(below, font->below);
	}
	rows = tallest->ascent + tallest->descent;
	rows = MAX(rows, MIN(above + below, layout->request->size));
	layout->baseline = MAX(tallest->ascent, MIN(above, rows - below));
	layout->sheet->metrics.line_height = rows;
	layout->sheet->metrics.ink_top = rows;
}

/* What would stick out of the line is moved in: with all of its font if that helps, else alone. */
static int piece_y(const struct layout *layout, const struct piece *piece)
{
	const struct galley_font *font = &layout->galley.fonts[piece->font];
	const int height = layout->sheet->metrics.line_height;
	const int wanted = MIN(MAX(layout->baseline, font->above), height - font->below);
	const int baseline = MAX(wanted, layout->baseline - 1 - height / 8);

	return MAX(baseline + piece->y, 0);
}

static void place_cell(const struct layout *layout, int index, int x, struct mark *mark)
{
	const struct cell *cell = &layout->galley.cells[index];
	const struct span span = look_span(layout->request->look, layout->prose->spans[index]);
	struct sheet *sheet = layout->sheet;

	for (int i = 0; i < cell->count; i++) {
		const struct piece *piece = &layout->galley.pieces[cell->first + i];
		const struct sprite *sprite = &piece->glyph->sprite;
		const int y = piece_y(layout, piece);

		mark[i] = (struct mark){
			sprite,		x, piece->x, y, layout->prose->codes[index], span.color,
			piece->audience
		};
		sheet->reach = MAX(sheet->reach, MAX(-piece->x, piece->x + sprite->width));
		sheet->metrics.ink_top = MIN(sheet->metrics.ink_top, y);
		sheet->metrics.ink_bottom = MAX(sheet->metrics.ink_bottom, y + sprite->height);
	}
}

/* A stacked letter is centred by its ink. Other lines only take in what hangs out on the left. */
static void fit_to_ink(const struct layout *layout, struct line *line)
{
	struct mark *first = layout->sheet->marks + line[0].first_mark;
	struct mark *end = layout->sheet->marks + line[1].first_mark;
	const bool tight = layout->flow == FLOW_STACKED && first < end;
	int left = tight ? line->width : 0, right = tight ? 0 : line->width;

	for (const struct mark *mark = first; mark < end; mark++) {
		left = MIN(left, mark->cell_x + mark->x);
		right = MAX(right, mark->cell_x + mark->x + mark->sprite->width);
	}
	for (struct mark *mark = first; mark < end; mark++)
		mark->cell_x -= left;
	line->width = right - left;
}

static void place_line(const struct layout *layout, struct line *line, const FriBidiStrIndex *order)
{
	int x = 0, count = line->first_mark;

	for (int i = line->start; i < line->end; i++) {
		const struct cell *cell = &layout->galley.cells[order[i]];

		place_cell(layout, order[i], x, layout->sheet->marks + count);
		count += cell->count;
		x += MAX(cell->advance, 0);
	}
	line[1].first_mark = count;
	line->width = MAX(x - 1, 0);
	fit_to_ink(layout, line);
}

static int place_lines(const struct layout *layout, struct error *err)
{
	struct sheet *sheet = layout->sheet;
	struct line *end = sheet->lines + sheet->metrics.lines;
	FriBidiStrIndex *order = calloc(layout->prose->count, sizeof(*order));
	int result = 0;

	sheet->marks = calloc(layout->galley.piece_count + 1, sizeof(*sheet->marks));
	if (!order || !sheet->marks)
		result = error_no_memory(err);
	for (struct line *line = sheet->lines; line < end && result == 0; line++) {
		result = prose_order_line(layout->prose, line->start, line->end, order, err);
		place_line(layout, line, order);
		sheet->metrics.width = MAX(sheet->metrics.width, line->width);
	}
	for (struct line *line = sheet->lines; line < end; line++)
		line->x = align_offset(layout->request->look->align,
				       sheet->metrics.width - line->width);
	free(order);
	return result;
}

static int lay_out(struct layout *layout, struct error *err)
{
	if (galley_init(&layout->galley, layout->request, err) < 0 || break_lines(layout, err) < 0)
		return -1;
	measure_height(layout);
	if (place_lines(layout, err) < 0)
		return -1;
	layout->sheet->glyphs = layout->galley.glyphs;
	layout->galley.glyphs = NULL;
	return 0;
}

struct sheet *sheet_create(const struct galley_request *request, enum flow flow, int width,
			   struct error *err)
{
	struct layout layout = {
		.sheet = calloc(1, sizeof(*layout.sheet)),
		.request = request,
		.prose = request->prose,
		.flow = flow,
		.width = width,
	};
	const int result = layout.sheet ? lay_out(&layout, err) : error_no_memory(err);

	galley_finish(&layout.galley);
	if (result < 0) {
		sheet_destroy(layout.sheet);
		return NULL;
	}
	return layout.sheet;
}

void sheet_destroy(struct sheet *sheet)
{
	if (!sheet)
		return;
	glyphs_destroy(sheet->glyphs);
	free(sheet->lines);
	free(sheet->marks);
	free(sheet);
}

const struct sheet_metrics *sheet_metrics(const struct sheet *sheet)
{
	return &sheet->metrics;
}

/* The first of a line's marks whose cell starts at @x or after it. */
static int mark_at(const struct sheet *sheet, const struct line *line, int x)
{
	int low = line[0].first_mark, high = line[1].first_mark;

	while (low < high) {
		const int middle = low + (high - low) / 2;

		if (line->x + sheet->marks[middle].cell_x < x)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

static void draw_line(const struct sheet *sheet, const struct sheet_pen *pen, int index,
		      struct image *view)
{
	const struct line *line = &sheet->lines[index];
	const int x = pen->x + line->x, y = pen->y + index * sheet->metrics.line_height;
	const int end = mark_at(sheet, line, view->width - pen->x + sheet->reach);
	const enum audience absent = shades_are_colorful(pen->shades) ? FOR_PLAIN : FOR_COLOR;

	for (int i = mark_at(sheet, line, -pen->x - sheet->reach); i < end; i++) {
		const struct mark *mark = &sheet->marks[i];

		if (mark->audience != absent)
			sprite_draw(mark->sprite, view, x + mark->cell_x + mark->x, y + mark->y,
				    legible_ink(pen->shades, mark->color, pen->background),
				    !shades_are_smooth(pen->shades));
	}
}

void sheet_draw(const struct sheet *sheet, const struct sheet_pen *pen, struct image *view)
{
	const int height = sheet->metrics.line_height;
	const int end = MIN(pen->end_line, (view->height - pen->y) / height + 1);

	for (int i = MAX(pen->first_line, -pen->y / height - 1); i < end; i++)
		draw_line(sheet, pen, i, view);
}

static int mark_count(const struct sheet *sheet)
{
	return sheet->lines[sheet->metrics.lines].first_mark;
}

size_t sheet_bytes(const struct sheet *sheet)
{
	return glyphs_bytes(sheet->glyphs) + mark_count(sheet) * sizeof(*sheet->marks) +
	       sheet->metrics.lines * sizeof(*sheet->lines);
}

/* How far the mark at @index lies from the edge that leads in @direction. */
static int mark_distance(const struct sheet *sheet, int index, enum direction direction)
{
	int line = 0, x;

	while (sheet->lines[line + 1].first_mark <= index)
		line++;
	if (direction == DIRECTION_DOWN)
		line = sheet->metrics.lines - 1 - line;
	if (direction_is_vertical(direction))
		return line * sheet->metrics.line_height;
	x = sheet->lines[line].x + sheet->marks[index].cell_x;
	return direction == DIRECTION_LEFT ? x : sheet->metrics.width - x;
}

/* The opposite: the first mark beyond @distance, which may be out of range. */
static int mark_beyond(const struct sheet *sheet, int distance, enum direction direction)
{
	const int lines = sheet->metrics.lines;
	const int passed = MIN(distance / sheet->metrics.line_height, lines);

	switch (direction) {
	case DIRECTION_UP:
		return sheet->lines[passed].first_mark;
	case DIRECTION_DOWN:
		return sheet->lines[lines - passed].first_mark - 1;
	case DIRECTION_RIGHT:
		return mark_at(sheet, sheet->lines, sheet->metrics.width - distance) - 1;
	default:
		return mark_at(sheet, sheet->lines, distance);
	}
}

static bool same_landmark(const struct sheet *sheet, int index, const struct sheet *old,
			  int old_index, int step)
{
	for (int i = 0; i < LANDMARK && old_index >= 0 && old_index < mark_count(old); i++) {
		if (index < 0 || index >= mark_count(sheet) ||
		    sheet->marks[index].code != old->marks[old_index].code)
			return false;
		index += step;
		old_index += step;
	}
	return true;
}

int sheet_drift(const struct sheet *sheet, const struct sheet *old, enum direction direction,
		int distance)
{
	const int step = direction == DIRECTION_LEFT || direction == DIRECTION_UP ? 1 : -1;
	const int old_index = mark_beyond(old, distance, direction);
	const int unmoved = old_index + (step > 0 ? 0 : mark_count(sheet) - mark_count(old));

	if (old_index < 0 || old_index >= mark_count(old))
		return 0;
	for (int i = 0; i < 2 * MAX_DRIFT; i++) {
		const int index = unmoved + (i % 2 ? (i + 1) / 2 : -i / 2);

		if (same_landmark(sheet, index, old, old_index, step))
			return mark_distance(sheet, index, direction) -
			       mark_distance(old, old_index, direction);
	}
	return 0;
}
