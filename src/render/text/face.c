// SPDX-License-Identifier: MIT
#include "render/text/face.h"

#include <stdlib.h>
#include <string.h>

#include FT_FONT_FORMATS_H
#include <hb-ft.h>
#include <zlib.h>

#include "base/names.h"
#include "render/look.h"

struct face {
	FT_Face ft;
	uint8_t *bytes; /* unless FreeType maps the file itself */
	size_t size;
	int pixel_em;
	int strike, em; /* the size that FreeType is set to */
	hb_font_t *shaper;
};

static const struct format {
	const char *freetype_name, *name, *media_type;
} formats[] = {
	{ "BDF", "bdf", "application/x-font-bdf" },
	{ "PCF", "pcf", "application/x-font-pcf" },
	{ "TrueType", "ttf", "font/ttf" },
	{ "CFF", "otf", "font/otf" },
};

static int damaged(const char *cause, struct error *err)
{
	return error_set(err, EINVAL, "the font is damaged or cut short: %s", cause);
}

static int too_large(struct error *err)
{
	return error_set(err, EFBIG, "the font is larger than the limit of %d MiB",
			 FONT_MAX_BYTES >> 20);
}

/* FreeType reads gzip itself, but starts again from the top for each glyph. */
static int unzip(struct face *face, const uint8_t *bytes, size_t size, struct error *err)
{
	const uint8_t *tail = bytes + size - 4;
	z_stream stream = { .next_in = (uint8_t *)bytes, .avail_in = size };
	int result;

	face->size = tail[0] | tail[1] << 8 | tail[2] << 16 | (uint32_t)tail[3] << 24;
	if (face->size > FONT_MAX_BYTES)
		return error_set(err, EFBIG, "the font is cut short, or unpacks to over %d MiB",
				 FONT_MAX_BYTES >> 20);
	face->bytes = malloc(face->size + 1);
	if (!face->bytes || inflateInit2(&stream, 16 + MAX_WBITS) != Z_OK)
		return error_no_memory(err);
	stream.next_out = face->bytes;
	stream.avail_out = face->size;
	result = inflate(&stream, Z_FINISH);
	inflateEnd(&stream);
	face->size = stream.total_out;
	return result == Z_STREAM_END ? 0 : damaged("it cannot be unpacked", err);
}

static int take_bytes(struct face *face, const uint8_t *bytes, size_t size, struct error *err)
{
	if (size > FONT_MAX_BYTES)
		return too_large(err);
	if (size > 4 && bytes[0] == 0x1f && bytes[1] == 0x8b)
		return unzip(face, bytes, size, err);
	/* An editor may have put a byte-order mark on a BDF file. */
	if (size > 3 && memcmp(bytes, "\xef\xbb\xbf", 3) == 0) {
		bytes += 3;
		size -= 3;
	}
	face->bytes = malloc(size + 1);
	if (!face->bytes)
		return error_no_memory(err);
	if (size)
		memcpy(face->bytes, bytes, size);
	face->size = size;
	return 0;
}

static bool has_outlines(const struct face *face)
{
	return FT_IS_SCALABLE(face->ft);
}

static bool has_color_bitmaps(const struct face *face)
{
	return FT_HAS_COLOR(face->ft) && !has_outlines(face);
}

static void set_size(struct face *face, int strike, int em)
{
	if (strike == face->strike && em == face->em)
		return;
	face->strike = strike;
	face->em = em;
	if (strike >= 0)
		FT_Select_Size(face->ft, strike);
	else
		FT_Set_Pixel_Sizes(face->ft, 0, em);
	if (face->shaper)
		hb_ft_font_changed(face->shaper);
}

static struct typeface strike_of(struct face *face, int index)
{
	const FT_Size_Metrics *metrics = &face->ft->size->metrics;
	struct typeface typeface = { .face = face, .pixel = true, .zoom = 1, .em = face->pixel_em };

	typeface.strike = face->pixel_em ? -1 : index;
	set_size(face, typeface.strike, typeface.em);
	typeface.ascent = metrics->ascender / 64;
	typeface.descent = -metrics->descender / 64;
	if (typeface.ascent + typeface.descent <= 0) {
		typeface.ascent = MAX(metrics->y_ppem, 1);
		typeface.descent = 0;
	}
	return typeface;
}

