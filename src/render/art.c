// SPDX-License-Identifier: MIT
#include "render/art.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "render/dither.h"

enum {
	/* As in web browsers, for which animations are made: no delay at all means this one. */
	NO_DELAY_MS = 10,
	USUAL_DELAY_MS = 100,
	OVERSAMPLING = 4, /* source pixels to keep for each new one, when a decoder shrinks */
	TALLY_BITS = 12,
	DRAWING_COLORS = 24, /* a picture with no more is a drawing */
	MAIN_COLORS = 8,     /* and so is one of which this many colours make three quarters */
};

struct art {
	atomic_int owners;
	int frame_count, version_count;
	/* Version 0 of a frame is as scaled. The others are dithered, each for one kind of LED. */
	int version_of_patch[SURFACE_MAX_REGIONS + 1];
	struct shades shades_of_version[SURFACE_MAX_REGIONS + 2];
	struct sprite *sprites; /* [frame][version] */
	int64_t *end_ns;	/* [frame] */
};

struct loader {
	struct frame_sink sink;
	const struct picture_file *file;
	const struct art_request *request;
	struct art *art;
	struct framing framing; /* of the picture as stored */
	struct scaler *scaler;
	int width;
	int frames_seen, keep_every;
	bool tallying;
	int tally[1 << TALLY_BITS]; /* lit pixels, by a hash of their colour */
};

static bool is_sideways(const struct picture_file *file)
{
	return file->orientation >= 5;
}

struct framing art_frame(const struct picture_file *file, int width, int height, enum fit fit,
			 bool whole)
{
	const int64_t across = is_sideways(file) ? file->height : file->width;
	const int64_t down = is_sideways(file) ? file->width : file->height;
	const int times = MIN(width / across, height / down);
	struct framing framing = { .width = width, .height = height };

	if (fit == FIT_ACTUAL || (fit == FIT_FIT && whole && times)) {
		framing.width = across * (fit == FIT_ACTUAL ? 1 : times);
		framing.height = down * (fit == FIT_ACTUAL ? 1 : times);
	} else if ((across * height > down * width) == (fit == FIT_FIT)) {
		framing.height = MAX((down * width + across / 2) / across, 1);
	} else {
		framing.width = MAX((across * height + down / 2) / down, 1);
	}
	width = MIN(width, framing.width);
	height = MIN(height, framing.height);
	framing.window = (struct rect){ (framing.width - width) / 2, (framing.height - height) / 2,
					width, height };
	return framing;
}

/* Windows are centred, so mirroring leaves them where they are. */
static struct framing transposed(struct framing framing)
{
	const struct rect window = framing.window;

	return (struct framing){ framing.height,
				 framing.width,
				 { window.y, window.x, window.height, window.width } };
}

static int turn_upright(struct sprite *sprite, const struct picture_file *file, struct error *err)
{
	/* Whether the stored columns and rows run backwards, for orientations 1 to 8. */
	static const bool backwards[8][2] = { { 0, 0 }, { 1, 0 }, { 1, 1 }, { 0, 1 },
					      { 0, 0 }, { 0, 1 }, { 1, 1 }, { 1, 0 } };
	const bool *flip = backwards[file->orientation - 1], swap = is_sideways(file);
	struct sprite upright;

	if (file->orientation == 1)
		return 0;
	if (sprite_init(&upright, swap ? sprite->height : sprite->width,
			swap ? sprite->width : sprite->height, SPRITE_RGBA, err) < 0)
		return -1;
	for (int y = 0; y < sprite->height; y++) {
		for (int x = 0; x < sprite->width; x++) {
			const int u = flip[0] ? sprite->width - 1 - x : x;
			const int v = flip[1] ? sprite->height - 1 - y : y;

			memcpy(sprite_pixel(&upright, swap ? v : u, swap ? u : v),
			       sprite_pixel(sprite, x, y), 4);
		}
	}
	sprite_finish(sprite);
	*sprite = upright;
	return 0;
}

static int begin_frame(struct frame_sink *sink, int width, int height, struct error *err)
{
	struct loader *loader = container_of(sink, struct loader, sink);

	loader->width = width;
	if (!loader->scaler)
		loader->scaler = scaler_create(width, height, &loader->framing, err);
	return loader->scaler ? 0 : -1;
}

static void add_row(struct frame_sink *sink, int y, const uint8_t *rgba)
{
	struct loader *loader = container_of(sink, struct loader, sink);

	if (loader->frames_seen % loader->keep_every)
		return;
	scaler_add_row(loader->scaler, y, rgba);
	for (int x = 0; loader->tallying && x < loader->width; x++, rgba += 4) {
		const uint32_t color = rgba[0] << 16 | rgba[1] << 8 | rgba[2];

		if (color && rgba[3])
			loader->tally[color * 0x9e3779b1 >> (32 - TALLY_BITS)]++;
	}
}

