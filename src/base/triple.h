/* SPDX-License-Identifier: MIT */
/*
 * A triple buffer: one writer hands its newest result to one reader, and neither ever waits. It
 * deals in the indices of three slots that the caller owns.
 */
#pragma once

#include <stdatomic.h>
#include <stdbool.h>

enum {
	TRIPLE_SLOTS = 3,
	TRIPLE_FRESH = 4
};

struct triple {
	unsigned int writing; /* the writer's slot */
	unsigned int reading; /* the reader's slot */
	atomic_uint spare;
};

static inline void triple_init(struct triple *triple)
{
	triple->writing = 0;
	triple->reading = 1;
	atomic_init(&triple->spare, 2);
}

/* Offers the writer's slot. Returns true if that drops one that the reader never took. */
static inline bool triple_publish(struct triple *triple)
{
	unsigned int old = atomic_exchange(&triple->spare, triple->writing | TRIPLE_FRESH);

	triple->writing = old & ~TRIPLE_FRESH;
	return old & TRIPLE_FRESH;
}

/* Makes the newest published slot the reader's. Returns false if there is none newer. */
static inline bool triple_take(struct triple *triple)
{
	if (!(atomic_load(&triple->spare) & TRIPLE_FRESH))
		return false;
	triple->reading = atomic_exchange(&triple->spare, triple->reading) & ~TRIPLE_FRESH;
	return true;
}
