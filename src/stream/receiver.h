/* SPDX-License-Identifier: MIT */
/*
 * All that happens between a datagram and a frame: the guards, the table of sources, and the choice
 * among them. It has no socket, clock or lock of its own.
 */
#pragma once

#include "stream/status.h"
#include "stream/stream.h"

struct datagram {
	uint8_t *bytes; /* may be rewritten */
	size_t size;
	struct in6_addr from;
	int64_t ns; /* when it arrived: above 0, and not before the last one of its input */
};

struct receiver;

/* @config and @bell outlive it. */
struct receiver *receiver_create(const struct stream_config *config, struct bell *bell,
				 struct error *err);
void receiver_destroy(struct receiver *receiver);

/*
 * Takes a datagram from the configuration's input number @index, and returns what it was. One that
 * is refused comes back as PACKET_MALFORMED, and a query only if it is to be answered.
 */
struct packet receiver_receive(struct receiver *receiver, int index,
			       const struct datagram *datagram);
/*
 * Moves on to @now_ns, by which all datagrams must have been passed in. Returns when to call it
 * again if none comes, or TIME_NEVER.
 */
int64_t receiver_advance(struct receiver *receiver, int64_t now_ns);
/* The soonest that a frame under way should be whole, or 0 if there is no telling. */
int64_t receiver_forecast(const struct receiver *receiver);
void receiver_release(struct receiver *receiver);

/* All but what the sockets know, and the hints. */
void receiver_status(const struct receiver *receiver, int64_t now_ns, struct stream_status *status);

/* As stream_frame(): one other thread may call this at the same time as the rest. */
struct stream_frame receiver_frame(struct receiver *receiver);
