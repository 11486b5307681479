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

static int own_rows(const struct fallback *fallback)
{
	return fallback->own.ascent + fallback->own.descent;
}

static int roomy_rows(const struct fallback *fallback)
{
	return MAX(own_rows(fallback), MIN(fallback->size, INTRICATE_ROWS));
}

static const struct typeface *other(struct fallback *fallback, int index)
{
	if (index == fallback->others_known)
		fallback->others[fallback->others_known++] = fonts_fallback(
			fallback->fonts, index % CATALOG_FALLBACKS,
			index < CATALOG_FALLBACKS ? own_rows(fallback) : roomy_rows(fallback));
	return &fallback->others[index];
}

static bool covers(const struct typeface *typeface, const struct prose *prose, int start, int end)
{
	const uint32_t *codes = typeface->pixel ? prose->forms : prose->codes;

	if (!typeface->face)
		return false;
	for (int i = start; i < end; i++)
		if (!is_invisible(codes[i]) && !face_glyph_id(typeface->face, codes[i]))
			return false;
	return true;
}

const struct typeface *fallback_find(struct fallback *fallback, const struct prose *prose,
				     int start, int end)
{
	if (covers(&fallback->own, prose, start, end))
		return &fallback->own;
	for (size_t i = 0; i < ARRAY_SIZE(fallback->others); i++)
		if (covers(other(fallback, i), prose, start, end))
			return other(fallback, i);
	return end > start + 1 ? fallback_find(fallback, prose, start, start + 1) : NULL;
}

struct typeface fallback_color_emoji(const struct fallback *fallback, uint32_t code)
{
	const struct typeface emoji = fonts_color_emoji(fallback->fonts, roomy_rows(fallback));

	return emoji.face && face_glyph_id(emoji.face, code) ? emoji : (struct typeface){ 0 };
}
