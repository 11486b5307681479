/* SPDX-License-Identifier: MIT */
/*
 * One sender: its sequence numbers, its syncs and the frames that it has sent. Each builds its own
 * picture, so a hand-over never mixes two senders, and shows the next one at once.
 */
#pragma once

#include "stream/status.h"

/* A source's right to the sign, or to one universe of it. */
struct claim {
	bool valid; /* it has pixels to show */
	bool live;  /* and is still sending them */
	int priority;
	int64_t since_ns; /* when it began to send, if live; else when it last did */
};

struct source;

/* For the sender of @packet. @config and @input outlive it. */
struct source *source_create(const struct stream_config *config, const struct input_config *input,
			     const struct in6_addr *address, const struct packet *packet,
			     struct error *err);
void source_destroy(struct source *source);

/* Whole installations share an id, and one sender may use many ports: so id and address count. */
bool source_matches(const struct source *source, const struct input_config *input,
		    const struct in6_addr *address, const struct packet *packet);
const struct input_config *source_input(const struct source *source);

/* Returns false if the packet was of no use. */
bool source_receive(struct source *source, const struct packet *packet, int64_t now_ns);
/* Completes a frame that has waited long enough, and drops a picture that has timed out. */
void source_advance(struct source *source, int64_t now_ns);
/* Drops its picture. */
void source_release(struct source *source);

/* The next time after @now_ns at which it changes by itself, or TIME_NEVER. */
int64_t source_deadline(const struct source *source, int64_t now_ns);
/* As assembler_forecast(). */
int64_t source_forecast(const struct source *source);
int64_t source_heard_ns(const struct source *source);

struct claim source_claim(const struct source *source, int64_t now_ns);
/* For universe @index of the sign. Without universes, 0 stands for the whole picture. */
struct claim source_claim_universe(const struct source *source, int index, int64_t now_ns);
uint64_t source_frames(const struct source *source);
/* The last frame, while its claim is valid. */
const uint8_t *source_pixels(const struct source *source);

/* All but what depends on the other sources, and the hint. */
void source_status(const struct source *source, int64_t now_ns, struct source_status *status);
