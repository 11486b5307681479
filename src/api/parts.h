/* SPDX-License-Identifier: MIT */
/* The parts of the API that its files share. Each does its own locking. */
#pragma once

#include <pthread.h>
#include <stdatomic.h>
#include <string.h>

#include "api/route.h"

struct api {
	struct feed *feed;
	int (*trial)(void *context, const char *output, const char *text, struct error *err);
	void *context;
	char *state_dir;
	int64_t started_ns;
	atomic_uint writes; /* requests so far that may have changed something */

	struct gate *gate;
	struct tokens *tokens;
	struct clients *clients;
	struct web *web;
	struct status_cache *status;
	struct server *server; /* only for the daemon's thread */

	pthread_mutex_t mqtt_lock; /* held by other threads to use the next member */
	struct mqtt *mqtt;
};

/* api_config_read() zeroes the padding. If a copy lost that, it would only cost a reconnection. */
static inline bool api_config_equal(const void *a, const void *b, size_t size)
{
	return memcmp(a, b, size) == 0;
}