static int strike_count(const struct face *face)
{
	if (face->pixel_em)
		return 1;
	return has_outlines(face) || has_color_bitmaps(face) ? 0 : face->ft->num_fixed_sizes;
}

static int rows_of(struct typeface typeface)
{
	return typeface.ascent + typeface.descent;
}

static struct typeface zoomed(struct typeface typeface, int rows)
{
	typeface.zoom = MAX(rows / rows_of(typeface), 1);
	typeface.ascent *= typeface.zoom;
	typeface.descent *= typeface.zoom;
	return typeface;
}

static struct typeface best_strike(struct face *face, int rows, bool may_zoom)
{
	struct typeface best = strike_of(face, 0);

	for (int i = 1; i < strike_count(face); i++) {
		const struct typeface next = strike_of(face, i);

		if (rows_of(best) > rows ? rows_of(next) < rows_of(best) :
					   rows_of(next) <= rows && rows_of(next) > rows_of(best))
			best = next;
	}
	return may_zoom ? zoomed(best, rows) : best;
}

/* True of a pixel font that is saved as outlines, at its own size and multiples of that. */
static bool is_on_grid(struct face *face, int em)
{
	const FT_Outline *outline = &face->ft->glyph->outline;

	set_size(face, -1, em);
	if (FT_Load_Char(face->ft, 'S', FT_LOAD_NO_BITMAP | FT_LOAD_NO_HINTING))
		return false;
	for (int i = 0; i < outline->n_points; i++)
		if ((outline->points[i].x | outline->points[i].y) % 64)
			return false;
	return outline->n_points > 0;
}

struct typeface face_at(struct face *face, int rows, bool may_zoom)
{
	const FT_FaceRec *ft = face->ft;
	const int units = ft->ascender - ft->descender;
	struct typeface typeface = { .face = face, .strike = -1, .zoom = 1, .em = rows };

	if (strike_count(face))
		return best_strike(face, rows, may_zoom);
	typeface.ascent = rows - rows / 5;
	if (has_color_bitmaps(face)) {
		typeface.strike = ft->num_fixed_sizes - 1;
	} else if (ft->ascender > 0 && ft->descender <= 0) {
		typeface.em = CLAMP(rows * ft->units_per_EM / units, 1, 2 * rows);
		typeface.ascent = (rows * ft->ascender + units / 2) / units;
	}
	typeface.descent = rows - typeface.ascent;
	typeface.on_grid = has_outlines(face) && is_on_grid(face, typeface.em);
	return typeface;
}

unsigned int face_glyph_id(const struct face *face, uint32_t code)
{
	/* Other character sets are likely to agree with Unicode in ASCII alone. */
	if (face->ft->charmap->encoding != FT_ENCODING_UNICODE && code > 0x7f)
		return 0;
	return FT_Get_Char_Index(face->ft, code);
}

static FT_Int32 load_flags(const struct typeface *typeface)
{
	if (typeface->strike >= 0)
		return FT_LOAD_COLOR;
	if (typeface->pixel || typeface->on_grid)
		return FT_LOAD_NO_BITMAP | FT_LOAD_TARGET_MONO | FT_LOAD_NO_HINTING;
	return FT_LOAD_NO_BITMAP |
	       (typeface->smooth ? FT_LOAD_FORCE_AUTOHINT : FT_LOAD_TARGET_MONO);
}

static void activate(const struct typeface *typeface)
{
	set_size(typeface->face, typeface->strike, typeface->strike < 0 ? typeface->em : 0);
}

FT_GlyphSlot typeface_load(const struct typeface *typeface, unsigned int id)
{
	FT_GlyphSlot slot = typeface->face->ft->glyph;

	activate(typeface);
	if (FT_Load_Glyph(typeface->face->ft, id, load_flags(typeface)) ||
	    MAX(slot->bitmap.width, slot->bitmap.rows) > 4 * LOOK_MAX_SIZE ||
	    FT_Render_Glyph(slot, FT_LOAD_TARGET_MODE(load_flags(typeface))))
		return NULL;
	return slot;
}

