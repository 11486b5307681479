/* SPDX-License-Identifier: MIT */
/* What a sender's packets have covered lately, whether they hit the sign or not: for the hints. */
#pragma once

#include "base/clock.h"
#include "stream/status.h"

/* Longer than any sender waits to repeat an unchanged universe. */
#define COVERAGE_NS (5 * NS_PER_S)

/* Start it with coverage_clear(). */
struct coverage {
	struct extent {
		int64_t first, last;
		int packet_size, used;
	} now, before; /* this stretch of COVERAGE_NS, and the last */
	int64_t end_ns;
};

void coverage_clear(struct coverage *coverage);
/* @packet has pixels, or is an announcement. */
void coverage_add(struct coverage *coverage, const struct input_config *input,
		  const struct packet *packet, int64_t now_ns);
void coverage_status(const struct coverage *coverage, struct source_status *status);
