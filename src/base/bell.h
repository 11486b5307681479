/* SPDX-License-Identifier: MIT */
/* Wakes one sleeping thread. It takes no lock, so a real-time thread may ring it or wait on it. */
#pragma once

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

/* Start it zeroed. */
struct bell {
	atomic_int state;
};

void bell_ring(struct bell *bell);

/* Returns true once it has rung since the last wait, or false at the deadline. */
bool bell_wait(struct bell *bell, int64_t deadline_ns);
