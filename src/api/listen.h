/* SPDX-License-Identifier: MIT */
/* An address and a port, to and from text. */
#pragma once

#include "base/error.h"
#include "stream/address.h"

struct listen_text {
	char text[INET6_ADDRSTRLEN + sizeof("[]:65535")];
};

/* Reads "ADDR:PORT", "[ADDR]:PORT", or "PORT" on loopback. ADDR is numeric, or "localhost". */
int listen_parse(const char *text, union endpoint *endpoint, struct error *err);
struct listen_text listen_format(const union endpoint *endpoint);

int listen_port(const union endpoint *endpoint);
bool listen_is_loopback(const union endpoint *endpoint);
