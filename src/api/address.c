// SPDX-License-Identifier: MIT
#include "api/address.h"

#include <arpa/inet.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool parse_host(const char *text, int length, int port, struct sockaddr_storage *address)
{
	struct sockaddr_in *v4 = (struct sockaddr_in *)address;
	struct sockaddr_in6 *v6 = (struct sockaddr_in6 *)address;
	char host[ADDRESS_TEXT + 2];

	if (length >= (int)sizeof(host))
		return false;
	snprintf(host, sizeof(host), "%.*s", length, text);
	memset(address, 0, sizeof(*address));
	if (length > 2 && host[0] == '[' && host[length - 1] == ']') {
		host[length - 1] = '\0';
		v6->sin6_family = AF_INET6;
		v6->sin6_port = htons(port);
		return inet_pton(AF_INET6, host + 1, &v6->sin6_addr) == 1;
	}
	v4->sin_family = AF_INET;
	v4->sin_port = htons(port);
	v4->sin_addr.s_addr = htonl(INADDR_LOOPBACK);
	return strcasecmp(host, "localhost") == 0 || inet_pton(AF_INET, host, &v4->sin_addr) == 1;
}

int address_parse(const char *text, struct sockaddr_storage *address, struct error *err)
{
	const char *colon = strrchr(text, ':');
	const char *digits = colon ? colon + 1 : text;
	const char *host = colon ? text : "localhost";
	const long port = strtol(digits, NULL, 10);

	if (!*digits || digits[strspn(digits, "0123456789")] || port > UINT16_MAX ||
	    !parse_host(host, colon ? (size_t)(colon - text) : strlen(host), port, address))
		return error_set(err, EINVAL,
				 "\"%.60s\" is not an IP address and a port; write one like "
				 "127.0.0.1:8080, 0.0.0.0:80 or [::]:8080",
				 text);
	return 0;
}

char *address_text(const struct sockaddr *address, char text[ADDRESS_TEXT])
{
	const struct sockaddr_in *v4 = (const struct sockaddr_in *)address;
	const struct sockaddr_in6 *v6 = (const struct sockaddr_in6 *)address;

	if (address->sa_family == AF_INET)
		inet_ntop(AF_INET, &v4->sin_addr, text, ADDRESS_TEXT);
	else if (IN6_IS_ADDR_V4MAPPED(&v6->sin6_addr))
		inet_ntop(AF_INET, &v6->sin6_addr.s6_addr[12], text, ADDRESS_TEXT);
	else
		inet_ntop(AF_INET6, &v6->sin6_addr, text, ADDRESS_TEXT);
	return text;
}

char *address_endpoint(const struct sockaddr_storage *address, char text[ENDPOINT_TEXT])
{
	char host[ADDRESS_TEXT];

	address_text((const struct sockaddr *)address, host);
	snprintf(text, ENDPOINT_TEXT, strchr(host, ':') ? "[%s]:%hu" : "%s:%hu", host,
		 (uint16_t)address_port(address));
	return text;
}

int address_port(const struct sockaddr_storage *address)
{
	if (address->ss_family == AF_INET)
		return ntohs(((const struct sockaddr_in *)address)->sin_port);
	return ntohs(((const struct sockaddr_in6 *)address)->sin6_port);
}

bool address_is_loopback(const struct sockaddr_storage *address)
{
	char text[ADDRESS_TEXT];

	address_text((const struct sockaddr *)address, text);
	return strncmp(text, "127.", 4) == 0 || strcmp(text, "::1") == 0;
}
