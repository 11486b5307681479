// SPDX-License-Identifier: MIT
#include "content/identity.h"

#include <arpa/inet.h>
#include <ifaddrs.h>
#include <net/if.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

/* Higher is better, and 0 will not do. IPv4 is the shorter to read off a sign. */
static int rate(const struct ifaddrs *interface, bool with_ipv6, const void **address)
{
	const struct sockaddr_in6 *ipv6 = (const void *)interface->ifa_addr;
	const struct sockaddr_in *ipv4 = (const void *)interface->ifa_addr;

	if (!ipv4 || (interface->ifa_flags & (IFF_RUNNING | IFF_LOOPBACK)) != IFF_RUNNING)
		return 0;
	if (interface->ifa_addr->sa_family == AF_INET) {
		const bool self_assigned = ntohl(ipv4->sin_addr.s_addr) >> 16 == 0xa9fe;

		*address = &ipv4->sin_addr;
		return self_assigned || interface->ifa_flags & IFF_POINTOPOINT ? 1 : 3;
	}
	if (interface->ifa_addr->sa_family != AF_INET6 || !with_ipv6)
		return 0;
	*address = &ipv6->sin6_addr;
	return IN6_IS_ADDR_LINKLOCAL(&ipv6->sin6_addr) ? 0 : 2;
}

void identity_find_address(const char *host, char address[INET6_ADDRSTRLEN])
{
	const bool any_ipv6 = strcmp(host, "::") == 0;
	const bool wildcard = any_ipv6 || strcmp(host, "0.0.0.0") == 0;
	struct ifaddrs *interfaces;
	int best = 0;

	snprintf(address, INET6_ADDRSTRLEN, "%s", wildcard ? "" : host);
	if (!wildcard || getifaddrs(&interfaces) < 0)
		return;
	for (const struct ifaddrs *each = interfaces; each; each = each->ifa_next) {
		const void *candidate = NULL;
		const int rating = rate(each, any_ipv6, &candidate);

		if (rating > best) {
			best = rating;
			inet_ntop(each->ifa_addr->sa_family, candidate, address, INET6_ADDRSTRLEN);
		}
	}
	freeifaddrs(interfaces);
}

void identity_set_address(struct identity *identity, const char *address)
{
	const bool ipv6 = strchr(address, ':');
	const bool usual_port = strcmp(identity->port, identity->tls ? "443" : "80") == 0;

	snprintf(identity->address, sizeof(identity->address), "%s", address);
	snprintf(identity->url, sizeof(identity->url), "%s://%s%s%s%s%s",
		 identity->tls ? "https" : "http", ipv6 ? "[" : "", address, ipv6 ? "]" : "",
		 usual_port ? "" : ":", usual_port ? "" : identity->port);
	if (!*address)
		*identity->url = '\0';
}
