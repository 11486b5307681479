// SPDX-License-Identifier: MIT
#include "render/text/fallback.h"

#include <unictype.h>

int fallback_init(struct fallback *fallback, struct fonts *fonts, const char *name, int size,
		  bool may_zoom, struct error *err)
{
	*fallback = (struct fallback){ .fonts = fonts, .size = size };
	return fonts_choose(fonts, name, size, may_zoom, &fallback->own, err);
}

bool is_invisible(uint32_t code)
{
	return code > 0x7f && uc_is_property_default_ignorable_code_point(code);
}

/* The size asked for, unless the text's own font falls well short of that. */
static int matching_rows(const struct fallback *fallback)
{
	const int rows = fallback->own.ascent + fallback->own.descent;

	return 4 * rows > 3 * fallback->size ? MAX(rows, fallback->size) : rows;
}

static int roomy_rows(const struct fallback *fallback)
{
	return MAX(matching_rows(fallback), MIN(fallback->size, INTRICATE_ROWS));
}

static const struct typeface *other(struct fallback *fallback, int index)
{
	if (!fallback->sought[index])
		fallback->others[index] = fonts_fallback(
			fallback->fonts, index % CATALOG_FALLBACKS,
			index < CATALOG_FALLBACKS ? matching_rows(fallback) : roomy_rows(fallback));
	fallback->sought[index] = true;
	return &fallback->others[index];
}

/* In a pixel font lam and alef are one form, which is kept in alef's place. */
static uint32_t needed_code(const struct typeface *typeface, const struct prose *prose, int index)
{
	if (!typeface->pixel)
		return prose->codes[index];
	return prose->forms[index + (prose->forms[index] == FRIBIDI_CHAR_FILL &&
				     prose->codes[index] != FRIBIDI_CHAR_FILL)];
}

static bool covers(const struct typeface *typeface, const struct prose *prose, int start, int end)
{
	if (!typeface->face || (typeface->ascii && prose->codes[start] > 0x7f))
		return false;
	for (int i = start; i < end; i++) {
		const uint32_t code = needed_code(typeface, prose, i);

		if (!is_invisible(code) && !face_glyph_id(typeface->face, code))
			return false;
	}
	return true;
}

const struct typeface *fallback_find(struct fallback *fallback, const struct prose *prose,
				     int start, int end)
{
	const uint32_t code = prose->codes[start];

	if (covers(&fallback->own, prose, start, end))
		return &fallback->own;
	/* What another font keeps at a private code is not what was meant. */
	if (uc_is_property_private_use(code))
		return NULL;
	for (size_t i = 0; i < ARRAY_SIZE(fallback->others); i++)
		if (catalog_fallback_serves(i % CATALOG_FALLBACKS, code) &&
		    covers(other(fallback, i), prose, start, end))
			return other(fallback, i);
	return end > start + 1 ? fallback_find(fallback, prose, start, start + 1) : NULL;
}

struct typeface fallback_color_emoji(const struct fallback *fallback, uint32_t code)
{
	const struct typeface emoji = fonts_color_emoji(fallback->fonts, roomy_rows(fallback));

	return emoji.face && face_glyph_id(emoji.face, code) ? emoji : (struct typeface){ 0 };
}
