// SPDX-License-Identifier: MIT
#include "display/pattern.h"

#include <string.h>

enum {
	GLYPH_WIDTH = 3,
	GLYPH_HEIGHT = 5,
	ARROW = 10,
	LETTER_A = 11,
	ADDRESS_LINES = 5
};

/* 0 to 9, an arrowhead and A to E, a row to each octal digit. They fit where no font does. */
static const uint16_t glyphs[] = {
	075557, 026227, 071747, 071717, 055711, 074717, 074757, 071111,
	075757, 075717, 002500, 025755, 065656, 034443, 065556, 074647,
};

static const struct rgb white = { 255, 255, 255 }, red = { 255, 0, 0 }, green = { 0, 255, 0 },
			blue = { 0, 0, 255 };

static void fill(struct image *picture, struct rect area, struct rgb color)
{
	struct image view = image_view(picture, area);

	image_fill(&view, color);
}

static bool glyph_pixel(int glyph, int x, int y)
{
	return x >= 0 && x < GLYPH_WIDTH && y >= 0 && y < GLYPH_HEIGHT &&
	       glyphs[glyph] >> (GLYPH_WIDTH * (GLYPH_HEIGHT - y) - 1 - x) & 1;
}

static void draw_glyph(struct image *picture, int left, int top, int scale, int glyph,
		       struct rgb color)
{
	for (int y = 0; y < GLYPH_HEIGHT; y++)
		for (int x = 0; x < GLYPH_WIDTH; x++)
			if (glyph_pixel(glyph, x, y))
				fill(picture,
				     (struct rect){ left + x * scale, top + y * scale, scale,
						    scale },
				     color);
}

/* In a glyph's place. At the least scale only its head can be made out. */
static void draw_arrow(struct image *picture, int left, int top, int scale)
{
	const int width = GLYPH_WIDTH * scale;

	if (scale == 1) {
		draw_glyph(picture, left, top, scale, ARROW, green);
		return;
	}
	for (int inset = (width - 1) / 2, y = top; inset >= 0; inset--, y++)
		fill(picture, (struct rect){ left + inset, y, width - 2 * inset, 1 }, green);
	fill(picture, (struct rect){ left + scale, top + scale, scale, (GLYPH_HEIGHT - 1) * scale },
	     green);
}

static void draw_solid(const struct pattern *pattern, const struct display_config *config,
		       struct image *canvas)
{
	image_fill(canvas, pattern->color);
}

static void draw_gradient(const struct pattern *pattern, const struct display_config *config,
			  struct image *canvas)
{
	const struct rgb bands[] = { white, red, green, blue };

	for (int y = 0; y < canvas->height; y++) {
		const struct rgb band = bands[y * ARRAY_SIZE(bands) / canvas->height];

		for (int x = 0; x < canvas->width; x++) {
			const uint8_t value = 255 * x / MAX(canvas->width - 1, 1);

			fill(canvas, (struct rect){ x, y, 1, 1 },
			     (struct rgb){ band.r & value, band.g & value, band.b & value });
		}
	}
}

static void draw_grid(const struct pattern *pattern, const struct display_config *config,
		      struct image *canvas)
{
	for (int y = 0; y < canvas->height; y++) {
		for (int x = 0; x < canvas->width; x++) {
			const struct rect pixel = { x, y, 1, 1 };

			if (!x || !y || x == canvas->width - 1 || y == canvas->height - 1)
				fill(canvas, pixel, white);
			else if (x % 8 == 0 || y % 8 == 0)
				fill(canvas, pixel, green);
			else if (x % 32 == y % 32)
				fill(canvas, pixel, red);
		}
	}
}

static void draw_ghosting(const struct pattern *pattern, const struct display_config *config,
			  struct image *canvas)
{
	for (int y = 0; y < canvas->height; y++)
		for (int x = 4 * (y % 8); x < canvas->width; x += 32)
			fill(canvas, (struct rect){ x, y, 2, 1 }, white);
}

