// SPDX-License-Identifier: MIT
#include "api/clients.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/queue.h>

#include "api/tokens.h"
#include "base/clock.h"

enum {
	MAX_SUSPECTS = 256,
	SMALL_BODY = 64 << 10, /* always has room */
};

struct client {
	LIST_ENTRY(client) entry;
	LIST_HEAD(, link) links;
	char address[INET6_ADDRSTRLEN];
	int count; /* of links that are not shut down */
	size_t bytes;
};

struct link {
	LIST_ENTRY(link) entry;
	struct client *client;
	const void *server;
	int fd;
	bool shut;
	size_t bytes;
	/* The state, then the time at which it began: the least is the most expendable. */
	_Atomic uint64_t worth;
};

struct suspect {
	char address[INET6_ADDRSTRLEN];
	char proven[TOKEN_MAX_NAME + 1];
	int failures;
	int64_t forgiven_ns;
};

struct clients {
	pthread_mutex_t lock;
	LIST_HEAD(, client) list;
	int count;
	size_t bytes;
	struct suspect suspects[MAX_SUSPECTS];
	int64_t all_forgiven_ns;
};

struct clients *clients_create(struct error *err)
{
	struct clients *clients = calloc(1, sizeof(*clients));

	if (!clients) {
		error_no_memory(err);
		return NULL;
	}
	pthread_mutex_init(&clients->lock, NULL);
	return clients;
}

void clients_destroy(struct clients *clients)
{
	if (!clients)
		return;
	pthread_mutex_destroy(&clients->lock);
	free(clients);
}

static struct client *client_for(struct clients *clients, const char *address)
{
	struct client *client;

	LIST_FOREACH(client, &clients->list, entry)
	{
		if (strcmp(client->address, address) == 0)
			return client;
	}
	client = calloc(1, sizeof(*client));
	if (client) {
		snprintf(client->address, sizeof(client->address), "%s", address);
		LIST_INSERT_HEAD(&clients->list, client, entry);
	}
	return client;
}

static struct client *greediest(struct clients *clients)
{
	struct client *client, *worst = NULL;

	/* The newest clients come first, and ties go against the oldest. */
	LIST_FOREACH(client, &clients->list, entry)
	{
		if (!worst || client->count >= worst->count)
			worst = client;
	}
	return worst;
}

static void uncount(struct clients *clients, struct link *link)
{
	link->client->count -= !link->shut;
	clients->count -= !link->shut;
	link->shut = true;
}

static void evict(struct clients *clients, struct client *client)
{
	struct link *link, *victim = NULL;

	LIST_FOREACH(link, &client->links, entry)
	{
		if (!link->shut && (!victim || link->worth <= victim->worth))
			victim = link;
	}
	if (victim) {
		shutdown(victim->fd, SHUT_RDWR);
		uncount(clients, victim);
	}
}

struct link *clients_add(struct clients *clients, const void *server, int fd, const char *address,
			 int limit)
{
	struct link *link = calloc(1, sizeof(*link));
	struct client *client;

	pthread_mutex_lock(&clients->lock);
	client = link ? client_for(clients, address) : NULL;
	if (client) {
		if (client->count >= limit)
			evict(clients, client);
		else if (clients->count >= CLIENTS_MAX_CONNECTIONS)
			evict(clients, greediest(clients));
		link->client = client;
		link->server = server;
		link->fd = fd;
		link_set_state(link, LINK_IDLE);
		LIST_INSERT_HEAD(&client->links, link, entry);
		client->count++;
		clients->count++;
	} else {
		free(link);
		link = NULL;
	}
	pthread_mutex_unlock(&clients->lock);
	return link;
}

void clients_remove(struct clients *clients, struct link *link)
{
	struct client *client = link->client;

	pthread_mutex_lock(&clients->lock);
	uncount(clients, link);
	LIST_REMOVE(link, entry);
	if (LIST_EMPTY(&client->links)) {
		LIST_REMOVE(client, entry);
		free(client);
	}
	pthread_mutex_unlock(&clients->lock);
	free(link);
}

int clients_dismiss(struct clients *clients, const void *server)
{
	struct client *client;
	struct link *link;
	int left = 0;

	pthread_mutex_lock(&clients->lock);
	LIST_FOREACH(client, &clients->list, entry)
	{
		LIST_FOREACH(link, &client->links, entry)
		{
			if (link->server == server) {
				shutdown(link->fd, SHUT_RD);
				left++;
			}
		}
	}
	pthread_mutex_unlock(&clients->lock);
	return left;
}

const char *link_address(const struct link *link)
{
	return link->client->address;
}

int link_fd(const struct link *link)
{
	return link->fd;
}

void link_set_state(struct link *link, enum link_state state)
{
	link->worth = (uint64_t)state << 62 | clock_ns();
}

static bool fits(size_t others, size_t bytes, size_t limit)
{
	return bytes <= SMALL_BODY || others <= SMALL_BODY || (uint64_t)others + bytes <= limit;
}

int clients_reserve(struct clients *clients, struct link *link, size_t bytes, struct error *err)
{
	struct client *client = link->client;
	bool room;

	pthread_mutex_lock(&clients->lock);
	room = fits(client->bytes - link->bytes, bytes, CLIENT_MAX_BYTES) &&
	       fits(clients->bytes - link->bytes, bytes, CLIENTS_MAX_BYTES);
	if (room) {
		client->bytes += bytes - link->bytes;
		clients->bytes += bytes - link->bytes;
		link->bytes = bytes;
	}
	pthread_mutex_unlock(&clients->lock);
	return room ? 0 :
		      error_set(err, EAGAIN, "too many large transfers at once; try again shortly");
}

/* The entry of @address, or else if @add the one that is forgiven first. */
static struct suspect *suspect_for(struct clients *clients, const char *address, bool add,
				   int64_t now_ns)
{
	struct suspect *oldest = clients->suspects;

	for (int i = 0; i < MAX_SUSPECTS; i++) {
		struct suspect *suspect = &clients->suspects[i];

		if (suspect->forgiven_ns > now_ns && strcmp(suspect->address, address) == 0)
			return suspect;
		if (suspect->forgiven_ns < oldest->forgiven_ns)
			oldest = suspect;
	}
	if (!add)
		return NULL;
	memset(oldest, 0, sizeof(*oldest));
	snprintf(oldest->address, sizeof(oldest->address), "%s", address);
	return oldest;
}

struct penalty clients_attempt(struct clients *clients, const char *address, const char *name,
			       int64_t now_ns)
{
	struct penalty penalty = { 0 };
	struct suspect *suspect = NULL;

	pthread_mutex_lock(&clients->lock);
	if (!name || clients->all_forgiven_ns > now_ns)
		suspect = suspect_for(clients, address, !name, now_ns);
	if (suspect && !(name && strcmp(suspect->proven, name) == 0)) {
		/* It doubles with each failure, up to a second. */
		if (suspect->failures >= CLIENT_FREE_FAILURES)
			penalty.delay_ns =
				NS_PER_S >> MAX(CLIENT_MAX_FAILURES - suspect->failures, 0);
		if (name) {
			snprintf(suspect->proven, sizeof(suspect->proven), "%s", name);
		} else {
			suspect->failures = MIN(suspect->failures, CLIENT_MAX_FAILURES) + 1;
			suspect->forgiven_ns = now_ns + CLIENT_FORGIVE_SECONDS * NS_PER_S;
			clients->all_forgiven_ns = suspect->forgiven_ns;
		}
		penalty.failures = suspect->failures;
	}
	pthread_mutex_unlock(&clients->lock);
	return penalty;
}
