// SPDX-License-Identifier: MIT
#include "api/listen.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool parse_host(const char *text, size_t length, struct in6_addr *address)
{
	const bool bracketed = length > 2 && text[0] == '[' && text[length - 1] == ']';
	char host[INET6_ADDRSTRLEN];

	length -= 2 * bracketed;
	if (length >= sizeof(host))
		return false;
	*(char *)mempcpy(host, text + bracketed, length) = '\0';
	return bracketed == !!strchr(host, ':') &&
	       address_parse(strcasecmp(host, "localhost") ? host : "127.0.0.1", address);
}

int listen_parse(const char *text, union endpoint *endpoint, struct error *err)
{
	const char *colon = strrchr(text, ':');
	const char *digits = colon ? colon + 1 : text;
	const char *host = colon ? text : "localhost";
	const long port = strtol(digits, NULL, 10);
	struct in6_addr address;

	if (!*digits || digits[strspn(digits, "0123456789")] || port > UINT16_MAX ||
	    !parse_host(host, colon ? (size_t)(colon - text) : strlen(host), &address))
		return error_set(err, EINVAL,
				 "\"%.60s\" is not an IP address and a port; write one like "
				 "127.0.0.1:8080, 0.0.0.0:80 or [::]:8080",
				 text);
	*endpoint = endpoint_make(&address, port);
	return 0;
}

struct listen_text listen_format(const union endpoint *endpoint)
{
	const struct in6_addr address = endpoint_address(endpoint);
	const struct address_text host = address_format(&address);
	struct listen_text result;

	snprintf(result.text, sizeof(result.text), strchr(host.text, ':') ? "[%s]:%hu" : "%s:%hu",
		 host.text, (uint16_t)listen_port(endpoint));
	return result;
}

int listen_port(const union endpoint *endpoint)
{
	return ntohs(endpoint->any.sa_family == AF_INET ? endpoint->v4.sin_port :
							  endpoint->v6.sin6_port);
}

bool listen_is_loopback(const union endpoint *endpoint)
{
	const struct in6_addr address = endpoint_address(endpoint);

	return address_is_loopback(&address);
}
