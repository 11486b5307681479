// SPDX-License-Identifier: MIT
#include "render/text/prose.h"

#include <stdlib.h>
#include <string.h>

#include <unigbrk.h>
#include <unilbrk.h>
#include <uninorm.h>
#include <unistr.h>
#include <uniwidth.h>

enum {
	TEXT_STYLE = 0xfe0e,
	EMOJI_STYLE = 0xfe0f,
	KEYCAP = 0x20e3,
	MAX_GROWTH = 3, /* of a text by normalising it */
};

static uint32_t plain_form(uint32_t code)
{
	if (code == '\v' || code == '\f' || code == '\r' || code == 0x85 || code == 0x2028 ||
	    code == 0x2029)
		return '\n';
	return code == '\t' ? ' ' : code;
}

static int append_span(struct prose *prose, const char *text, int span, struct error *err)
{
	size_t count = 0, composed_count = 0;
	uint32_t *codes, *composed;

	if (!*text)
		return 0;
	codes = u8_to_u32((const uint8_t *)text, strlen(text), NULL, &count);
	composed = codes ? u32_normalize(UNINORM_NFC, codes, count, NULL, &composed_count) : NULL;
	free(codes);
	if (!composed)
		return error_errno(err, "text");
	for (size_t i = 0; i < composed_count; i++) {
		if (composed[i] == '\r' && i + 1 < composed_count && composed[i + 1] == '\n')
			continue;
		prose->spans[prose->count] = span;
		prose->codes[prose->count++] = plain_form(composed[i]);
	}
	free(composed);
	return 0;
}

static int read_spans(struct prose *prose, const struct look *look, struct error *err)
{
	const size_t room = MAX_GROWTH * look_text_bytes(look) + 1;

	prose->codes = calloc(room, sizeof(*prose->codes));
	prose->spans = calloc(room, sizeof(*prose->spans));
	if (!prose->codes || !prose->spans)
		return error_no_memory(err);
	for (size_t i = 0; i <= look->span_count; i++)
		if (append_span(prose, look_span(look, i).text, i, err) < 0)
			return -1;
	while (prose->count && prose->codes[prose->count - 1] == '\n')
		prose->count--;
	return 0;
}

/*
 * HarfBuzz is not left to join Arabic in pixel fonts: in version 6 the ligatures that it makes up
 * for them are wrong letters. FriBiDi's presentation forms are right.
 */
static int order_and_join(struct prose *prose, FriBidiBracketType *brackets,
			  FriBidiArabicProp *joins, struct error *err)
{
	fribidi_get_bidi_types(prose->codes, prose->count, prose->types);
	fribidi_get_bracket_types(prose->codes, prose->count, prose->types, brackets);
	for (int start = 0, end; start < prose->count; start = end, prose->paragraphs++) {
		const uint32_t *stop = u32_chr(prose->codes + start, prose->count - start, '\n');
		FriBidiParType direction = FRIBIDI_PAR_ON;

		end = stop ? stop + 1 - prose->codes : prose->count;
		if (!fribidi_get_par_embedding_levels_ex(prose->types + start, brackets + start,
							 end - start, &direction,
							 prose->levels + start))
			return error_no_memory(err);
	}
	memcpy(prose->forms, prose->codes, prose->count * sizeof(*prose->forms));
	fribidi_get_joining_types(prose->codes, prose->count, joins);
	fribidi_join_arabic(prose->types, prose->count, prose->levels, joins);
	fribidi_shape(FRIBIDI_FLAG_SHAPE_MIRRORING | FRIBIDI_FLAGS_ARABIC, prose->levels,
		      prose->count, joins, prose->forms);
	return 0;
}

/* Latin, Greek, Cyrillic and Hebrew, punctuation, and the plainer symbols. */
static bool is_in_small_fonts(uint32_t code)
{
	return code < 0x530 || (code >= 0x590 && code < 0x600) || (code >= 0x2000 && code < 0x2300);
}

static void survey(struct prose *prose)
{
	int letter = 0;

	for (int i = 0; i < prose->count; i = prose_cluster_end(prose, i)) {
		prose->clusters++;
		prose->intricate |= !is_in_small_fonts(prose->codes[i]) || prose_is_emoji(prose, i);
	}
	while (letter < prose->count && !FRIBIDI_IS_LETTER(prose->types[letter]))
		letter++;
	prose->right_to_left = letter < prose->count && FRIBIDI_IS_RTL(prose->types[letter]);
}

static int analyse(struct prose *prose, struct error *err)
{
	const size_t count = prose->count;
	FriBidiBracketType *brackets = calloc(count, sizeof(*brackets));
	FriBidiArabicProp *joins = calloc(count, sizeof(*joins));
	int result;

	prose->forms = calloc(count, sizeof(*prose->forms));
	prose->types = calloc(count, sizeof(*prose->types));
	prose->levels = calloc(count, sizeof(*prose->levels));
	prose->starts_cluster = calloc(count, 1);
	prose->breaks = calloc(count, 1);
	if (brackets && joins && prose->forms && prose->types && prose->levels &&
	    prose->starts_cluster && prose->breaks)
		result = order_and_join(prose, brackets, joins, err);
	else
		result = error_no_memory(err);
	free(brackets);
	free(joins);
	if (result < 0)
		return -1;
	u32_grapheme_breaks(prose->codes, count, prose->starts_cluster);
	u32_possible_linebreaks(prose->codes, count, "UTF-8", prose->breaks);
	survey(prose);
	return 0;
}

int prose_init(struct prose *prose, const struct look *look, struct error *err)
{
	*prose = (struct prose){ 0 };
	if (read_spans(prose, look, err) < 0)
		return -1;
	return prose->count ? analyse(prose, err) : 0;
}

void prose_finish(struct prose *prose)
{
	free(prose->codes);
	free(prose->forms);
	free(prose->spans);
	free(prose->types);
	free(prose->levels);
	free(prose->starts_cluster);
	free(prose->breaks);
}

int prose_cluster_end(const struct prose *prose, int start)
{
	int end = start + 1;

	while (end < prose->count && !prose->starts_cluster[end])
		end++;
	return end;
}

bool prose_is_emoji(const struct prose *prose, int start)
{
	const uint32_t code = prose->codes[start];
	const uint32_t next =
		prose_cluster_end(prose, start) > start + 1 ? prose->codes[start + 1] : 0;

	if (next == TEXT_STYLE)
		return false;
	if (next == EMOJI_STYLE || next == KEYCAP || (next >= 0x1f3fb && next <= 0x1f3ff))
		return true;
	/* Of the older symbols, those that are pictures by default are the wide ones. */
	if (code >= 0x231a && code <= 0x2b55)
		return uc_width(code, "UTF-8") == 2;
	return code >= 0x1f000 && code <= 0x1faff;
}

int prose_order_line(const struct prose *prose, int start, int end, FriBidiStrIndex *order,
		     struct error *err)
{
	const FriBidiParType direction = FRIBIDI_LEVEL_IS_RTL(prose->levels[MAX(end - 1, 0)]) ?
						 FRIBIDI_PAR_RTL :
						 FRIBIDI_PAR_LTR;

	for (int i = start; i < end; i++)
		order[i] = i;
	if (!fribidi_reorder_line(0, prose->types, end - start, start, direction, prose->levels,
				  NULL, order))
		return error_no_memory(err);
	return 0;
}
