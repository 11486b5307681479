// SPDX-License-Identifier: MIT
#include "render/text/glyphs.h"

#include <stdlib.h>
#include <string.h>

#include "render/scaler.h"

enum {
	BUCKETS = 251
};

struct entry {
	struct entry *next;
	const struct face *face; /* only compared */
	int rows;
	unsigned int id;
	struct glyph glyph;
};

struct glyphs {
	size_t bytes;
	struct entry *buckets[BUCKETS];
};

struct glyphs *glyphs_create(struct error *err)
{
	struct glyphs *glyphs = calloc(1, sizeof(*glyphs));

	if (!glyphs)
		error_no_memory(err);
	return glyphs;
}

void glyphs_destroy(struct glyphs *glyphs)
{
	for (int i = 0; glyphs && i < BUCKETS; i++) {
		for (struct entry *entry = glyphs->buckets[i], *next; entry; entry = next) {
			next = entry->next;
			sprite_finish(&entry->glyph.sprite);
			free(entry);
		}
	}
	free(glyphs);
}

size_t glyphs_bytes(const struct glyphs *glyphs)
{
	return sizeof(*glyphs) + glyphs->bytes;
}

static uint8_t coverage_at(const FT_Bitmap *bitmap, int x, int y)
{
	static const uint8_t bits_in_mode[FT_PIXEL_MODE_MAX] = {
		[FT_PIXEL_MODE_MONO] = 1,
		[FT_PIXEL_MODE_GRAY2] = 2,
		[FT_PIXEL_MODE_GRAY4] = 4,
	};
	const int bits = bits_in_mode[bitmap->pixel_mode] ?: 8, full = (1 << bits) - 1;
	const uint8_t byte = bitmap->buffer[y * bitmap->pitch + x * bits / 8];

	return (byte >> (8 - bits - x * bits % 8) & full) * 255 / full;
}

static struct rect ink_of(const FT_Bitmap *bitmap)
{
	int left = bitmap->width, right = 0, top = bitmap->rows, bottom = 0;

	for (int y = 0; y < (int)bitmap->rows; y++) {
		for (int x = 0; x < (int)bitmap->width; x++) {
			if (!coverage_at(bitmap, x, y))
				continue;
			left = MIN(left, x);
			right = MAX(right, x + 1);
			top = MIN(top, y);
			bottom = y + 1;
		}
	}
	return right ? (struct rect){ left, top, right - left, bottom - top } : (struct rect){ 0 };
}

static int check_room(size_t bytes, struct error *err)
{
	if (bytes <= GLYPHS_MAX_BYTES)
		return 0;
	return error_set(err, EFBIG,
			 "text: its glyphs need more than %d MiB; shorten it or lower the size",
			 GLYPHS_MAX_BYTES >> 20);
}

static int draw_mask(struct glyph *glyph, FT_GlyphSlot slot, int zoom, struct error *err)
{
	const struct rect ink = ink_of(&slot->bitmap);
	struct sprite *sprite = &glyph->sprite;

	if (check_room(MIN((uint64_t)ink.width * ink.height * zoom * zoom, SIZE_MAX), err) < 0 ||
	    sprite_init(sprite, ink.width * zoom, ink.height * zoom, SPRITE_MASK, err) < 0)
		return -1;
	for (int y = 0; y < sprite->height; y++)
		for (int x = 0; x < sprite->width; x++)
			*sprite_pixel(sprite, x, y) =
				coverage_at(&slot->bitmap, ink.x + x / zoom, ink.y + y / zoom);
	glyph->left = glyph_distance((int64_t)(slot->bitmap_left + ink.x) * zoom);
	glyph->top = glyph_distance((int64_t)(slot->bitmap_top - ink.y) * zoom);
	glyph->advance = glyph_distance(((int64_t)slot->advance.x + 32) / 64 * zoom);
	return 0;
}

static void drop_row(struct sprite *sprite, int y)
{
	sprite->height--;
	memmove(sprite_pixel(sprite, 0, y), sprite_pixel(sprite, 0, y + 1),
		(size_t)(sprite->height - y) * sprite->width);
}

/* Drops up to @count rows above row @y that are blank or repeat the last. Returns how many. */
static int drop_spare_rows(struct sprite *sprite, int y, int count)
{
	int dropped = 0;

	for (y = MIN(y, sprite->height) - 1; y > 0 && dropped < count; y--) {
		const uint8_t *row = sprite_pixel(sprite, 0, y);

		if (!memchr(row, 255, sprite->width) ||
		    memcmp(row, row - sprite->width, sprite->width) == 0) {
			drop_row(sprite, y);
			dropped++;
		}
	}
	return dropped;
}

