// SPDX-License-Identifier: MIT
#include "render/dither.h"

#include <stdlib.h>
#include <string.h>

#include "render/srgb.h"

struct job {
	const struct sprite *from;
	struct sprite *to;
	struct shades shades;
	bool steady;
	float light[256];
	float *owed; /* to this row and the next, each with a spare pixel at both ends */
};

/* Bayer's matrix: the bits of x ^ y and of y, interleaved and reversed. */
int dither_rank(int x, int y)
{
	int rank = 0;

	for (int bit = 0; bit < 3; bit++)
		rank = rank << 2 | ((x ^ y) >> bit & 1) << 1 | (y >> bit & 1);
	return rank;
}

static float light_of(const struct job *job, const uint8_t *pixel, int channel)
{
	if (job->shades.color)
		return job->light[pixel[channel]];
	return 0.2126F * job->light[pixel[0]] + 0.7152F * job->light[pixel[1]] +
	       0.0722F * job->light[pixel[2]];
}

/* Floyd and Steinberg's error diffusion, turning round at the end of each row. */
static void dither_row(const struct job *job, int y, int channel)
{
	const int width = job->from->width, step = y % 2 ? -1 : 1, top = job->shades.levels - 1;
	float *here = job->owed + (y % 2) * (width + 2) + 1;
	float *below = job->owed + (1 - y % 2) * (width + 2) + 1;

	memset(below - 1, 0, (width + 2) * sizeof(*below));
	for (int x = step > 0 ? 0 : width - 1; x >= 0 && x < width; x += step) {
		const uint8_t *pixel = sprite_pixel(job->from, x, y);
		const float offset = job->steady ? (dither_rank(x, y) - 31.5F) / 64 : here[x];
		const float wanted = light_of(job, pixel, channel) * top + offset;
		const int level = CLAMP(lrintf(wanted), 0, top);
		const float rest = (wanted - level) / 16;
		uint8_t *out = sprite_pixel(job->to, x, y);

		if (pixel[3] < 128)
			continue;
		memset(out + channel, srgb_from_light((float)level / top), 3 - channel);
		out[3] = 255;
		here[x + step] += 7 * rest;
		below[x - step] += 3 * rest;
		below[x] += 5 * rest;
		below[x + step] += rest;
	}
}

int dither_sprite(const struct sprite *from, struct shades shades, bool steady, struct sprite *to,
		  struct error *err)
{
	struct job job = { .from = from, .to = to, .shades = shades, .steady = steady };

	if (sprite_init(to, from->width, from->height, SPRITE_RGBA, err) < 0)
		return -1;
	srgb_fill_table(job.light);
	for (int channel = 0; channel < (shades.color ? 3 : 1); channel++) {
		job.owed = calloc(2 * (from->width + 2), sizeof(*job.owed));
		if (!job.owed) {
			sprite_finish(to);
			return error_no_memory(err);
		}
		for (int y = 0; y < from->height; y++)
			dither_row(&job, y, channel);
		free(job.owed);
	}
	return 0;
}
