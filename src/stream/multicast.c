// SPDX-License-Identifier: MIT
#include "stream/multicast.h"

#include <ifaddrs.h>
#include <linux/rtnetlink.h>
#include <net/if.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/log.h"

#define RETRY_NS (5 * NS_PER_S)

enum {
	MAX_INTERFACES = 16,
	MAX_EXTRAS = 1 + STREAM_MAX_SOURCES,
	MAX_SOCKETS = 512, /* of the usual 1024 descriptors, HTTP needs some too */
};

/* One address family on one interface. */
struct link {
	unsigned int index; /* 0 for a free entry */
	int family;
	bool present;
	int joined; /* the groups, in their order */
	int fd;	    /* that takes the next one, or -1 */
};

struct multicast {
	const struct input_config *input;
	bool ipv6;
	int netlink;
	int extra_count;
	int extras[MAX_EXTRAS]; /* universes besides those of the picture */

	struct link links[MAX_INTERFACES];
	int socket_count;
	struct holder {
		int fd;
		const struct link *link;
	} sockets[MAX_SOCKETS];

	struct error error; /* with a code while a join is missing */
	int64_t retry_ns;
	struct log_limit log_limit;
};

static int add_socket(struct multicast *multicast, struct link *link)
{
	int fd;

	errno = EMFILE;
	if (multicast->socket_count == MAX_SOCKETS)
		return -1;
	fd = socket(link->family, SOCK_DGRAM | SOCK_CLOEXEC, 0);
	if (fd < 0)
		return -1;
	multicast->sockets[multicast->socket_count++] = (struct holder){ fd, link };
	link->fd = fd;
	return 0;
}

static void drop_link(struct multicast *multicast, struct link *link)
{
	for (int i = multicast->socket_count - 1; i >= 0; i--) {
		if (multicast->sockets[i].link == link) {
			close(multicast->sockets[i].fd);
			multicast->sockets[i] = multicast->sockets[--multicast->socket_count];
		}
	}
	*link = (struct link){ 0 };
}

static int join(const struct link *link, const struct in6_addr *group)
{
	const union endpoint endpoint = endpoint_make(group, 0);
	struct group_req request = { .gr_interface = link->index };

	memcpy(&request.gr_group, &endpoint, sizeof(endpoint));
	return setsockopt(link->fd, link->family == AF_INET ? IPPROTO_IP : IPPROTO_IPV6,
			  MCAST_JOIN_GROUP, &request, sizeof(request));
}

/* Tries a new socket when the last is full, and keeps it only if that helps. */
static int join_anywhere(struct multicast *multicast, struct link *link,
			 const struct in6_addr *group)
{
	const int full = link->fd;
	int cause;

	if (full >= 0 && join(link, group) == 0)
		return 0;
	if (add_socket(multicast, link) < 0)
		return -1;
	if (join(link, group) == 0)
		return 0;
	cause = errno;
	close(multicast->sockets[--multicast->socket_count].fd);
	link->fd = full;
	errno = cause;
	return -1;
}

static int join_missing(struct multicast *multicast, struct link *link, struct error *err)
{
	const struct input_config *input = multicast->input;
	char name[IF_NAMESIZE] = "?";

	if_indextoname(link->index, name);
	for (; link->joined < input->universes + multicast->extra_count; link->joined++) {
		const int extra = link->joined - input->universes;
		const int universe =
			extra < 0 ? input->universe + link->joined : multicast->extras[extra];
		const struct in6_addr group = input->protocol->group(universe, link->family);

		if (join_anywhere(multicast, link, &group) < 0)
			return error_errno(err,
					   "cannot join the multicast group of universe %d on %s",
					   universe, name);
	}
	return 0;
}

static int note_link(struct multicast *multicast, const struct ifaddrs *address, struct error *err)
{
	const int family = address->ifa_addr ? address->ifa_addr->sa_family : AF_UNSPEC;
	struct link *unused = NULL;
	unsigned int index;

	if ((family != AF_INET && !(family == AF_INET6 && multicast->ipv6)) ||
	    !(address->ifa_flags & (IFF_MULTICAST | IFF_LOOPBACK)))
		return 0;
	index = if_nametoindex(address->ifa_name);
	for (struct link *link = multicast->links; link < multicast->links + MAX_INTERFACES;
	     link++) {
		if (link->index == index && link->family == family) {
			link->present = true;
			return 0;
		}
		if (!link->index && !unused)
			unused = link;
	}
	if (!unused)
		return error_set(err, EFBIG, "too many interfaces to join multicast groups on %s",
				 address->ifa_name);
	if (index)
		*unused = (struct link){
			.index = index, .family = family, .present = true, .fd = -1
		};
	return 0;
}

