// SPDX-License-Identifier: MIT
#include "scan/pace.h"

#include "base/clock.h"
#include "base/util.h"

void pace_count(struct pace *pace, int64_t now_ns, bool scanning)
{
	const int64_t took_ns = now_ns - pace->last_ns;

	pace->refreshes++;
	if (!scanning || !pace->last_ns) {
		pace->millihertz = 0;
		pace->last_ns = scanning ? now_ns : 0;
		pace->window_start_ns = now_ns;
		pace->window_count = 0;
		return;
	}
	pace->last_ns = now_ns;

	/* A moving average that one long stall does not drag along. */
	pace->usual_ns = pace->usual_ns ?: took_ns;
	if (2 * took_ns > 3 * pace->usual_ns)
		pace->late++;
	pace->usual_ns += (MIN(took_ns, 2 * pace->usual_ns) - pace->usual_ns) / 8;

	pace->window_count++;
	if (now_ns - pace->window_start_ns >= NS_PER_S) {
		pace->millihertz = 1e12 * pace->window_count / (now_ns - pace->window_start_ns);
		pace->window_start_ns = now_ns;
		pace->window_count = 0;
	}
}
