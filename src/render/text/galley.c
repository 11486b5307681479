// SPDX-License-Identifier: MIT
#include "render/text/galley.h"

#include <stdlib.h>
#include <string.h>

#include <unictype.h>

#include "render/text/fallback.h"

enum {
	/* Below this, soft edges cut hard look worse than glyphs drawn for one bit. */
	CUT_EDGES_ROWS = 28,
	FIGURE_SPACE = 0x2007,
	MAX_CELL_PIECES = 32, /* a heap of accents must not slow down every frame */
};

struct setter {
	struct galley *galley;
	const struct galley_request *request;
	const struct prose *prose;
	struct fallback fallback;
	const char *font_name; /* that the fallback is for */
	int piece_room;
	enum audience audience;
	hb_buffer_t *buffer;
	/* Clusters that wait to be shaped together. */
	int run_start, run_end, run_font;
	hb_script_t run_script;
	struct error *err;
};

/* Returns the typeface's number in the galley. */
static int add_font(struct setter *setter, const struct typeface *typeface)
{
	const struct patches *patches = setter->request->patches;
	struct galley *galley = setter->galley;
	struct galley_font *fonts;

	for (int i = 0; i < galley->font_count; i++) {
		const struct typeface *known = &galley->fonts[i].typeface;

		if (known->face == typeface->face && known->ascent == typeface->ascent &&
		    known->descent == typeface->descent && known->trim == typeface->trim)
			return i;
	}
	fonts = reallocarray(galley->fonts, galley->font_count + 1, sizeof(*fonts));
	if (!fonts)
		return error_no_memory(setter->err);
	galley->fonts = fonts;
	fonts[galley->font_count] = (struct galley_font){ .typeface = *typeface };
	fonts[galley->font_count].typeface.smooth =
		patches->any_smooth &&
		(!patches->any_hard || typeface->ascent + typeface->descent >= CUT_EDGES_ROWS);
	return galley->font_count++;
}

static const struct glyph *get_glyph(struct setter *setter, int font, unsigned int id)
{
	return glyphs_get(setter->galley->glyphs, &setter->galley->fonts[font].typeface, id,
			  setter->err);
}

/* Adds to @cell, whose pieces must be the latest. (@x, @y) is the pen. */
static int add_piece(struct setter *setter, struct cell *cell, int font, const struct glyph *glyph,
		     int x, int y)
{
	struct galley *galley = setter->galley;
	struct galley_font *used = &galley->fonts[font];
	const struct piece piece = { glyph, x + glyph->left, y - glyph->top, font,
				     setter->audience };

	if (!glyph->sprite.width || cell->count == MAX_CELL_PIECES)
		return 0;
	if (galley->piece_count == setter->piece_room) {
		struct piece *pieces;

		setter->piece_room = MAX(2 * setter->piece_room, setter->prose->count);
		pieces = reallocarray(galley->pieces, setter->piece_room, sizeof(*pieces));
		if (!pieces)
			return error_no_memory(setter->err);
		galley->pieces = pieces;
	}
	cell->first = galley->piece_count - cell->count++;
	galley->pieces[galley->piece_count++] = piece;
	used->above = MAX(used->above, -piece.y);
	used->below = MAX(used->below, piece.y + glyph->sprite.height);
	return 0;
}

/* Joined letters and drawn lines must touch. */
static bool may_trim(uint32_t code)
{
	return code < 0x600 || (code >= 0x1e00 && code < 0x2190);
}

/* Cuts a glyph to its ink and a gap, and returns where its pen goes. */
static int advance_trimmed(struct cell *cell, const struct typeface *typeface,
			   const struct glyph *glyph, uint32_t code)
{
	const int gap = DIV_ROUND_UP(typeface->ascent, 15), x = cell->advance - glyph->left;

	/* Digits, and the space of their width, stay equal so that a clock stands still. */
	if ((code >= '0' && code <= '9') || code == FIGURE_SPACE) {
		cell->advance += glyph->advance;
		return x + (glyph->advance - gap - glyph->sprite.width) / 2;
	}
	cell->advance += glyph->sprite.width ? glyph->sprite.width + gap : glyph->advance / 2;
	return x;
}

