/* SPDX-License-Identifier: MIT */
/* The HUB75 backend, set up from the text of an output, with a model at the far end. */
#pragma once

#include "unit.h"

#include "layout/layout.h"
#include "scan/hub75/config.h"
#include "scan/hub75/hub75.h"

struct setup {
	struct settings *settings;
	struct wall wall;
	struct hub75_config config;
	struct scan_traits traits;
	struct error err;
};

/* Returns -1 for a mistake. Either way, the caller destroys setup->settings. */
static inline int setup_read(struct setup *setup, const char *text, const char *bus)
{
	const struct rect *box = &setup->wall.box;

	*setup = (struct setup){ 0 };
	setup->settings = settings_parse(text, "test", &setup->err);
	if (!setup->settings)
		fail_msg("%s: %s", text, setup->err.text);
	if (layout_read(setup->settings, &hub75_backend.rules, &setup->wall))
		hub75_backend.read(setup->settings, &setup->wall, bus, &setup->config,
				   &setup->traits);
	if (settings_check(setup->settings, &setup->err) < 0)
		return -1;
	layout_project(&setup->wall, &(struct view){ box->width, box->height, 0, false });
	return 0;
}

static inline void fill_randomly(struct image *image, uint32_t *seed)
{
	for (int i = 0; i < image->stride * image->height; i++)
		image->pixels[i] = random_below(seed, 256);
}

struct rig {
	struct setup driven, wired;
	struct sim *sim;
	struct scan *scan;
	void *waveform;
	struct image canvas, picture;
};

/* The panels are as @wired says, or else as @driven does. The canvas starts with random pixels. */
static inline void rig_open(struct rig *rig, const char *driven, const char *wired, double gamma,
			    FILE *trace)
{
	const struct rect *canvas = &rig->driven.wall.box, *picture = &rig->wired.wall.box;
	struct scan_params params = { &rig->driven.config, &rig->driven.wall, gamma, .bus = "sim" };
	uint32_t seed = 75;
	struct error err;

	assert_ok(setup_read(&rig->driven, driven, "sim"), &rig->driven.err);
	assert_ok(setup_read(&rig->wired, wired ?: driven, "sim"), &rig->wired.err);
	rig->sim = params.sim = hub75_backend.simulate(
		&rig->wired.config, &(struct sim_params){ &rig->wired.wall, gamma, trace }, &err);
	assert_non_null(rig->sim);
	rig->scan = hub75_backend.open(&params, &err);
	assert_non_null(rig->scan);
	assert_int_equal(posix_memalign(&rig->waveform, 64, rig->scan->waveform_size), 0);
	memset(rig->waveform, 0, rig->scan->waveform_size);
	assert_ok(image_init(&rig->canvas, canvas->width, canvas->height, &err), &err);
	assert_ok(image_init(&rig->picture, picture->width, picture->height, &err), &err);
	fill_randomly(&rig->canvas, &seed);
}

/* Plays the canvas once and draws the picture. Returns what refresh() did. */
static inline int64_t rig_show(struct rig *rig, double brightness)
{
	struct error err;
	int64_t result;

	hub75_backend.encode(rig->scan, &rig->canvas, brightness, rig->waveform);
	sim_expose(rig->sim);
	result = hub75_backend.refresh(rig->scan, rig->waveform, true, &err);
	assert_ok(result, &err);
	sim_draw(rig->sim, &rig->picture);
	return result;
}

static inline void rig_close(struct rig *rig)
{
	hub75_backend.darken(rig->scan);
	hub75_backend.close(rig->scan);
	sim_destroy(rig->sim);
	free(rig->waveform);
	image_finish(&rig->canvas);
	image_finish(&rig->picture);
	settings_destroy(rig->driven.settings);
	settings_destroy(rig->wired.settings);
}
