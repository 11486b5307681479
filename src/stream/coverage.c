// SPDX-License-Identifier: MIT
#include "stream/coverage.h"

enum {
	LAST_PIXEL = 507 /* of a universe of 510 channels */
};

static const struct extent nothing = { .first = INT64_MAX, .last = -1 };

void coverage_clear(struct coverage *coverage)
{
	*coverage = (struct coverage){ .now = nothing, .before = nothing };
}

static void widen(struct extent *extent, int64_t first, int64_t last)
{
	extent->first = MIN(extent->first, first);
	extent->last = MAX(extent->last, last);
}

void coverage_add(struct coverage *coverage, const struct input_config *input,
		  const struct packet *packet, int64_t now_ns)
{
	struct extent *extent = &coverage->now;
	const int size = packet->size;

	if (now_ns >= coverage->end_ns) {
		coverage->before = coverage->now;
		coverage->now = nothing;
		coverage->end_ns = now_ns + COVERAGE_NS;
	}
	extent->packet_size = MAX(extent->packet_size, size);
	if (!input->universes) {
		widen(extent, packet->offset, (int64_t)packet->offset + size - 1);
		return;
	}
	widen(extent, packet->universe, MAX(packet->universe, packet->last_universe));
	for (int used = size; used > MAX(extent->used, MIN(input->channels, LAST_PIXEL)); used--)
		if (packet->data[used - 1])
			extent->used = used;
}

void coverage_status(const struct coverage *coverage, struct source_status *status)
{
	status->first = MIN(coverage->now.first, coverage->before.first);
	status->last = MAX(coverage->now.last, coverage->before.last);
	status->packet_size = MAX(coverage->now.packet_size, coverage->before.packet_size);
	status->used = MAX(coverage->now.used, coverage->before.used);
}
