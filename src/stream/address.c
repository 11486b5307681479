// SPDX-License-Identifier: MIT
#include "stream/address.h"

#include <arpa/inet.h>
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum {
	MAPPED_BITS = 96
};

static struct in6_addr map_v4(struct in_addr v4)
{
	return (struct in6_addr){ .s6_addr32 = { 0, 0, htonl(0xffff), v4.s_addr } };
}

bool address_parse(const char *text, struct in6_addr *address)
{
	struct in_addr v4;

	if (inet_pton(AF_INET, text, &v4) != 1)
		return inet_pton(AF_INET6, text, address) == 1;
	*address = map_v4(v4);
	return true;
}

struct address_text address_format(const struct in6_addr *address)
{
	struct address_text result;

	if (IN6_IS_ADDR_V4MAPPED(address))
		inet_ntop(AF_INET, &address->s6_addr32[3], result.text, sizeof(result.text));
	else
		inet_ntop(AF_INET6, address, result.text, sizeof(result.text));
	return result;
}

bool address_is_wildcard(const struct in6_addr *address)
{
	return IN6_IS_ADDR_V4MAPPED(address) ? !address->s6_addr32[3] :
					       IN6_IS_ADDR_UNSPECIFIED(address);
}

bool address_is_loopback(const struct in6_addr *address)
{
	return IN6_IS_ADDR_V4MAPPED(address) ? address->s6_addr[12] == IN_LOOPBACKNET :
					       IN6_IS_ADDR_LOOPBACK(address);
}

bool network_parse(const char *text, struct network *network)
{
	const size_t length = strcspn(text, "/");
	char host[INET6_ADDRSTRLEN] = "", *end;
	long bits, implied;

	if (length >= sizeof(host))
		return false;
	memcpy(host, text, length);
	if (!address_parse(host, &network->address))
		return false;
	network->prefix_bits = 128;
	if (!text[length])
		return true;

	implied = strchr(host, ':') ? 0 : MAPPED_BITS;
	bits = strtol(text + length + 1, &end, 10);
	if (!isdigit((unsigned char)text[length + 1]) || *end || bits > 128 - implied)
		return false;
	network->prefix_bits = implied + bits;
	return true;
}

bool network_contains(const struct network *network, const struct in6_addr *address)
{
	const uint8_t *ours = network->address.s6_addr, *theirs = address->s6_addr;
	const int bytes = network->prefix_bits / 8, bits = network->prefix_bits % 8;

	return memcmp(ours, theirs, bytes) == 0 &&
	       (!bits || (ours[bytes] ^ theirs[bytes]) >> (8 - bits) == 0);
}

union endpoint endpoint_make(const struct in6_addr *address, int port)
{
	union endpoint endpoint = { .v6 = { .sin6_family = AF_INET6, .sin6_port = htons(port) } };

	if (IN6_IS_ADDR_V4MAPPED(address)) {
		endpoint.v4.sin_family = AF_INET;
		endpoint.v4.sin_addr.s_addr = address->s6_addr32[3];
	} else {
		endpoint.v6.sin6_addr = *address;
	}
	return endpoint;
}

struct in6_addr endpoint_address(const union endpoint *endpoint)
{
	return endpoint->any.sa_family == AF_INET ? map_v4(endpoint->v4.sin_addr) :
						    endpoint->v6.sin6_addr;
}
