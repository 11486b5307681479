/* SPDX-License-Identifier: MIT */
/* One UDP port, read in batches, with the kernel's arrival time for each datagram. */
#pragma once

#include "stream/receiver.h"

struct udp;

/* For the input of @config that is @input. Both outlive it. */
struct udp *udp_open(const struct stream_config *config, const struct input_config *input,
		     struct error *err);
void udp_close(struct udp *udp);
int udp_fd(const struct udp *udp);

/*
 * Reads one batch without waiting, and returns its length. *@datagrams is good until the next call.
 * Every datagram that came before *@read_until_ns has then been read.
 */
int udp_read(struct udp *udp, const struct datagram **datagrams, int64_t *read_until_ns);
/* Whether the last batch may have left some behind. */
bool udp_has_more(const struct udp *udp);

/* Sends the protocol's replies to a query, which was datagram @index of the last batch. */
void udp_answer(struct udp *udp, int index, const char *name, int question);

/* Fills in the kernel's part of @status. Calls must not overlap, but may with the others. */
void udp_status(struct udp *udp, int64_t now_ns, struct input_status *status);
