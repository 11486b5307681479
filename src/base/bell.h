/* SPDX-License-Identifier: MIT */
/* Wakes one sleeping thread. It takes no lock, so a real-time thread may ring it or wait on it. */
#pragma once

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

/* Start it zeroed. */
struct bell {
	atomic_uint rings; /* so far; it wraps */
	atomic_bool sleeping;
	unsigned int heard; /* the rings when the last wait returned; the waiter's own */
};

void bell_ring(struct bell *bell);

/* Returns true once it has rung since the last wait, or false at the deadline. */
bool bell_wait(struct bell *bell, int64_t deadline_ns);
