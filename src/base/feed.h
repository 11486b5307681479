/* SPDX-License-Identifier: MIT */
/* Tells any number of watchers what has changed. A slow watcher sees changes merged. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/error.h"

enum feed_topic {
	FEED_MESSAGES,
	FEED_DISPLAY, /* brightness, power and their schedules */
	FEED_VARIABLES,
	FEED_IMAGES,
	FEED_FONTS,
	FEED_SHOWN,  /* another message or source is on show */
	FEED_CONFIG, /* a configuration was applied */
	FEED_FRAME,  /* the picture changed */
	FEED_TOPICS,
};

#define FEED_BIT(topic) (1U << (topic))

struct feed;

/* What one watcher has seen. A zeroed one first reports all that ever changed. */
struct feed_cursor {
	uint64_t seen[FEED_TOPICS];
};

struct feed *feed_create(struct error *err);
void feed_destroy(struct feed *feed);

void feed_publish(struct feed *feed, enum feed_topic topic);

/* Returns those FEED_BITs of @topics that changed, or 0 at the deadline or once closed. */
unsigned int feed_wait(struct feed *feed, struct feed_cursor *cursor, unsigned int topics,
		       int64_t deadline_ns);

/* Ends every wait, now and later, for shutdown. */
void feed_close(struct feed *feed);
bool feed_is_closed(struct feed *feed);