/* The arrow is left out where the number needs its room. */
static void number_panel(struct image *picture, int number)
{
	char digits[16];
	const int length = snprintf(digits, sizeof(digits), "%d", number);
	const int pitch = GLYPH_WIDTH + 1;
	const int count = length + (pitch * (length + 1) - 1 <= picture->width);
	const int width = pitch * count - 1;
	const int scale =
		MAX(MIN((picture->width - 4) / width, (picture->height - 4) / GLYPH_HEIGHT), 1);
	const int left = (picture->width - width * scale) / 2;
	const int top = (picture->height - GLYPH_HEIGHT * scale) / 2;

	image_fill(picture, picture->height >= 16 ? blue : (struct rgb){ 0 });
	fill(picture, (struct rect){ 1, 1, picture->width - 2, picture->height - 2 },
	     (struct rgb){ 0 });
	for (int i = 0; i < length; i++)
		draw_glyph(picture, left + i * pitch * scale, top, scale, digits[i] - '0', white);
	if (count > length)
		draw_arrow(picture, left + length * pitch * scale, top, scale);
}

static void draw_panels(const struct pattern *pattern, const struct display_config *config,
			struct image *canvas)
{
	for (int i = 0; i < config->output_count; i++) {
		const struct wall *wall = &config->outputs[i].panels.wall;

		for (int n = 0; n < wall->count; n++) {
			struct image picture = image_view(
				canvas, layout_panel_area(wall, &wall->panels[n], canvas->width));

			number_panel(&picture, wall->panels[n].position + 1);
		}
	}
}

/*
 * Each address line has a column. Rows in which the line is low have a red bar on the left, and
 * the others a green one on the right. A dead line sends both to the same row, and only then do
 * the bars meet in yellow, or on one-colour panels make one long bar.
 */
static struct rgb address_color(const struct wall *wall, int u, int v)
{
	const int width = MAX(wall->panel_width / ADDRESS_LINES, 1);
	const int line = u / width, x = u % width, bar = (2 * (width - 1) + 2) / 3;

	if (line >= ADDRESS_LINES || x == width - 1)
		return (struct rgb){ 0 };
	/* Every row of the lower half, which has data lines of its own, is left for the letters. */
	if (v >= wall->panel_height / 2)
		return glyph_pixel(LETTER_A + line, x - (width - 1 - GLYPH_WIDTH) / 2,
				   v - wall->panel_height / 2 - 1) ?
			       blue :
			       (struct rgb){ 0 };
	if (v >> line & 1)
		return x >= width - 1 - bar ? green : (struct rgb){ 0 };
	return x < bar ? red : (struct rgb){ 0 };
}

static void draw_address(const struct pattern *pattern, const struct display_config *config,
			 struct image *canvas)
{
	for (int i = 0; i < config->output_count; i++) {
		const struct wall *wall = &config->outputs[i].panels.wall;
		const int leds = wall->panel_width * wall->panel_height;

		for (int led = 0; led < wall->count * leds; led++) {
			const int u = led % wall->panel_width, v = led % leds / wall->panel_width;
			const struct rgb color = address_color(wall, u, v);

			memcpy((uint8_t *)panel_pixel(&wall->panels[led / leds], canvas, u, v),
			       &color, 3);
		}
	}
}

static const struct pattern rows[] = {
	{ "white",
	  "Every LED is lit. Yellow or red patches mean that the supply or its wires are too weak.",
	  draw_solid,
	  { 255, 255, 255 } },
	{ "red",
	  "All red. Another colour means that color_order is wrong.",
	  draw_solid,
	  { 255, 0, 0 } },
	{ "green",
	  "All green. Another colour means that color_order is wrong.",
	  draw_solid,
	  { 0, 255, 0 } },
	{ "blue",
	  "All blue. Another colour means that color_order is wrong.",
	  draw_solid,
	  { 0, 0, 255 } },
	{ "black",
	  "All dark. Lit LEDs mean an inverted or floating data line.",
	  draw_solid,
	  { 0 } },
	{ "gradient",
	  "White, red, green and blue bands brighten smoothly from left to right.",
	  draw_gradient,
	  { 0 } },
	{ "grid",
	  "A white border, with green and red lines that run straight on from panel to panel.",
	  draw_grid,
	  { 0 } },
	{ "panels",
	  "The numbers follow each chain from the controller, and every arrow points up.",
	  draw_panels,
	  { 0 } },
	{ "address",
	  "Five columns of red and green bars, for the address lines A to E from the left of an upright panel. A column in which they mix to yellow, or join into one long bar, names a dead line.",
	  draw_address,
	  { 0 } },
	{ "ghosting",
	  "Stairs of white dashes. A faint copy above or below each one means that blank_ns is too short.",
	  draw_ghosting,
	  { 0 } },
};

const struct names patterns = NAMES_INIT(rows);
