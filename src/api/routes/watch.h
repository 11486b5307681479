/* SPDX-License-Identifier: MIT */
/* Endless replies: server-sent events, and the live view. */
#pragma once

#include <stddef.h>

enum {
	WATCH_PING_SECONDS = 10
};

struct watch;

/* Waits for more. Returns 0 once the viewer has gone or lost its token, or the sign stops. */
size_t watch_read(struct watch *watch, void *buffer, size_t size);
void watch_destroy(struct watch *watch);
