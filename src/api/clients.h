/* SPDX-License-Identifier: MIT */
/*
 * Keeps one client, which is one IP address, from taking the connections or the memory that others
 * need, and counts its wrong tokens. Any thread may call.
 */
#pragma once

#include <stdint.h>

#include "base/error.h"

enum {
	CLIENTS_MAX_CONNECTIONS = 512,
	/* Bodies that are held at once. One may be larger, if it is alone. */
	CLIENT_MAX_BYTES = 100 << 20,
	CLIENTS_MAX_BYTES = 256 << 20,
	CLIENT_FREE_FAILURES = 3,
	CLIENT_MAX_FAILURES = 10,
	CLIENT_FORGIVE_SECONDS = 60,
};

/* In the order in which connections are given up. */
enum link_state {
	LINK_IDLE, /* or still sending its headers */
	LINK_STREAMING,
	LINK_WORKING,
};

struct clients;
struct link;

struct clients *clients_create(struct error *err);
void clients_destroy(struct clients *clients);

/*
 * Enters a connection, to be removed before @fd is closed. If the client now has over @limit, or
 * all have too many, it shuts down the most expendable one of the greediest client. So newcomers
 * always get in, even from behind the same proxy as a client that hoards.
 */
struct link *clients_add(struct clients *clients, const void *server, int fd, const char *address,
			 int limit);
void clients_remove(struct clients *clients, struct link *link);
/* Ends the connections of @server once they have sent their replies. Returns how many are left. */
int clients_dismiss(struct clients *clients, const void *server);

const char *link_address(const struct link *link);
int link_fd(const struct link *link);
void link_set_state(struct link *link, enum link_state state);

/* Sets the bytes of body that @link holds. EAGAIN if there is no room for them now. */
int clients_reserve(struct clients *clients, struct link *link, size_t bytes, struct error *err);

struct penalty {
	int failures; /* recent ones, this included */
	int64_t delay_ns;
};

/*
 * Notes an attempt with the token of @name, or with a wrong one if that is NULL. After a few
 * failures right answers wait as long as wrong ones, so that a guesser learns nothing by not
 * waiting. Only the token that this client last had right is spared.
 */
struct penalty clients_attempt(struct clients *clients, const char *address, const char *name,
			       int64_t now_ns);
