/* SPDX-License-Identifier: MIT */
/* What the display thread asks of the content. No call here waits for a disk or a decoder. */
#pragma once

#include <stdbool.h>

#include "base/clock.h"
#include "base/image.h"

struct content;

struct content_state {
	int64_t next_ns; /* when the picture or a setting next changes by itself, or TIME_NEVER */
	bool showing;	 /* some zone shows a message or its default content */
	bool alerting;
	double brightness; /* the share of full light, 0 to 1, after power and the schedules */
};

/*
 * Moves every zone on to @now. Zones that lie wholly in @covered are hidden by a held picture or
 * a stream: their playlists wait, and are not drawn.
 */
void content_advance(struct content *content, struct instant now, struct rect covered,
		     struct content_state *state);

/* These draw the moment of the last advance. The playlists go on a black canvas. */
void content_draw_playlists(struct content *content, struct image *canvas);
void content_draw_alerts(struct content *content, struct image *canvas);
