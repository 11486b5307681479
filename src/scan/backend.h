/* SPDX-License-Identifier: MIT */
/*
 * A scan backend turns frames into the signals of one panel family. It compiles each frame once,
 * with encode(), and the output's scan thread replays the result with refresh().
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include "base/error.h"
#include "base/image.h"
#include "base/settings.h"
#include "base/surface.h"
#include "base/wall.h"
#include "sim/sim.h"

struct board;

enum {
	SCAN_MAX_PINS = 64
};

/* What follows from an output's configuration, for those who do not know its family. */
struct scan_traits {
	struct shades shades;
	double refresh_hz; /* expected; for panels with a memory, of a full redraw */
	/* The signal on each GPIO line that it takes, SPI's own included; NULL for the others. */
	const char *pins[SCAN_MAX_PINS];
	const char *gpio_chip; /* that those lines are on; NULL for the board's header */
	const char *device;    /* an SPI or serial device that it needs to itself, or NULL */
};

struct scan_params {
	const void *config; /* from read() */
	const struct wall *wall;
	double gamma;
	struct board *board;
	/* "sim", "null", "auto" or one of the backend's buses. */
	const char *bus;
	struct sim *sim; /* from simulate(): the far end when the bus is "sim" */
};

/* An open backend, which embeds this. open() fills it in. */
struct scan {
	size_t waveform_size;
	const char *bus;   /* the one in use, never "auto" */
	double refresh_hz; /* expected on that bus */
	bool realtime;	   /* the picture flickers when refresh() is late */
	bool keeps_time;   /* but hardware times the light, and has refreshes queued */
};

struct scan_backend {
	const char *name;
	struct wall_rules rules;
	struct names buses; /* the real ones; "auto", "sim" and "null" are always allowed */
	size_t config_size;

	/*
	 * Reads its own keys of an output's group into the zeroed @config, and fills in @traits.
	 * It touches no hardware. Keys that only name hardware are optional when @bus is "sim".
	 */
	void (*read)(struct settings *output, const struct wall *wall, const char *bus,
		     void *config, struct scan_traits *traits);
	/* Optional: lines about its settings for "ledsignd --check", indented by two spaces. */
	void (*describe)(const void *config, const struct wall *wall, FILE *out);
	/* Optional: a model of panels that are built as @config says. */
	struct sim *(*simulate)(const void *config, const struct sim_params *params,
				struct error *err);

	/* Leaves the panels initialised and dark. What @params points to outlives the result. */
	struct scan *(*open)(const struct scan_params *params, struct error *err);

	/*
	 * Compiles @canvas at @brightness, the share of full light from 0 to 1. @waveform is
	 * aligned to 64 bytes, and is zeroed or holds an older frame. Runs on the display thread,
	 * at the same time as refresh() plays another waveform.
	 */
	void (*encode)(struct scan *scan, const struct image *canvas, double brightness,
		       void *waveform);

	/*
	 * Plays one refresh, with no lock, allocation or log call. @fresh says that @waveform is
	 * new since the last call. Returns the nanoseconds until it wants to be called again if no
	 * frame comes first: 0 to keep scanning, TIME_NEVER for no need. Returns -1 on failure;
	 * the output is then closed, and opened again later. Never called when the bus is "null".
	 */
	int64_t (*refresh)(struct scan *scan, const void *waveform, bool fresh, struct error *err);

	/*
	 * Darkens the panels for good. It is async-signal-safe, as the handler of fatal signals
	 * calls it, perhaps on a scan thread that was stopped in the middle of refresh().
	 */
	void (*darken)(struct scan *scan);
	/* Follows darken(), except at the end of a trace: it must send nothing more to a model. */
	void (*close)(struct scan *scan);

	/* Optional: gives boards an address. Runs on the scan thread, between refreshes. */
	int (*set_address)(struct scan *scan, int address, struct error *err);
};

/* Returns NULL past the last. */
const struct scan_backend *scan_backend_at(size_t index);