hb_font_t *typeface_shaper(const struct typeface *typeface)
{
	struct face *face = typeface->face;

	activate(typeface);
	if (!face->shaper)
		face->shaper = hb_ft_font_create(face->ft, NULL);
	if (hb_ft_font_get_load_flags(face->shaper) != load_flags(typeface)) {
		hb_ft_font_set_load_flags(face->shaper, load_flags(typeface));
		hb_ft_font_changed(face->shaper);
	}
	return face->shaper;
}

void face_describe(struct face *face, struct font_info *info)
{
	const struct format *format =
		&formats[names_find(NAMES(formats), FT_Get_Font_Format(face->ft))];

	info->format = format->name;
	info->media_type = format->media_type;
	info->size_count = MIN(strike_count(face), FONT_MAX_SIZES);
	for (int i = 0; i < info->size_count; i++)
		info->sizes[i] = rows_of(strike_of(face, i));
}

static int check_opened(struct face *face, FT_Error opened, struct error *err)
{
	if (opened == FT_Err_Unknown_File_Format || (opened && face->bytes && face->size < 64) ||
	    (!opened && names_find(NAMES(formats), FT_Get_Font_Format(face->ft) ?: "") < 0))
		return error_set(err, ENOTSUP, "this is not a whole BDF, PCF, TTF or OTF font");
	if (opened)
		return damaged("FreeType cannot open it", err);
	if (!has_outlines(face) && !face->ft->num_fixed_sizes)
		return damaged("it has no glyphs", err);
	if (!face->ft->charmap &&
	    (!face->ft->num_charmaps || FT_Set_Charmap(face->ft, face->ft->charmaps[0])))
		return error_set(err, EINVAL,
				 "the font does not say which glyph is which character");
	return 0;
}

/* Glyphs are stored in order, so the last ones show whether the file is whole. */
static int try_out(struct face *face, struct error *err)
{
	const struct typeface typeface = face_at(face, 16, false);
	unsigned int id;

	if (rows_of(typeface) > LOOK_MAX_SIZE)
		return error_set(err, EFBIG, "the font is %d rows high; the limit is %d",
				 rows_of(typeface), LOOK_MAX_SIZE);
	FT_Get_First_Char(face->ft, &id);
	if (!id)
		return damaged("it has no characters", err);
	if (!has_color_bitmaps(face) &&
	    (!typeface_load(&typeface, id) || !typeface_load(&typeface, face->ft->num_glyphs - 1)))
		return damaged("a glyph cannot be drawn", err);
	return 0;
}

static struct face *face_create(struct error *err)
{
	struct face *face = calloc(1, sizeof(*face));

	if (face)
		face->strike = -1;
	else
		error_no_memory(err);
	return face;
}

struct face *face_open_bytes(FT_Library library, const void *bytes, size_t size, struct error *err)
{
	struct face *face = face_create(err);

	if (face && take_bytes(face, bytes, size, err) == 0 &&
	    check_opened(face, FT_New_Memory_Face(library, face->bytes, face->size, 0, &face->ft),
			 err) == 0 &&
	    try_out(face, err) == 0)
		return face;
	face_close(face);
	return NULL;
}

static struct face *open_packed_file(FT_Library library, const char *path, struct error *err)
{
	hb_blob_t *file = hb_blob_create_from_file(path);
	unsigned int size;
	const char *bytes = hb_blob_get_data(file, &size);
	struct face *face = face_open_bytes(library, bytes, size, err);

	hb_blob_destroy(file);
	return face;
}

struct face *face_open_file(FT_Library library, const char *path, int pixel_em, struct error *err)
{
	struct face *face;

	if (strcmp(strrchr(path, '.') ?: "", ".gz") == 0)
		return open_packed_file(library, path, err);
	face = face_create(err);
	if (!face || check_opened(face, FT_New_Face(library, path, 0, &face->ft), err) < 0) {
		face_close(face);
		return NULL;
	}
	face->pixel_em = pixel_em;
	return face;
}

void face_close(struct face *face)
{
	if (!face)
		return;
	hb_font_destroy(face->shaper);
	FT_Done_Face(face->ft);
	free(face->bytes);
	free(face);
}
