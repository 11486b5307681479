// SPDX-License-Identifier: MIT
#include "api/http.h"

#include <poll.h>
#include <stdlib.h>
#include <string.h>

#include "api/clients.h"
#include "api/form.h"
#include "api/gate.h"
#include "api/parts.h"
#include "api/response.h"
#include "api/router.h"
#include "base/clock.h"

enum {
	MAX_DISCARD = 64 << 20, /* of a chunked body that is already refused */
	LINGER_SECONDS = 10,
};

struct exchange {
	struct api *api;
	struct MHD_Connection *connection;
	struct link *link;
	struct caller caller;
	struct match match;
	bool begun, refused, preflight;
	bool unread; /* it was answered with its body still to come */
	struct error error;
	char *body;
	size_t size, discarded;
	size_t room; /* reserved, for the body and then for the reply */
	char target[];
};

static const char *header(const struct exchange *exchange, const char *name)
{
	return MHD_lookup_connection_value(exchange->connection, MHD_HEADER_KIND, name);
}

static struct link *add_link(struct site *site, struct MHD_Connection *connection)
{
	const int fd =
		MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
	union endpoint peer = { 0 };
	socklen_t size = sizeof(peer);
	struct in6_addr address;

	if (getpeername(fd, &peer.any, &size) < 0)
		return NULL;
	address = endpoint_address(&peer);
	return clients_add(site->api->clients, site, fd, address_format(&address).text,
			   site->policy.config.connections);
}

void http_connection(void *closure, struct MHD_Connection *connection, void **link,
		     enum MHD_ConnectionNotificationCode code)
{
	struct site *site = closure;

	if (code == MHD_CONNECTION_NOTIFY_STARTED)
		*link = add_link(site, connection);
	else if (*link)
		clients_remove(site->api->clients, *link);
}

/* Only here is the target still escaped, so that %2F and %00 can be told from / and the end. */
void *http_begin(void *closure, const char *target, struct MHD_Connection *connection)
{
	struct link *link = MHD_get_connection_info(connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT)
				    ->socket_context;
	const size_t size = target ? strlen(target) + 1 : 0;
	struct exchange *exchange = link && size ? calloc(1, sizeof(*exchange) + size) : NULL;
	struct site *site = closure;

	if (!exchange)
		return NULL;
	exchange->api = site->api;
	exchange->connection = connection;
	exchange->link = link;
	exchange->caller.policy = &site->policy;
	exchange->caller.address = link_address(link);
	exchange->caller.fd = link_fd(link);
	memcpy(exchange->target, target, size);
	return exchange;
}

/* Makes room for a body of @size bytes, and for twice that if it is @growing. */
static int make_room(struct exchange *exchange, uint64_t size, bool growing, struct error *err)
{
	const size_t limit = exchange->match.route->max_body ?: BODY_SMALL;
	const size_t room = MIN(size << growing, limit);
	char *body;

	if (size > limit)
		return error_set(err, EFBIG, "the body is over this route's limit of %zu bytes",
				 limit);
	if (size <= exchange->room)
		return 0;
	if (clients_reserve(exchange->api->clients, exchange->link, room, err) < 0)
		return -1;
	exchange->room = room;
	body = realloc(exchange->body, room);
	if (!body)
		return error_no_memory(err);
	exchange->body = body;
	return 0;
}

/* All that can be decided from the headers. */
static int admit(struct exchange *exchange, const char *method, uint64_t size, struct error *err)
{
	const struct claims claims = {
		.host = header(exchange, MHD_HTTP_HEADER_HOST),
		.origin = header(exchange, MHD_HTTP_HEADER_ORIGIN),
		.authorization = header(exchange, MHD_HTTP_HEADER_AUTHORIZATION),
		.cookie = header(exchange, MHD_HTTP_HEADER_COOKIE),
	};
	const char *encoding = header(exchange, MHD_HTTP_HEADER_CONTENT_ENCODING);

	if (access_check_origin(&exchange->caller, &claims, err) < 0)
		return -1;
	exchange->preflight = exchange->caller.allowed_origin && strcmp(method, "OPTIONS") == 0;
	if (router_find(method, exchange->target, &exchange->match, err) < 0 ||
	    access_check_role(exchange->api, &exchange->caller, &claims,
			      exchange->match.route->role, err) < 0)
		return -1;
	if (encoding && strcasecmp(encoding, "identity") != 0)
		return error_set(err, ENOTSUP, "Content-Encoding: send the body uncompressed");
	link_set_state(exchange->link, LINK_WORKING);
	return make_room(exchange, size, false, err);
}

static bool takes_file(const struct route *route)
{
	return route->max_body > BODY_TEXT;
}

/* Where fields are taken, a lone part that is no file is one of them. */
static bool wants_part(const struct route *route, const struct request *request)
{
	struct form_part part;

	if (!request->boundary)
		return false;
	return takes_file(route) ||
	       (form_only_part(request->body, request->size, request->boundary, &part) &&
		part.is_file);
}

/* "curl -d @FILE" declares a form, and drops the file's line ends. */
static bool is_stripped(const struct request *request)
{
	return request->type && strcmp(request->type, "application/x-www-form-urlencoded") == 0 &&
	       !memchr(request->body, '\n', request->size);
}

static int call_route(struct exchange *exchange, struct request *request, struct reply *reply,
		      struct error *err)
{
	int result;

	if (exchange->match.route->detached)
		return router_run(&exchange->match, request, reply, err);

	request->sign = gate_enter(exchange->api->gate, TIME_NEVER);
	if (!request->sign)
		return error_set(err, EAGAIN, "the sign is stopping");
	result = router_run(&exchange->match, request, reply, err);
	gate_leave(exchange->api->gate);
	return result;
}

