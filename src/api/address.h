/* SPDX-License-Identifier: MIT */
/* IPv4 and IPv6 socket addresses, to and from text. */
#pragma once

#include <netinet/in.h>
#include <stdbool.h>
#include <stdint.h>

#include "base/error.h"

enum {
	ADDRESS_TEXT = INET6_ADDRSTRLEN,
	ENDPOINT_TEXT = ADDRESS_TEXT + sizeof("[]:65535"),
};

/* Reads "ADDR:PORT", "[ADDR]:PORT", or "PORT" on loopback. ADDR is numeric, or "localhost". */
int address_parse(const char *text, struct sockaddr_storage *address, struct error *err);

/* Both return @text. An IPv4 client of an IPv6 socket is written as IPv4. */
char *address_text(const struct sockaddr *address, char text[ADDRESS_TEXT]);
char *address_endpoint(const struct sockaddr_storage *address, char text[ENDPOINT_TEXT]);

int address_port(const struct sockaddr_storage *address);
bool address_is_loopback(const struct sockaddr_storage *address);
