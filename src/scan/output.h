/* SPDX-License-Identifier: MIT */
/*
 * One running output: a backend, its bus or panel model, and the thread that scans. An output that
 * fails is opened again with back-off. Any thread may call these, but only one may submit.
 */
#pragma once

#include "base/bell.h"
#include "scan/backend.h"

/* A backend's own settings and the panels that they are for. */
struct output_panels {
	struct wall wall;
	void *config;
	struct scan_traits traits;
};

struct output_config {
	const char *name;
	const struct scan_backend *backend;
	const char *bus;
	struct output_panels panels;
	/* The model's: the same, unless a "wired" group or a trial says otherwise. */
	struct output_panels wired;
	bool on_trial;
	double panel_watts; /* of one panel at full white; 0 if unknown */
};

struct output_status {
	const char *bus;
	bool simulated;
	bool running;
	struct error error; /* why it is not running */
	uint64_t frames;    /* encoded */
	uint64_t dropped;   /* encoded, but replaced before they were played */
	uint64_t faults;    /* seen by the panel model */
	const char *last_fault;
	uint64_t refreshes;
	uint64_t late; /* refreshes that took over one and a half times as long as usual */
	uint64_t failures;
	double expected_hz;
	double achieved_hz; /* over the last second; 0 unless real panels are being scanned */
	char realtime[256]; /* what the scan thread asked for and did not get, or "" */
};

struct output;

/* All that it points to outlives the output. */
struct output_params {
	const struct output_config *config;
	atomic_int *realtime_threads; /* of the whole sign so far, for sharing out isolated cores */
	double gamma;
	struct board *board;
	struct bell *bell; /* rung when it wants a frame */
};

/* It starts dark, and may start as failed: see its status. */
struct output *output_create(const struct output_params *params, struct error *err);
/* Leaves the panels dark. */
void output_destroy(struct output *output);

const struct output_config *output_config(const struct output *output);
bool output_is_simulated(const struct output *output);
void output_status(struct output *output, struct output_status *status);

/* True when it has been opened anew, and has had no frame since. */
bool output_wants_frame(const struct output *output);
/* Encodes a frame for the scan thread. @brightness is the share of full light, 0 to 1. */
void output_submit(struct output *output, const struct image *canvas, double brightness);

/*
 * Makes @picture what the model's LEDs show of the last frame submitted; the caller finishes it.
 * ENOENT unless the output is simulated.
 */
int output_picture(struct output *output, struct image *picture, struct error *err);

/* Writes the VCD of a fresh backend that plays @canvas once. ENOENT if there is no model. */
int output_trace(const struct output *output, const struct image *canvas, double brightness,
		 FILE *file, struct error *err);

/* ENOENT if the family has no addresses. */
int output_set_address(struct output *output, int address, struct error *err);

/* False if the scan thread has been stuck in one refresh for seconds. */
bool output_is_alive(struct output *output);

/* For the handler of fatal signals: stops the scanning and darkens. Async-signal-safe. */
void output_halt(struct output *output);

/* Lets the refresh end and plays no other, or halts it if it is stuck. Only destroy it then. */
void output_stop(struct output *output);
