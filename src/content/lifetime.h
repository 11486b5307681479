/* SPDX-License-Identifier: MIT */
/*
 * A ttl that survives restarts and wrong clocks. It runs on the monotonic clock, which only a
 * reboot loses. After one, the wall clock says how long the board was off, but may be wrong: so it
 * may hide a thing at once, and is trusted to end it only after it has settled.
 */
#pragma once

#include <jansson.h>

#include "base/clock.h"

struct lifetime {
	int64_t end_ns;		  /* it is surely over by then; TIME_NEVER for no ttl */
	int64_t doubtful_wall_ns; /* the end by the wall clock of an earlier boot, or 0 */
};

/* @ttl is in seconds, or 0 for none. */
struct lifetime lifetime_start(double ttl, struct instant now);

static inline bool lifetime_is_limited(const struct lifetime *lifetime)
{
	return lifetime->end_ns != TIME_NEVER;
}

/* When it stops being shown, which is never later than end_ns. */
int64_t lifetime_hides_ns(const struct lifetime *lifetime, struct instant now);
/* Takes the wall clock at its word. */
void lifetime_settle(struct lifetime *lifetime, struct instant now);
/* The seconds until it hides, as a new number; NULL for no ttl. */
json_t *lifetime_left(const struct lifetime *lifetime, struct instant now);

/* The record for the store; NULL for no ttl. @boot identifies this run of the kernel. */
json_t *lifetime_save(const struct lifetime *lifetime, struct instant now, const char *boot);
struct lifetime lifetime_load(const json_t *record, struct instant now, const char *boot);