static void find_links(struct multicast *multicast)
{
	struct ifaddrs *addresses;

	if (getifaddrs(&addresses) < 0) {
		error_errno(&multicast->error, "cannot list the interfaces for multicast");
		return;
	}
	for (int i = 0; i < MAX_INTERFACES; i++)
		multicast->links[i].present = false;
	for (const struct ifaddrs *address = addresses; address; address = address->ifa_next)
		note_link(multicast, address, &multicast->error);
	freeifaddrs(addresses);
	for (int i = 0; i < MAX_INTERFACES; i++)
		if (!multicast->links[i].present)
			drop_link(multicast, &multicast->links[i]);
}

void multicast_refresh(struct multicast *multicast, int64_t now_ns)
{
	const bool was_failing = multicast->error.code;
	char message;

	/* What changed does not matter. */
	while (recv(multicast->netlink, &message, 1, 0) >= 0 || errno == ENOBUFS)
		;
	multicast->error.code = 0;
	find_links(multicast);
	/* Backwards, so that loopback is the one to go short if sockets run out. */
	for (int i = MAX_INTERFACES - 1; i >= 0; i--)
		if (multicast->links[i].index)
			join_missing(multicast, &multicast->links[i], &multicast->error);

	multicast->retry_ns = multicast->error.code ? now_ns + RETRY_NS : TIME_NEVER;
	if (multicast->error.code && !was_failing &&
	    log_limit_allows(&multicast->log_limit, now_ns))
		log_warning("%s: %s", multicast->input->protocol->title, multicast->error.text);
}

struct multicast *multicast_create(const struct input_config *input, bool ipv6, struct error *err)
{
	const struct sockaddr_nl changes = {
		.nl_family = AF_NETLINK,
		.nl_groups = RTMGRP_LINK | RTMGRP_IPV4_IFADDR | (ipv6 ? RTMGRP_IPV6_IFADDR : 0),
	};
	struct multicast *multicast = calloc(1, sizeof(*multicast));

	if (!multicast) {
		error_no_memory(err);
		return NULL;
	}
	multicast->input = input;
	multicast->ipv6 = ipv6;
	multicast->extras[multicast->extra_count++] = input->protocol->announce_universe;
	multicast->netlink =
		socket(AF_NETLINK, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, NETLINK_ROUTE);
	if (multicast->netlink < 0 ||
	    bind(multicast->netlink, (const struct sockaddr *)&changes, sizeof(changes)) < 0) {
		error_errno(err, "cannot watch the network interfaces through netlink");
		multicast_destroy(multicast);
		return NULL;
	}
	multicast_refresh(multicast, clock_ns());
	return multicast;
}

void multicast_destroy(struct multicast *multicast)
{
	if (!multicast)
		return;
	for (int i = 0; i < multicast->socket_count; i++)
		close(multicast->sockets[i].fd);
	if (multicast->netlink >= 0)
		close(multicast->netlink);
	free(multicast);
}

int multicast_fd(const struct multicast *multicast)
{
	return multicast->netlink;
}

int64_t multicast_deadline(const struct multicast *multicast)
{
	return multicast->retry_ns;
}

void multicast_add(struct multicast *multicast, int universe, int64_t now_ns)
{
	const int index = universe - multicast->input->universe;

	if ((index >= 0 && index < multicast->input->universes) ||
	    multicast->extra_count == MAX_EXTRAS)
		return;
	for (int i = 0; i < multicast->extra_count; i++)
		if (multicast->extras[i] == universe)
			return;
	multicast->extras[multicast->extra_count++] = universe;
	multicast_refresh(multicast, now_ns);
}

void multicast_status(const struct multicast *multicast, struct input_status *status)
{
	status->groups = 0;
	for (int i = 0; i < MAX_INTERFACES; i++)
		status->groups += multicast->links[i].joined;
	status->join_error = multicast->error;
}
