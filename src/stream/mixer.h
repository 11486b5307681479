/* SPDX-License-Identifier: MIT */
/*
 * Chooses whose pixels show, and hands them to the display.
 *
 * One protocol shows at a time: that of the highest priority, and then the one whose sender started
 * last. Within it each universe goes to the highest priority, and then to whoever was there first.
 * A source that is sending always beats one whose last frame is only being held.
 */
#pragma once

#include "stream/source.h"
#include "stream/stream.h"

struct mixer;

/* @config and @bell outlive it. */
struct mixer *mixer_create(const struct stream_config *config, struct bell *bell,
			   struct error *err);
void mixer_destroy(struct mixer *mixer);

/*
 * Chooses again, and publishes a frame if that changes anything or if a source that shows is in
 * @fresh. Empty slots of @sources are NULL. @fresh and the result, the sources that show, have a
 * bit for each slot.
 */
unsigned int mixer_update(struct mixer *mixer, struct source *const sources[STREAM_MAX_SOURCES],
			  unsigned int fresh, int64_t now_ns);

/* As stream_frame(). */
struct stream_frame mixer_frame(struct mixer *mixer);
