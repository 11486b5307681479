/* SPDX-License-Identifier: MIT */
/* What the sign is called, and where people can reach it. */
#pragma once

#include <netinet/in.h>
#include <stdbool.h>

/* What is not known is empty. */
struct identity {
	char name[256];
	char host[INET6_ADDRSTRLEN], port[8]; /* that the API listens on */
	bool tls;
	char address[INET6_ADDRSTRLEN], url[INET6_ADDRSTRLEN + 32];
};

/* Writes @host, or if that is a wildcard, the machine's present address on the LAN. */
void identity_find_address(const char *host, char address[INET6_ADDRSTRLEN]);
/* Also sets the URL. */
void identity_set_address(struct identity *identity, const char *address);