static int run(struct exchange *exchange, struct reply *reply, struct error *err)
{
	const struct route *route = exchange->match.route;
	const struct caller *caller = &exchange->caller;
	char who[TOKEN_MAX_NAME + sizeof(" at ") + INET6_ADDRSTRLEN];
	struct request request = {
		.api = exchange->api,
		.body = exchange->body ?: "",
		.size = exchange->size,
		.who = who,
		.caller = caller,
	};
	struct form_part part;
	struct media media;
	int result;

	/* A body can take long to come. */
	if (request.size && access_is_revoked(exchange->api, caller))
		return error_set(err, ERROR_UNAUTHORIZED, "the token has been revoked");
	snprintf(who, sizeof(who), "%s%s%s", caller->grant.name, *caller->grant.name ? " at " : "",
		 caller->address);
	form_media(header(exchange, MHD_HTTP_HEADER_CONTENT_TYPE) ?: "", &media);
	request_describe(&request, &media);
	if (wants_part(route, &request) && request_open_part(&request, &part, err) < 0)
		return -1;

	result = call_route(exchange, &request, reply, err);
	if (result < 0 && (err->code == EINVAL || err->code == ENOTSUP) && takes_file(route) &&
	    is_stripped(&request)) {
		const struct error cause = *err;

		error_set(err, cause.code, "%.400s; with curl, send a file by -T or --data-binary",
			  cause.text);
	}
	return result;
}

static void release_body(struct exchange *exchange)
{
	struct error err;

	if (exchange->room)
		clients_reserve(exchange->api->clients, exchange->link, 0, &err);
	free(exchange->body);
	exchange->body = NULL;
	exchange->room = 0;
}

/* A download that is not read holds memory just as an upload does. */
static int count_download(struct exchange *exchange, struct reply *reply, struct error *err)
{
	release_body(exchange);
	if (reply->size <= BODY_TEXT || strcmp(exchange->match.route->method, "GET") != 0)
		return 0;
	if (clients_reserve(exchange->api->clients, exchange->link, reply->size, err) < 0) {
		reply_finish(reply);
		return -1;
	}
	exchange->room = reply->size;
	return 0;
}

static enum MHD_Result answer(struct exchange *exchange)
{
	const bool allowed = exchange->caller.allowed_origin;
	const struct response_context context = {
		.origin = allowed ? header(exchange, MHD_HTTP_HEADER_ORIGIN) : NULL,
		.allow = exchange->refused && !exchange->match.route ? exchange->match.allow : "",
		.last = exchange->caller.policy->superseded,
	};
	struct reply reply = { 0 };

	if (exchange->preflight && *context.allow)
		reply.status = MHD_HTTP_NO_CONTENT;
	else if (exchange->refused || run(exchange, &reply, &exchange->error) < 0 ||
		 count_download(exchange, &reply, &exchange->error) < 0)
		router_problem(&reply, &exchange->error);
	if (exchange->caller.stale_cookie && !reply.cookie)
		access_set_cookie(&reply, exchange->caller.policy, "", &exchange->error);
	if (reply.watch)
		link_set_state(exchange->link, LINK_STREAMING);
	return response_send(exchange->connection, &reply, &context);
}

/* libmicrohttpd cannot answer in the middle of a body, so the rest of a refused one is dropped. */
static enum MHD_Result receive(struct exchange *exchange, const char *bytes, size_t size)
{
	if (!exchange->refused &&
	    make_room(exchange, (uint64_t)exchange->size + size, true, &exchange->error) < 0) {
		exchange->refused = true;
		release_body(exchange);
	}
	if (exchange->refused) {
		exchange->discarded += size;
		return exchange->discarded < MAX_DISCARD ? MHD_YES : MHD_NO;
	}
	memcpy(exchange->body + exchange->size, bytes, size);
	exchange->size += size;
	return MHD_YES;
}

enum MHD_Result http_step(void *closure, struct MHD_Connection *connection, const char *path,
			  const char *method, const char *version, const char *bytes, size_t *size,
			  void **state)
{
	struct exchange *exchange = *state;
	const size_t received = *size;

	if (!exchange)
		return MHD_NO;
	if (!exchange->begun) {
		const uint64_t length =
			strtoull(header(exchange, MHD_HTTP_HEADER_CONTENT_LENGTH) ?: "0", NULL, 10);

		exchange->begun = true;
		exchange->refused = admit(exchange, method, length, &exchange->error) < 0;
		exchange->unread = exchange->refused &&
				   (length || header(exchange, MHD_HTTP_HEADER_TRANSFER_ENCODING));
		return exchange->unread ? answer(exchange) : MHD_YES;
	}
	*size = 0;
	return received ? receive(exchange, bytes, received) : answer(exchange);
}

/* Closing with bytes unread resets the connection, and the client would never see why. */
static void linger(const struct exchange *exchange)
{
	const int64_t deadline_ns = clock_ns() + LINGER_SECONDS * NS_PER_S;
	struct pollfd socket = { .fd = exchange->caller.fd, .events = POLLIN };

	while (clock_ns() < deadline_ns && !feed_is_closed(exchange->api->feed) &&
	       poll(&socket, 1, 1000) > 0 && recv(socket.fd, NULL, 1 << 20, MSG_TRUNC) > 0)
		;
}

void http_end(void *closure, struct MHD_Connection *connection, void **state,
	      enum MHD_RequestTerminationCode code)
{
	struct exchange *exchange = *state;

	if (!exchange)
		return;
	link_set_state(exchange->link, LINK_IDLE);
	release_body(exchange);
	if (exchange->unread && code == MHD_REQUEST_TERMINATED_COMPLETED_OK)
		linger(exchange);
	match_finish(&exchange->match);
	free(exchange);
	*state = NULL;
}