/* Brings tall accents and long tails into the line, as the makers of pixel fonts do. */
static void squeeze(struct glyph *glyph, const struct typeface *typeface)
{
	struct sprite *sprite = &glyph->sprite;

	glyph->top -= drop_spare_rows(sprite, glyph->top, glyph->top - typeface->ascent);
	if (glyph->top == typeface->ascent + typeface->zoom && sprite->height > typeface->ascent)
		for (; glyph->top > typeface->ascent; glyph->top--)
			drop_row(sprite, 0);
	drop_spare_rows(sprite, sprite->height, sprite->height - glyph->top - typeface->descent);
}

/* FreeType's colours are blue first, and premultiplied. */
static void to_rgba(uint8_t *rgba, const uint8_t *bgra, int count)
{
	for (; count--; rgba += 4, bgra += 4) {
		for (int i = 0; i < 3; i++)
			rgba[i] = bgra[3] ? MIN(bgra[2 - i] * 255 / bgra[3], 255) : 0;
		rgba[3] = bgra[3];
	}
}

/* Colour bitmaps come in one large size, and are scaled to the height of the line. */
static int draw_color(struct glyph *glyph, const FT_Bitmap *bitmap, const struct typeface *typeface,
		      struct error *err)
{
	const int height = typeface->ascent + typeface->descent;
	const int width = CLAMP((int)(bitmap->width * height / bitmap->rows), 1, 4 * height);
	const struct framing framing = { width, height, { 0, 0, width, height } };
	struct scaler *scaler = scaler_create(bitmap->width, bitmap->rows, &framing, err);
	uint8_t *row = malloc(4 * bitmap->width);
	int result;

	if (scaler && row) {
		for (int y = 0; y < (int)bitmap->rows; y++) {
			to_rgba(row, bitmap->buffer + y * bitmap->pitch, bitmap->width);
			scaler_add_row(scaler, y, row);
		}
		result = scaler_take(scaler, &glyph->sprite, err);
	} else {
		result = error_no_memory(err);
	}
	glyph->top = typeface->ascent;
	glyph->advance = width + 1;
	scaler_destroy(scaler);
	free(row);
	return result;
}

static int draw_stand_in(struct glyph *glyph, const struct typeface *typeface, struct error *err)
{
	const int height = MAX(typeface->ascent - typeface->ascent / 7, 3);
	const int width = MAX(height * 2 / 3, 3), line = DIV_ROUND_UP(height, 14);

	if (sprite_init(&glyph->sprite, width, height, SPRITE_MASK, err) < 0)
		return -1;
	for (int y = 0; y < height; y++)
		for (int x = 0; x < width; x++)
			if (MIN(MIN(x, width - 1 - x), MIN(y, height - 1 - y)) < line)
				*sprite_pixel(&glyph->sprite, x, y) = 255;
	glyph->left = height > 7 ? line : 0;
	glyph->top = height;
	glyph->advance = glyph->left + width + line;
	return 0;
}

static int draw(struct glyph *glyph, const struct typeface *typeface, unsigned int id,
		struct error *err)
{
	FT_GlyphSlot slot = id ? typeface_load(typeface, id) : NULL;

	if (!slot)
		return draw_stand_in(glyph, typeface, err);
	if (slot->bitmap.pixel_mode == FT_PIXEL_MODE_BGRA && slot->bitmap.width &&
	    slot->bitmap.rows)
		return draw_color(glyph, &slot->bitmap, typeface, err);
	if (draw_mask(glyph, slot, typeface->zoom, err) < 0)
		return -1;
	if (typeface->squeeze)
		squeeze(glyph, typeface);
	return 0;
}

const struct glyph *glyphs_get(struct glyphs *glyphs, const struct typeface *typeface,
			       unsigned int id, struct error *err)
{
	const int rows = typeface->ascent + typeface->descent;
	struct entry **bucket = &glyphs->buckets[id % BUCKETS], *entry;

	for (entry = *bucket; entry; entry = entry->next)
		if (entry->id == id && entry->face == typeface->face && entry->rows == rows)
			return &entry->glyph;

	entry = malloc(sizeof(*entry));
	if (!entry) {
		error_no_memory(err);
		return NULL;
	}
	*entry = (struct entry){ .next = *bucket, .face = typeface->face, .rows = rows, .id = id };
	*bucket = entry;
	if (draw(&entry->glyph, typeface, id, err) < 0)
		return NULL;
	glyphs->bytes += sprite_bytes(&entry->glyph.sprite);
	return check_room(glyphs->bytes, err) < 0 ? NULL : &entry->glyph;
}
