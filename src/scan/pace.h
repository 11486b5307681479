/* SPDX-License-Identifier: MIT */
/* Measures how fast and how evenly an output refreshes. One thread counts, and any may read. */
#pragma once

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

/* Start it zeroed. */
struct pace {
	_Atomic uint64_t refreshes;
	_Atomic uint64_t late;	/* those that took over one and a half times as long as usual */
	atomic_uint millihertz; /* over the last second of unbroken scanning, or 0 */

	int64_t last_ns, usual_ns, window_start_ns;
	unsigned int window_count;
};

/* Counts a refresh that ended at @now_ns. With @scanning, the next one follows at once. */
void pace_count(struct pace *pace, int64_t now_ns, bool scanning);
