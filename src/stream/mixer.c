// SPDX-License-Identifier: MIT
#include "stream/mixer.h"

#include <stdlib.h>
#include <string.h>

#include "base/triple.h"

enum {
	NOBODY = STREAM_MAX_SOURCES
};

struct mixer {
	const struct stream_config *config;
	struct bell *bell;

	const struct input_config *input; /* that shows, or NULL */
	uint8_t *owners;		  /* the slot of the source of each of its universes */

	struct triple triple;
	struct {
		struct image image;
		bool live;
	} frames[TRIPLE_SLOTS];
};

static int allocate(struct mixer *mixer, struct error *err)
{
	const struct stream_config *config = mixer->config;
	int universes = 1;

	for (int i = 0; i < config->input_count; i++)
		universes = MAX(universes, config->inputs[i].universes);
	mixer->owners = calloc(universes, 1);
	if (!mixer->owners)
		return error_no_memory(err);
	for (int i = 0; i < TRIPLE_SLOTS && config->input_count; i++)
		if (image_init(&mixer->frames[i].image, config->area.width, config->area.height,
			       err) < 0)
			return -1;
	return 0;
}

struct mixer *mixer_create(const struct stream_config *config, struct bell *bell, struct error *err)
{
	struct mixer *mixer = calloc(1, sizeof(*mixer));

	if (!mixer) {
		error_no_memory(err);
		return NULL;
	}
	mixer->config = config;
	mixer->bell = bell;
	triple_init(&mixer->triple);
	if (allocate(mixer, err) < 0) {
		mixer_destroy(mixer);
		return NULL;
	}
	return mixer;
}

void mixer_destroy(struct mixer *mixer)
{
	if (!mixer)
		return;
	for (int i = 0; i < TRIPLE_SLOTS; i++)
		image_finish(&mixer->frames[i].image);
	free(mixer->owners);
	free(mixer);
}

static bool beats(struct claim a, struct claim b, bool first_wins)
{
	if (!a.valid || !b.valid)
		return a.valid;
	if (a.live != b.live)
		return a.live;
	if (a.live && a.priority != b.priority)
		return a.priority > b.priority;
	return a.live && first_wins ? a.since_ns < b.since_ns : a.since_ns > b.since_ns;
}

static const struct input_config *choose_input(struct source *const sources[], int64_t now_ns)
{
	const struct input_config *input = NULL;
	struct claim best = { 0 };

	for (int slot = 0; slot < STREAM_MAX_SOURCES; slot++) {
		if (sources[slot] && beats(source_claim(sources[slot], now_ns), best, false)) {
			best = source_claim(sources[slot], now_ns);
			input = source_input(sources[slot]);
		}
	}
	return input;
}

static int choose_owner(struct source *const sources[], unsigned int candidates, int universe,
			int64_t now_ns)
{
	struct claim best = { 0 };
	int owner = NOBODY;

	for (int slot = 0; candidates >> slot; slot++) {
		struct claim claim;

		if (!(candidates >> slot & 1))
			continue;
		claim = source_claim_universe(sources[slot], universe, now_ns);
		if (beats(claim, best, true)) {
			best = claim;
			owner = slot;
		}
	}
	return owner;
}

static void paint(const struct mixer *mixer, struct source *const sources[], uint8_t *pixels)
{
	const int size = stream_channels(mixer->config), channels = mixer->input->channels ?: size;

	for (int universe = 0, start = 0; start < size; universe++, start += channels) {
		const int owner = mixer->owners[universe], length = MIN(channels, size - start);

		if (owner == NOBODY)
			memset(pixels + start, 0, length);
		else
			memcpy(pixels + start, source_pixels(sources[owner]) + start, length);
	}
}

static void reorder_colors(const char *order, uint8_t *pixels, int size)
{
	const size_t red = strcspn(order, "R"), green = strcspn(order, "G"),
		     blue = strcspn(order, "B");

	if (red == 0 && green == 1)
		return;
	for (uint8_t *pixel = pixels; pixel < pixels + size; pixel += 3) {
		const struct rgb color = { pixel[red], pixel[green], pixel[blue] };

		memcpy(pixel, &color, 3);
	}
}

static void publish(struct mixer *mixer, struct source *const sources[])
{
	const unsigned int slot = mixer->triple.writing;
	uint8_t *pixels = mixer->frames[slot].image.pixels;

	mixer->frames[slot].live = mixer->input;
	if (mixer->input) {
		paint(mixer, sources, pixels);
		reorder_colors(mixer->config->color_order, pixels, stream_channels(mixer->config));
	}
	triple_publish(&mixer->triple);
	bell_ring(mixer->bell);
}

unsigned int mixer_update(struct mixer *mixer, struct source *const sources[STREAM_MAX_SOURCES],
			  unsigned int fresh, int64_t now_ns)
{
	const struct input_config *input = choose_input(sources, now_ns);
	unsigned int candidates = 0, showing = 0;
	bool changed = input != mixer->input;

	mixer->input = input;
	for (int slot = 0; slot < STREAM_MAX_SOURCES; slot++)
		if (sources[slot] && source_input(sources[slot]) == input)
			candidates |= 1U << slot;

	for (int universe = 0; input && universe < MAX(input->universes, 1); universe++) {
		const int owner = choose_owner(sources, candidates, universe, now_ns);

		changed |= owner != mixer->owners[universe];
		mixer->owners[universe] = owner;
		if (owner != NOBODY)
			showing |= 1U << owner;
	}
	if (changed || (showing & fresh))
		publish(mixer, sources);
	return showing;
}

struct stream_frame mixer_frame(struct mixer *mixer)
{
	struct stream_frame frame = { .fresh = triple_take(&mixer->triple) };

	if (mixer->frames[mixer->triple.reading].live) {
		frame.image = &mixer->frames[mixer->triple.reading].image;
		frame.area = mixer->config->area;
	}
	return frame;
}
