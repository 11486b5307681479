/* SPDX-License-Identifier: MIT */
/* What the sign hears, and what may be wrong with it. Plain data, with printable UTF-8 text. */
#pragma once

#include "stream/protocol.h"

enum {
	STREAM_MAX_SOURCES = 16,
	STREAM_MAX_MISSING = 32,
	STREAM_HINT_SIZE = 400
};

struct source_status {
	const struct input_config *input;
	char name[4 * PACKET_NAME_SIZE + 1];
	struct address_text address;
	const char *state; /* "showing", "waiting", "ignored" or "ended" */
	bool tied;	   /* it waits for a source of its own priority */
	bool sharing;	   /* other sources show in other universes */
	bool previewing;
	bool announced; /* it sent nothing here, and only told of its universes */
	bool synchronized;
	int priority;
	double fps;
	double age_s; /* of its last packet */
	uint64_t packets, frames;
	uint64_t incomplete; /* frames that were not shown for lack of a packet */
	uint64_t late;	     /* packets dropped by their sequence number */

	/* In the last few seconds: universes, or else byte offsets. None if last < first. */
	int64_t first, last;
	int packet_size; /* the most channels in one packet */
	int used;	 /* the last channel above zero, if near or past a universe's end */
	int missing_count;
	int missing[STREAM_MAX_MISSING]; /* the first of those universes */

	char hint[STREAM_HINT_SIZE]; /* or "" */
};

struct input_status {
	uint64_t packets;
	uint64_t rejected; /* malformed, not allowed, or from one sender too many */
	uint64_t ignored;  /* well formed, and of no use */
	uint64_t replies, throttled;
	const char *problem; /* with the last packet rejected, or NULL if that is long ago */
	struct address_text problem_address;

	uint64_t kernel_drops;
	bool dropping; /* lately */
	int buffer_size, buffer_wanted;
	bool shared; /* another program had the port first */
	int groups;  /* multicast memberships, on all interfaces together */
	struct error join_error;

	char hint[STREAM_HINT_SIZE]; /* or "" */
};

struct stream_status {
	bool live;
	uint64_t frames;
	struct input_status inputs[STREAM_PROTOCOLS]; /* as in the configuration */
	int source_count;
	struct source_status sources[STREAM_MAX_SOURCES];
};

/* Writes the hints from the rest of @status. */
void stream_diagnose(const struct stream_config *config, struct stream_status *status);
