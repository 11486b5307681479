// SPDX-License-Identifier: MIT
/* "signctl discover": asks Avahi for the signs that announce themselves by mDNS. */
#include <string.h>

#include <avahi-client/client.h>
#include <avahi-client/lookup.h>
#include <avahi-common/error.h>
#include <avahi-common/simple-watch.h>

#include "actions.h"
#include "base/clock.h"
#include "base/text.h"

static void on_resolved(AvahiServiceResolver *resolver, AvahiIfIndex interface,
			AvahiProtocol protocol, AvahiResolverEvent event, const char *name,
			const char *type, const char *domain, const char *host,
			const AvahiAddress *address, uint16_t port, AvahiStringList *records,
			AvahiLookupResultFlags flags, void *context)
{
	json_t *signs = context;
	char number[AVAHI_ADDRESS_STR_MAX];

	/* A sign is heard once on each interface and IP version. Its IPv4 address is handier. */
	if (event == AVAHI_RESOLVER_FOUND &&
	    (!json_object_get(signs, name) ||
	     (address->proto == AVAHI_PROTO_INET && !(flags & AVAHI_LOOKUP_RESULT_LOCAL)))) {
		const AvahiStringList *scheme = avahi_string_list_find(records, "scheme");
		const bool tls = scheme && strcmp((const char *)scheme->text, "scheme=https") == 0;

		avahi_address_snprint(number, sizeof(number), address);
		json_object_set_new(
			signs, name,
			json_pack("{s:s, s:o, s:s, s:i}", "name", name, "url",
				  json_sprintf("http%s://%s:%d", tls ? "s" : "", host, port),
				  "address", number, "port", port));
	}
	avahi_service_resolver_free(resolver);
}

static void on_found(AvahiServiceBrowser *browser, AvahiIfIndex interface, AvahiProtocol protocol,
		     AvahiBrowserEvent event, const char *name, const char *type,
		     const char *domain, AvahiLookupResultFlags flags, void *context)
{
	if (event == AVAHI_BROWSER_NEW)
		avahi_service_resolver_new(avahi_service_browser_get_client(browser), interface,
					   protocol, name, type, domain, AVAHI_PROTO_UNSPEC, 0,
					   on_resolved, context);
}

/* Adds to @signs, by name, all that answer before the deadline. */
static int browse(AvahiSimplePoll *loop, json_t *signs, int64_t deadline_ns, struct error *err)
{
	int code = 0;
	AvahiClient *client = avahi_client_new(avahi_simple_poll_get(loop), 0, NULL, NULL, &code);

	if (client && !avahi_service_browser_new(client, AVAHI_IF_UNSPEC, AVAHI_PROTO_UNSPEC,
						 "_ledsign._tcp", NULL, 0, on_found, signs))
		code = avahi_client_errno(client);
	for (int64_t left_ns; !code && (left_ns = deadline_ns - clock_ns()) > 0;)
		if (avahi_simple_poll_iterate(loop, DIV_ROUND_UP(left_ns, NS_PER_MS)) != 0)
			break;
	if (client)
		avahi_client_free(client);
	if (code)
		return error_set(err, EIO, "cannot ask Avahi: %s; install and start avahi-daemon",
				 avahi_strerror(code));
	return 0;
}

int run_discover(const struct call *call, struct error *err)
{
	json_t *found, *signs, *sign;
	AvahiSimplePoll *loop;
	const char *name;
	double seconds;
	int result;

	if (text_to_seconds(call_option(call, "timeout") ?: "2", &seconds, err) < 0)
		return -1;
	loop = avahi_simple_poll_new();
	if (!loop)
		return error_no_memory(err);
	found = json_object();
	result = browse(loop, found, clock_ns() + MIN(seconds, 3600) * NS_PER_S, err);
	avahi_simple_poll_free(loop);

	signs = result == 0 ? json_array() : NULL;
	json_object_foreach(found, name, sign)
		json_array_append(signs, sign);
	json_decref(found);
	return print_reply(call, json_pack("{s:o}", "signs", signs), "signs", "name url address");
}