/* In a pixel font. An accent is drawn over the cell of its letter, or back from that cell's end. */
static int set_by_hand(struct setter *setter, struct cell *cell, int font, int start, int end)
{
	const struct typeface typeface = setter->galley->fonts[font].typeface;
	int base_x = 0, base_end = 0;

	for (int i = start; i < end; i++) {
		const uint32_t code = setter->prose->forms[i];
		const unsigned int id = face_glyph_id(typeface.face, code);
		const struct glyph *glyph;
		int x = cell->advance;

		if (is_invisible(code) || (!id && i > start))
			continue;
		glyph = get_glyph(setter, font, id);
		if (!glyph)
			return -1;
		if (i > start && uc_is_general_category(code, UC_NON_SPACING_MARK)) {
			x = glyph->left < 0 ? base_end : base_x;
		} else if (typeface.trim && id && may_trim(code)) {
			x = advance_trimmed(cell, &typeface, glyph, code);
		} else {
			cell->advance += glyph->advance;
		}
		if (i == start) {
			base_x = x;
			base_end = x + glyph->advance;
		}
		if (add_piece(setter, cell, font, glyph, x, 0) < 0)
			return -1;
	}
	return 0;
}

static int to_pixels(hb_position_t position)
{
	return glyph_distance(((int64_t)position + 32) >> 6);
}

/* By the font's own rules. The glyphs go to @only, or else each to the cell of its cluster. */
static int set_by_rules(struct setter *setter, struct cell *only, int font, int start, int end)
{
	static const hb_feature_t equal_digits = { HB_TAG('t', 'n', 'u', 'm'), 1, 0, -1 };
	const struct prose *prose = setter->prose;
	const hb_glyph_position_t *at;
	const hb_glyph_info_t *info;
	unsigned int count;

	hb_buffer_clear_contents(setter->buffer);
	hb_buffer_set_flags(setter->buffer, HB_BUFFER_FLAG_REMOVE_DEFAULT_IGNORABLES);
	hb_buffer_add_codepoints(setter->buffer, prose->codes, prose->count, start, end - start);
	hb_buffer_set_direction(setter->buffer,
				FRIBIDI_LEVEL_IS_RTL(prose->levels[start]) && !only ?
					HB_DIRECTION_RTL :
					HB_DIRECTION_LTR);
	hb_buffer_guess_segment_properties(setter->buffer);
	hb_shape(typeface_shaper(&setter->galley->fonts[font].typeface), setter->buffer,
		 &equal_digits, 1);
	info = hb_buffer_get_glyph_infos(setter->buffer, &count);
	at = hb_buffer_get_glyph_positions(setter->buffer, NULL);
	for (unsigned int i = 0; i < count; i++) {
		struct cell *cell = only ?: &setter->galley->cells[info[i].cluster];
		const struct glyph *glyph = get_glyph(setter, font, info[i].codepoint);

		if (!glyph ||
		    add_piece(setter, cell, font, glyph, cell->advance + to_pixels(at[i].x_offset),
			      -to_pixels(at[i].y_offset)) < 0)
			return -1;
		if (glyph->sprite.kind == SPRITE_RGBA || !info[i].codepoint)
			cell->advance += glyph->advance;
		else
			cell->advance += to_pixels(at[i].x_advance);
	}
	return 0;
}

static int set_alone(struct setter *setter, struct cell *cell, const struct typeface *typeface,
		     int start, int end)
{
	const int font = add_font(setter, typeface);

	if (font < 0)
		return -1;
	return (typeface->pixel ? set_by_hand : set_by_rules)(setter, cell, font, start, end);
}

static int set_stand_in(struct setter *setter, struct cell *cell)
{
	const int font = add_font(setter, &setter->fallback.own);
	const struct glyph *glyph = font < 0 ? NULL : get_glyph(setter, font, 0);

	if (!glyph)
		return -1;
	cell->advance = glyph->advance;
	return add_piece(setter, cell, font, glyph, 0, 0);
}

static void centre_cell(struct galley *galley, const struct cell *cell, int advance)
{
	for (int i = 0; i < cell->count; i++)
		galley->pieces[cell->first + i].x += (advance - cell->advance) / 2;
}

/* A drawing shows the first person of a family, with no skin tone, and a flag as its letters. */
static int drawn_end(const struct prose *prose, int start, int end)
{
	const uint32_t code = prose->codes[start];

	return code >= 0x1f1e6 && code <= 0x1f1ff ? end : start + 1;
}

/* Returns 1 if it has set the cluster, or 0 if that is better set as text. */
static int set_emoji(struct setter *setter, int start, int end)
{
	const struct patches *patches = setter->request->patches;
	const struct prose *prose = setter->prose;
	const struct typeface *drawn =
		patches->any_plain ? fallback_find(&setter->fallback, prose, start, start + 1) :
				     NULL;
	const struct typeface color =
		patches->any_color || !drawn ?
			fallback_color_emoji(&setter->fallback, prose->codes[start]) :
			(struct typeface){ 0 };
	struct cell picture = { 0 }, drawing = { 0 }, *cell = &setter->galley->cells[start];

	if (!color.face && !drawn)
		return 0;
	*cell = (struct cell){ .first = setter->galley->piece_count };
	setter->audience = drawn ? FOR_COLOR : FOR_ALL;
	if (color.face && set_alone(setter, &picture, &color, start, end) < 0)
		return -1;
	setter->audience = color.face ? FOR_PLAIN : FOR_ALL;
	if (drawn && set_alone(setter, &drawing, drawn, start, drawn_end(prose, start, end)) < 0)
		return -1;
	setter->audience = FOR_ALL;
	cell->count = picture.count + drawing.count;
	cell->advance = MAX(picture.advance, drawing.advance);
	centre_cell(setter->galley, &picture, cell->advance);
	centre_cell(setter->galley, &drawing, cell->advance);
	return 1;
}

