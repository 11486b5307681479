// SPDX-License-Identifier: MIT
#include "render/patches.h"

#include <stdlib.h>
#include <string.h>

enum {
	LIT = 128,	/* the least value that lights a one-bit LED */
	DIM = 64,	/* well below that */
	GREY_STEP = 48, /* the least difference that reads well in one colour */
};

static int richness(struct shades shades)
{
	return 2 * shades.levels + shades.color;
}

static int richer_first(const void *a, const void *b)
{
	return richness(((const struct surface_region *)b)->shades) -
	       richness(((const struct surface_region *)a)->shades);
}

void patches_init(struct patches *patches, const struct surface *surface, struct rect zone)
{
	struct surface_region found[SURFACE_MAX_REGIONS] = { { .shades = { 256, true } } };
	int count = 0;

	for (int i = 0; i < surface->count; i++) {
		struct surface_region region = surface->regions[i];

		region.area = rect_intersect(region.area, zone);
		region.area.x -= zone.x;
		region.area.y -= zone.y;
		if (!rect_is_empty(region.area))
			found[count++] = region;
	}
	qsort(found, count, sizeof(found[0]), richer_first);

	*patches = (struct patches){ .width = zone.width, .height = zone.height, .count = 1 };
	patches->patch[0].area = (struct rect){ 0, 0, zone.width, zone.height };
	patches->patch[0].shades = found[0].shades;
	for (int i = 0; i < MAX(count, 1); i++) {
		const struct shades shades = found[i].shades;

		if (richness(shades) != richness(found[0].shades))
			patches->patch[patches->count++] = found[i];
		patches->any_color |= shades_are_colorful(shades);
		patches->any_plain |= !shades_are_colorful(shades);
		patches->any_smooth |= shades_are_smooth(shades);
		patches->any_hard |= !shades_are_smooth(shades);
	}
}

/* An LED of one colour shows the largest of the three. */
static int peak(struct rgb color)
{
	return MAX(color.r, MAX(color.g, color.b));
}

static int luma(struct rgb color)
{
	return 2 * color.r + 7 * color.g + color.b;
}

static struct rgb with_peak(struct rgb color, int wanted)
{
	const int now = peak(color);

	if (!now)
		return (struct rgb){ wanted, wanted, wanted };
	return (struct rgb){ color.r * wanted / now, color.g * wanted / now,
			     color.b * wanted / now };
}

static bool look_alike(struct shades shades, struct rgb a, struct rgb b)
{
	if (shades.color)
		return shades.levels == 2 && ((a.r ^ b.r) | (a.g ^ b.g) | (a.b ^ b.b)) < LIT;
	if (shades.levels == 2)
		return (peak(a) >= LIT) == (peak(b) >= LIT);
	return abs(peak(a) - peak(b)) < MAX(GREY_STEP, 2 * 255 / shades.levels);
}

struct rgb legible_background(struct shades shades, struct rgb background, struct rgb ink)
{
	if (look_alike(shades, background, ink) && luma(ink) > luma(background))
		return with_peak(background, MIN(peak(background), DIM));
	return background;
}

struct rgb legible_ink(struct shades shades, struct rgb ink, struct rgb background)
{
	/* Ink of the background's very colour is meant to be hidden. */
	if (!look_alike(shades, ink, background) || memcmp(&ink, &background, sizeof(ink)) == 0)
		return ink;
	return with_peak(ink, peak(background) >= LIT ? 0 : 255);
}
