/* SPDX-License-Identifier: MIT */
/* IP addresses and networks. All are kept as IPv6, with IPv4 ones mapped into it. */
#pragma once

#include <netinet/in.h>
#include <stdbool.h>

struct network {
	struct in6_addr address;
	int prefix_bits;
};

union endpoint {
	struct sockaddr any;
	struct sockaddr_in v4;
	struct sockaddr_in6 v6;
};

struct address_text {
	char text[INET6_ADDRSTRLEN];
};

bool address_parse(const char *text, struct in6_addr *address);
struct address_text address_format(const struct in6_addr *address);
bool address_is_wildcard(const struct in6_addr *address);
bool address_is_loopback(const struct in6_addr *address);

/* Reads "192.168.1.0/24", or a lone address. */
bool network_parse(const char *text, struct network *network);
bool network_contains(const struct network *network, const struct in6_addr *address);

/* Of the family that @address really has. */
union endpoint endpoint_make(const struct in6_addr *address, int port);
struct in6_addr endpoint_address(const union endpoint *endpoint);
