/* SPDX-License-Identifier: MIT */
/*
 * Keeps an input's multicast groups joined on every interface that has an address, as those come
 * and go. Linux lets a socket join only 20 groups by default, so they are spread over sockets that
 * are never bound; the packets reach the input's own socket all the same.
 */
#pragma once

#include "stream/status.h"

struct multicast;

/* @input outlives it. A join that fails is no error here: see multicast_status(). */
struct multicast *multicast_create(const struct input_config *input, bool ipv6, struct error *err);
void multicast_destroy(struct multicast *multicast);

/* Call multicast_refresh() when this is readable, and at the deadline. */
int multicast_fd(const struct multicast *multicast);
int64_t multicast_deadline(const struct multicast *multicast);
void multicast_refresh(struct multicast *multicast, int64_t now_ns);

/* Also joins the group of @universe, which carries syncs. There is room for a few. */
void multicast_add(struct multicast *multicast, int universe, int64_t now_ns);

/* Fills in the groups and the join error of @status. */
void multicast_status(const struct multicast *multicast, struct input_status *status);
