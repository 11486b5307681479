/* SPDX-License-Identifier: MIT */
/* Live pixels from lighting software: one thread that turns UDP packets into whole frames. */
#pragma once

#include <stdio.h>

#include "base/bell.h"
#include "stream/config.h"

struct stream_frame {
	/* Made by image_init(), and good until the next stream_frame(). NULL while none is live. */
	const struct image *image;
	struct rect area; /* its place on the canvas; empty while none is live */
	bool fresh;	  /* a frame came, or the stream ended, since the last call */
};

struct stream;
struct stream_status;

/*
 * Opens the ports and starts to listen; with no inputs it has no thread or socket. @config is
 * copied, and @bell outlives it. @name is what discovery calls the sign. @bell rings for each frame
 * and when the stream times out or is released, so the display needs no deadline of its own for it.
 */
struct stream *stream_create(const struct stream_config *config, const char *name,
			     struct bell *bell, struct error *err);
void stream_destroy(struct stream *stream);
/* True if it was made from the same, and so can run on through a reload. */
bool stream_matches(const struct stream *stream, const struct stream_config *config,
		    const char *name);

/* The newest whole frame. It takes no lock, and only one thread may call it. */
struct stream_frame stream_frame(struct stream *stream);

/* Any thread may call these. */
const struct stream_config *stream_config(const struct stream *stream);
void stream_status(struct stream *stream, struct stream_status *status);
/* Ends the stream now. A sender that is still sending starts it again. */
void stream_release(struct stream *stream);

/* One line about each input, for "ledsignd --check". */
void stream_describe(const struct stream_config *config, FILE *out);
