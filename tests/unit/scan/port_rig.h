/* SPDX-License-Identifier: MIT */
/* A DMD or 10LOL backend on its model, with a tap on the wires between them. */
#pragma once

#include "unit.h"

#include "base/clock.h"
#include "layout/layout.h"
#include "scan/backend.h"
#include "sim/port.h"

struct rig_side {
	struct settings *settings;
	struct wall wall;
	void *config;
	struct scan_traits traits;
};

struct rig {
	const struct scan_backend *backend;
	struct rig_side driver, wired;
	struct sim *sim;
	struct sim_connector *connector;
	struct scan *scan;
	void *waveform;
	struct image canvas, picture;

	void (*model_change)(struct sim_connector *connector, int64_t time_ns, uint32_t levels);
	uint8_t bytes[1 << 17];
	size_t bits;
	void (*watch)(void); /* called after each clocked bit, unless NULL */
};

/* There is one at a time, as the tap has no other way to find it. */
static struct rig rig;

static inline int rig_read(const struct scan_backend *backend, const char *text, const char *bus,
			   struct rig_side *side, struct error *err)
{
	*side = (struct rig_side){ .settings = settings_parse(text, "test", err) };
	assert_non_null(side->settings);
	assert_true(layout_read(side->settings, &backend->rules, &side->wall));
	layout_project(&side->wall, &(struct view){ .wall_width = side->wall.box.width,
						    .wall_height = side->wall.box.height });
	side->config = settings_alloc(side->settings, backend->config_size);
	backend->read(side->settings, &side->wall, bus, side->config, &side->traits);
	return settings_check(side->settings, err);
}

static inline void assert_refused(const struct scan_backend *backend, const char *text,
				  const char *cause)
{
	struct rig_side side;
	struct error err;

	assert_int_equal(rig_read(backend, text, "auto", &side, &err), -1);
	settings_destroy(side.settings);
	assert_contains(err.text, cause);
}

static inline void rig_tap(struct sim_connector *connector, int64_t time_ns, uint32_t levels)
{
	rig.model_change(connector, time_ns, levels);
	if (levels & ~connector->levels & PORT_BIT(PORT_CLOCK)) {
		uint8_t *byte = &rig.bytes[rig.bits++ / 8 % sizeof(rig.bytes)];

		*byte = *byte << 1 | !!(levels & PORT_BIT(PORT_DATA));
		if (rig.watch)
			rig.watch();
	}
}

#define RIG_TEST(name) cmocka_unit_test_teardown(name, rig_close)

static inline int rig_close(void **state)
{
	if (rig.scan)
		rig.backend->close(rig.scan);
	sim_destroy(rig.sim);
	free(rig.waveform);
	image_finish(&rig.canvas);
	image_finish(&rig.picture);
	settings_destroy(rig.driver.settings);
	settings_destroy(rig.wired.settings);
	memset(&rig, 0, sizeof(rig));
	return 0;
}

/* The backend is set up by @text, and the panels are as @wired says, or the same. Gamma is 1. */
static inline void rig_open(const struct scan_backend *backend, const char *text, const char *wired)
{
	struct scan_params params = { .gamma = 1, .bus = "sim" };
	struct error err;

	rig_close(NULL);
	rig.backend = backend;
	assert_ok(rig_read(backend, text, "sim", &rig.driver, &err), &err);
	assert_ok(rig_read(backend, wired ? wired : text, "sim", &rig.wired, &err), &err);
	rig.sim = backend->simulate(rig.wired.config,
				    &(struct sim_params){ .wall = &rig.wired.wall, .gamma = 1 },
				    &err);
	assert_non_null(rig.sim);
	rig.connector = container_of(rig.sim, struct sim_connector, sim);
	rig.model_change = rig.connector->change;
	rig.connector->change = rig_tap;

	params.config = rig.driver.config;
	params.wall = &rig.driver.wall;
	params.sim = rig.sim;
	rig.scan = backend->open(&params, &err);
	assert_non_null(rig.scan);
	rig.waveform = calloc(1, rig.scan->waveform_size);
	assert_ok(image_init(&rig.canvas, params.wall->box.width, params.wall->box.height, &err),
		  &err);
	assert_ok(
		image_init(&rig.picture, rig.wired.wall.box.width, rig.wired.wall.box.height, &err),
		&err);
}

static inline size_t rig_sent(void)
{
	return rig.bits / 8;
}

/* Plays one refresh into an empty tap, draws the picture, and returns the delay asked for. */
static inline int64_t rig_refresh(bool fresh)
{
	struct error err;
	int64_t delay_ns;

	rig.bits = 0;
	sim_expose(rig.sim);
	delay_ns = rig.backend->refresh(rig.scan, rig.waveform, fresh, &err);
	assert_ok(delay_ns, &err);
	sim_draw(rig.sim, &rig.picture);
	return delay_ns;
}

static inline int64_t rig_show(double brightness)
{
	rig.backend->encode(rig.scan, &rig.canvas, brightness, rig.waveform);
	return rig_refresh(true);
}

static inline bool rig_is_right(void)
{
	return image_equal(&rig.canvas, &rig.picture);
}

static inline void assert_faultless(void)
{
	if (rig.sim->faults)
		fail_msg("%s", rig.sim->last_fault);
}

/* Whether the LEDs give no light from now on, if the wires stay as they are. */
static inline bool rig_stays_dark(void)
{
	sim_expose(rig.sim);
	sim_draw(rig.sim, &rig.picture);
	for (int i = 0; i < rig.picture.height * rig.picture.stride; i++)
		if (rig.picture.pixels[i])
			return false;
	return true;
}
