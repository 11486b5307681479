/* SPDX-License-Identifier: MIT */
/*
 * The display thread. It stacks, from the bottom, the zones' playlists, a held picture, a live
 * stream and alerts on the canvas, hands that to every output, and sleeps until the next change.
 * Any thread may call these.
 */
#pragma once

#include "base/bell.h"
#include "base/feed.h"
#include "layout/layout.h"
#include "scan/output.h"

struct content;
struct stream;

struct display_config {
	struct surface surface; /* the canvas */
	struct view view;
	double gamma;
	double supply_watts; /* 0 for no power limit */
	int output_count;
	struct output_config *outputs;
};

/* All of it outlives the display. */
struct display_params {
	const struct display_config *config;
	struct content *content;
	struct stream *stream;
	struct board *board;
	struct bell *bell; /* content and stream ring it when they change */
	struct feed *feed;
};

struct display_status {
	const char *source; /* "idle", "messages", "frame" or "stream" */
	uint64_t frames;
	double brightness; /* the share of full light now: after schedules and the power limit */
	double watts;	   /* estimated; 0 if the panels' draw is not configured */
	bool limited;	   /* the power limit dims this frame */
};

struct display;

/* Returns once the first frame has gone to the outputs, some of which may have failed. */
struct display *display_create(const struct display_params *params, struct error *err);
void display_destroy(struct display *display);

const struct display_config *display_config(const struct display *display);
/* Returns NULL past the last. */
struct output *display_output(const struct display *display, int index);
void display_status(struct display *display, struct display_status *status);

/* Returns once every change made before the call has reached the canvas and the outputs. */
void display_sync(struct display *display);

/* Holds a copy of @picture, of the canvas's size, over the playlists. NULL releases it. */
int display_hold(struct display *display, const struct image *picture, struct error *err);

/* Moves the held picture, if any, to @picture, which the caller finishes. */
void display_take_held(struct display *display, struct image *picture);

/* Makes @picture a copy of the canvas; the caller finishes it. */
int display_snapshot(struct display *display, struct image *picture, struct error *err);

/*
 * Makes @picture the whole wall as seen from the front, for live views: what the models show for
 * simulated outputs, and the canvas at its brightness for the others. The caller finishes it.
 */
int display_wall_picture(struct display *display, struct image *picture, struct error *err);

/* False if the display thread or a scan thread is stuck. */
bool display_is_alive(struct display *display);