static int end_frame(struct frame_sink *sink, int delay_ms, struct error *err)
{
	struct loader *loader = container_of(sink, struct loader, sink);
	struct art *art = loader->art;

	if (loader->frames_seen++ % loader->keep_every == 0) {
		const int frame = art->frame_count++;
		struct sprite *sprite = &art->sprites[frame * art->version_count];

		art->end_ns[frame] = frame ? art->end_ns[frame - 1] : 0;
		if (scaler_take(loader->scaler, sprite, err) < 0 ||
		    turn_upright(sprite, loader->file, err) < 0)
			return -1;
	}
	art->end_ns[art->frame_count - 1] +=
		(delay_ms > NO_DELAY_MS ? delay_ms : USUAL_DELAY_MS) * NS_PER_MS;
	return !loader->request->still && loader->frames_seen < loader->file->frames;
}

static int larger_first(const void *a, const void *b)
{
	return *(const int *)b - *(const int *)a;
}

static bool is_photograph(struct loader *loader)
{
	int64_t all = 0, chief = 0;

	qsort(loader->tally, ARRAY_SIZE(loader->tally), sizeof(loader->tally[0]), larger_first);
	for (size_t i = 0; i < ARRAY_SIZE(loader->tally); i++) {
		all += loader->tally[i];
		chief += i < MAIN_COLORS ? loader->tally[i] : 0;
	}
	return loader->tally[DRAWING_COLORS] && 4 * chief < 3 * all;
}

static void plan_versions(struct art *art, const struct patches *patches, enum dither dither)
{
	art->version_count = 1;
	for (int i = 0; i < patches->count && dither != DITHER_OFF; i++) {
		const struct shades shades = patches->patch[i].shades;
		const struct shades last = art->shades_of_version[art->version_count - 1];

		if (!dither_helps(shades))
			continue;
		if (shades.levels != last.levels || shades.color != last.color)
			art->shades_of_version[art->version_count++] = shades;
		art->version_of_patch[i] = art->version_count - 1;
	}
}

static int dither_frames(struct art *art, struct error *err)
{
	for (int frame = 0; frame < art->frame_count; frame++) {
		struct sprite *versions = &art->sprites[frame * art->version_count];

		for (int i = 1; i < art->version_count; i++)
			if (dither_sprite(&versions[0], art->shades_of_version[i],
					  art->frame_count > 1, &versions[i], err) < 0)
				return -1;
	}
	return 0;
}

static int load(struct loader *loader, struct error *err)
{
	const struct picture_file *file = loader->file;
	const struct rect window = loader->framing.window;
	struct art *art = loader->art;
	const int64_t frame_bytes = INT64_C(4) * window.width * window.height * art->version_count;

	loader->keep_every = DIV_ROUND_UP(file->frames, MAX(ART_MAX_BYTES / frame_bytes, 1));
	loader->tallying = art->version_count > 1 && loader->request->dither == DITHER_AUTO &&
			   !file->decoder->photographic;
	loader->sink = (struct frame_sink){ OVERSAMPLING * loader->framing.width,
					    OVERSAMPLING * loader->framing.height, begin_frame,
					    add_row, end_frame };
	art->sprites = calloc((size_t)file->frames * art->version_count, sizeof(*art->sprites));
	art->end_ns = calloc(file->frames, sizeof(*art->end_ns));
	if (!art->sprites || !art->end_ns)
		return error_no_memory(err);
	if (file->decoder->decode(file, &loader->sink, err) < 0)
		return -1;
	if (!loader->tallying || is_photograph(loader))
		return dither_frames(art, err);
	memset(art->version_of_patch, 0, sizeof(art->version_of_patch));
	return 0;
}

struct art *art_create(const struct picture_file *file, const struct art_request *request,
		       const struct patches *patches, struct error *err)
{
	struct art *art = calloc(1, sizeof(*art));
	struct loader loader = {
		.file = file,
		.request = request,
		.art = art,
		.framing = is_sideways(file) ? transposed(request->framing) : request->framing,
	};
	int result;

	if (!art) {
		error_no_memory(err);
		return NULL;
	}
	atomic_init(&art->owners, 1);
	plan_versions(art, patches, request->dither);
	result = load(&loader, err);
	scaler_destroy(loader.scaler);
	if (result < 0) {
		art_destroy(art);
		return NULL;
	}
	return art;
}

struct art *art_share(struct art *art)
{
	if (art)
		atomic_fetch_add(&art->owners, 1);
	return art;
}

void art_destroy(struct art *art)
{
	if (!art || atomic_fetch_sub(&art->owners, 1) > 1)
		return;
	for (int i = 0; i < art->frame_count * art->version_count; i++)
		sprite_finish(&art->sprites[i]);
	free(art->sprites);
	free(art->end_ns);
	free(art);
}

size_t art_bytes(const struct art *art)
{
	return sprite_bytes(art->sprites) * art->frame_count * art->version_count;
}

static int64_t loop_ns(const struct art *art)
{
	return art->end_ns[art->frame_count - 1];
}

static int frame_at(const struct art *art, int64_t at_ns)
{
	int frame = 0;

	at_ns %= loop_ns(art);
	while (art->end_ns[frame] <= at_ns)
		frame++;
	return frame;
}

const struct sprite *art_sprite(const struct art *art, int patch, int64_t at_ns)
{
	return &art->sprites[frame_at(art, at_ns) * art->version_count +
			     art->version_of_patch[patch]];
}

int64_t art_next_ns(const struct art *art, int64_t at_ns)
{
	if (art->frame_count == 1)
		return TIME_NEVER;
	return at_ns - at_ns % loop_ns(art) + art->end_ns[frame_at(art, at_ns)];
}
