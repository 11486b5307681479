// SPDX-License-Identifier: MIT
#include "render/scaler.h"

#include <stdlib.h>
#include <string.h>

#include "render/srgb.h"

/* Red, green and blue times alpha, and alpha. Alpha is in light too, which is exact on black. */
struct sum {
	float r, g, b, a;
};

/* The source columns under one new column. Those at the ends may lie only partly under it. */
struct column {
	int first, last;
	float first_share, last_share;
};

struct scaler {
	int from_width, from_height;
	struct framing framing;
	float light[256];
	struct column *columns;
	struct sum *row, *sums;
};

/* How much of source pixel @from, of @from_count, lies under new pixel @to, of @to_count. */
static float share(int64_t from, int from_count, int64_t to, int to_count)
{
	const int64_t start = MAX(from * to_count, to * from_count);
	const int64_t end = MIN((from + 1) * to_count, (to + 1) * from_count);

	return (float)(end - start) / to_count;
}

static struct column column_at(int64_t x, int from_width, int to_width)
{
	const int first = x * from_width / to_width, last = ((x + 1) * from_width - 1) / to_width;

	return (struct column){ first, last, share(first, from_width, x, to_width),
				share(last, from_width, x, to_width) };
}

struct scaler *scaler_create(int from_width, int from_height, const struct framing *framing,
			     struct error *err)
{
	const struct rect window = framing->window;
	struct scaler *scaler = calloc(1, sizeof(*scaler));

	if (scaler) {
		scaler->columns = calloc(window.width, sizeof(*scaler->columns));
		scaler->row = calloc(window.width, sizeof(*scaler->row));
		scaler->sums = calloc((size_t)window.width * window.height, sizeof(*scaler->sums));
	}
	if (!scaler || !scaler->columns || !scaler->row || !scaler->sums) {
		scaler_destroy(scaler);
		error_no_memory(err);
		return NULL;
	}
	scaler->from_width = from_width;
	scaler->from_height = from_height;
	scaler->framing = *framing;
	srgb_fill_table(scaler->light);
	for (int x = 0; x < window.width; x++)
		scaler->columns[x] = column_at(window.x + x, from_width, framing->width);
	return scaler;
}

void scaler_destroy(struct scaler *scaler)
{
	if (!scaler)
		return;
	free(scaler->columns);
	free(scaler->row);
	free(scaler->sums);
	free(scaler);
}

static inline void add_pixel(struct sum *sum, const float *light, const uint8_t *rgba, float weight)
{
	weight *= light[rgba[3]];
	sum->r += light[rgba[0]] * weight;
	sum->g += light[rgba[1]] * weight;
	sum->b += light[rgba[2]] * weight;
	sum->a += weight;
}

static struct sum sum_column(const struct column *column, const float *light, const uint8_t *rgba)
{
	struct sum sum = { 0 };

	add_pixel(&sum, light, rgba + 4 * column->first, column->first_share);
	for (int x = column->first + 1; x < column->last; x++)
		add_pixel(&sum, light, rgba + 4 * x, 1);
	if (column->last > column->first)
		add_pixel(&sum, light, rgba + 4 * column->last, column->last_share);
	return sum;
}

void scaler_add_row(struct scaler *scaler, int y, const uint8_t *rgba)
{
	const struct rect window = scaler->framing.window;
	const int from_height = scaler->from_height, height = scaler->framing.height;
	const int first = MAX((int64_t)y * height / from_height, window.y);
	const int end =
		MIN(DIV_ROUND_UP((int64_t)(y + 1) * height, from_height), window.y + window.height);

	if (first >= end)
		return;
	for (int x = 0; x < window.width; x++)
		scaler->row[x] = sum_column(&scaler->columns[x], scaler->light, rgba);
	for (int to = first; to < end; to++) {
		struct sum *sums = scaler->sums + (size_t)(to - window.y) * window.width;
		const float weight = share(y, from_height, to, height);

		for (int x = 0; x < window.width; x++) {
			sums[x].r += scaler->row[x].r * weight;
			sums[x].g += scaler->row[x].g * weight;
			sums[x].b += scaler->row[x].b * weight;
			sums[x].a += scaler->row[x].a * weight;
		}
	}
}

int scaler_take(struct scaler *scaler, struct sprite *sprite, struct error *err)
{
	const struct framing *framing = &scaler->framing;
	const size_t count = (size_t)framing->window.width * framing->window.height;
	const float area =
		(float)scaler->from_width / framing->width * scaler->from_height / framing->height;

	if (sprite_init(sprite, framing->window.width, framing->window.height, SPRITE_RGBA, err) <
	    0)
		return -1;
	for (size_t i = 0; i < count; i++) {
		const struct sum sum = scaler->sums[i];
		uint8_t *pixel = sprite->pixels + 4 * i;

		if (sum.a <= 0)
			continue;
		pixel[0] = srgb_from_light(sum.r / sum.a);
		pixel[1] = srgb_from_light(sum.g / sum.a);
		pixel[2] = srgb_from_light(sum.b / sum.a);
		pixel[3] = srgb_from_light(sum.a / area);
	}
	memset(scaler->sums, 0, count * sizeof(*scaler->sums));
	return 0;
}