static int end_run(struct setter *setter)
{
	const int start = setter->run_start;

	setter->run_start = setter->run_end;
	if (start == setter->run_end)
		return 0;
	return set_by_rules(setter, NULL, setter->run_font, start, setter->run_end);
}

static int add_to_run(struct setter *setter, const struct typeface *typeface, int start, int end)
{
	const struct prose *prose = setter->prose;
	const hb_script_t script =
		hb_unicode_script(hb_unicode_funcs_get_default(), prose->codes[start]);
	const bool neutral = script == HB_SCRIPT_COMMON || script == HB_SCRIPT_INHERITED;
	const int font = add_font(setter, typeface), first = setter->run_start;

	if (font < 0)
		return -1;
	if (start != setter->run_end || font != setter->run_font ||
	    prose->levels[start] != prose->levels[first] ||
	    prose->spans[start] != prose->spans[first] ||
	    (!neutral && script != setter->run_script)) {
		if (end_run(setter) < 0)
			return -1;
		setter->run_start = start;
		setter->run_font = font;
	}
	if (!neutral)
		setter->run_script = script;
	setter->run_end = end;
	return 0;
}

/* For what no font of this size has: a space, a symbol that is also an emoji, or the stand-in. */
static int set_missing(struct setter *setter, int start, int end)
{
	const uint32_t code = setter->prose->codes[start];
	struct cell *cell = &setter->galley->cells[start];
	int found;

	if (uc_is_property_white_space(code)) {
		cell->advance = DIV_ROUND_UP(setter->fallback.own.ascent, 2);
		return 0;
	}
	found = uc_is_cntrl(code) ? 0 : set_emoji(setter, start, end);
	return found ? MIN(found, 0) : set_stand_in(setter, cell);
}

static int set_cluster(struct setter *setter, int start, int end)
{
	const struct prose *prose = setter->prose;
	const uint32_t code = prose->codes[start];
	struct cell *cell = &setter->galley->cells[start];
	const struct typeface *typeface;

	if (prose_is_emoji(prose, start)) {
		const int result = set_emoji(setter, start, end);

		if (result)
			return MIN(result, 0);
	}
	typeface = uc_is_cntrl(code) ? NULL : fallback_find(&setter->fallback, prose, start, end);
	if (!typeface)
		return set_missing(setter, start, end);
	if (typeface->pixel)
		return set_alone(setter, cell, typeface, start, end);
	return add_to_run(setter, typeface, start, end);
}

static int follow_span(struct setter *setter, int span)
{
	const struct galley_request *request = setter->request;
	const char *name = look_span(request->look, span).font;

	if (setter->fallback.own.face && name == setter->font_name)
		return 0;
	setter->font_name = name;
	if (fallback_init(&setter->fallback, request->fonts, name, request->size,
			  request->look->size, setter->err) < 0)
		return error_prefix(setter->err, "font");
	return MIN(add_font(setter, &setter->fallback.own), 0);
}

static int set_all(struct setter *setter)
{
	const struct prose *prose = setter->prose;

	for (int start = 0, end; start < prose->count; start = end) {
		end = prose_cluster_end(prose, start);
		if (follow_span(setter, prose->spans[start]) < 0 ||
		    set_cluster(setter, start, end) < 0)
			return -1;
	}
	return end_run(setter);
}

int galley_init(struct galley *galley, const struct galley_request *request, struct error *err)
{
	struct setter setter = {
		.galley = galley,
		.request = request,
		.prose = request->prose,
		.err = err,
	};
	int result;

	*galley = (struct galley){ .glyphs = glyphs_create(err) };
	galley->cells = calloc(request->prose->count, sizeof(*galley->cells));
	if (!galley->glyphs || !galley->cells)
		return error_no_memory(err);
	setter.buffer = hb_buffer_create();
	result = set_all(&setter);
	hb_buffer_destroy(setter.buffer);
	return result;
}

void galley_finish(struct galley *galley)
{
	glyphs_destroy(galley->glyphs);
	free(galley->cells);
	free(galley->pieces);
	free(galley->fonts);
}
