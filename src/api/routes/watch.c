// SPDX-License-Identifier: MIT
/*
 * Each viewer's own thread makes what it sends, and only when its socket has room. So a slow one
 * skips changes and holds nobody up, and with no viewer there is no work.
 */
#include "api/routes/watch.h"

#include <netinet/tcp.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>

#include "api/access.h"
#include "api/gate.h"
#include "api/parts.h"
#include "api/router.h"
#include "base/clock.h"
#include "display/display.h"

enum {
	EVENTS_PER_S = 10,
	MAX_FPS = 30,
	MAX_UNSENT_BYTES = 16 << 10,
};

struct watch_kind {
	const char *type;
	unsigned int topics;
	/* Writes what has @changed, or a sign of life if that is 0. */
	int (*write)(struct api *api, const struct sign *sign, unsigned int changed, FILE *out,
		     struct error *err);
};

struct watch {
	const struct watch_kind *kind;
	struct api *api;
	struct caller caller;
	struct feed_cursor cursor;
	unsigned int changed;
	int64_t interval_ns, next_ns, ping_ns;
	struct reply pending;
	size_t sent;
};

static const struct {
	const char *name, *target;
} events[] = {
	[FEED_MESSAGES] = { "messages", ROUTE_PREFIX "messages" },
	[FEED_DISPLAY] = { "display", ROUTE_PREFIX "display" },
	[FEED_VARIABLES] = { "variables", ROUTE_PREFIX "variables" },
	[FEED_IMAGES] = { "images", ROUTE_PREFIX "images" },
	[FEED_FONTS] = { "fonts", ROUTE_PREFIX "fonts" },
	[FEED_SHOWN] = { "shown", ROUTE_PREFIX "status" },
	[FEED_CONFIG] = { "config", ROUTE_PREFIX "outputs" },
};

static int write_events(struct api *api, const struct sign *sign, unsigned int changed, FILE *out,
			struct error *err)
{
	if (!changed)
		fputs("event: ping\ndata: {}\n\n", out);
	for (size_t topic = 0; topic < ARRAY_SIZE(events); topic++) {
		struct request request = { .api = api, .sign = sign };
		struct reply reply = { 0 };

		if (!(changed & FEED_BIT(topic)) ||
		    router_call("GET", events[topic].target, &request, &reply, err) < 0)
			continue;
		/* JSON replies are one line, with its end. */
		fprintf(out, "event: %s\ndata: %.*s\n", events[topic].name, (int)reply.size,
			(const char *)reply.body);
		reply_finish(&reply);
	}
	return 0;
}

static int write_frame(struct api *api, const struct sign *sign, unsigned int changed, FILE *out,
		       struct error *err)
{
	struct image picture = { 0 };

	if (changed && display_wall_picture(sign->display, &picture, err) < 0)
		return -1;
	fwrite((uint16_t[]){ htons(picture.width), htons(picture.height) }, 2, 2, out);
	for (int y = 0; y < picture.height; y++)
		fwrite(image_pixel(&picture, 0, y), 3, picture.width, out);
	image_finish(&picture);
	return 0;
}

static bool is_over(const struct watch *watch)
{
	struct pollfd socket = { .fd = watch->caller.fd, .events = POLLRDHUP };

	return feed_is_closed(watch->api->feed) || watch->caller.policy->superseded ||
	       poll(&socket, 1, 0) > 0 || access_is_revoked(watch->api, &watch->caller);
}

/* Returns the sign, entered, once there is something to send, or NULL at the end. */
static const struct sign *await_change(struct watch *watch)
{
	struct feed *feed = watch->api->feed;
	const struct sign *sign = NULL;

	feed_wait(feed, &watch->cursor, 0, watch->next_ns);
	while (!sign) {
		const int64_t check_ns = clock_ns() + NS_PER_S;

		watch->changed |= feed_wait(feed, &watch->cursor, watch->kind->topics,
					    watch->changed ? 0 : check_ns);
		if (is_over(watch))
			return NULL;
		if (watch->changed || clock_ns() >= watch->ping_ns)
			sign = gate_enter(watch->api->gate, check_ns);
	}
	return sign;
}

static bool refill(struct watch *watch)
{
	const struct sign *sign = await_change(watch);
	const int64_t now_ns = clock_ns();
	struct error err;
	int result = -1;
	FILE *out;

	if (!sign)
		return false;
	reply_finish(&watch->pending);
	out = reply_open(&watch->pending, NULL, &err);
	if (out) {
		result = watch->kind->write(watch->api, sign, watch->changed, out, &err);
		result |= reply_close(out, &err);
	}
	gate_leave(watch->api->gate);
	watch->sent = 0;
	watch->changed = 0;
	/* It keeps its beat unless it is well behind, so that late wake-ups do not add up. */
	if (now_ns - watch->next_ns > watch->interval_ns / 2)
		watch->next_ns = now_ns;
	watch->next_ns += watch->interval_ns;
	watch->ping_ns = now_ns + WATCH_PING_SECONDS * NS_PER_S;
	return result == 0;
}

size_t watch_read(struct watch *watch, void *buffer, size_t size)
{
	while (watch->sent == watch->pending.size) {
		if (!refill(watch))
			return 0;
	}
	size = MIN(size, watch->pending.size - watch->sent);
	memcpy(buffer, (char *)watch->pending.body + watch->sent, size);
	watch->sent += size;
	return size;
}

void watch_destroy(struct watch *watch)
{
	if (!watch)
		return;
	reply_finish(&watch->pending);
	free(watch);
}

static int begin(const struct request *request, const struct watch_kind *kind, double rate,
		 struct reply *reply, struct error *err)
{
	struct watch *watch = calloc(1, sizeof(*watch));
	const int unsent = MAX_UNSENT_BYTES;

	if (!watch)
		return error_no_memory(err);
	watch->kind = kind;
	watch->api = request->api;
	watch->caller = *request->caller;
	watch->changed = kind->topics;
	watch->interval_ns = NS_PER_S / rate;
	/* Else the kernel would queue megabytes of old frames for a slow viewer. */
	setsockopt(watch->caller.fd, IPPROTO_TCP, TCP_NOTSENT_LOWAT, &unsent, sizeof(unsent));
	reply->type = kind->type;
	reply->watch = watch;
	return 0;
}

static int get_events(const struct request *request, struct reply *reply, struct error *err)
{
	static const struct watch_kind kind = { "text/event-stream",
						FEED_BIT(ARRAY_SIZE(events)) - 1, write_events };

	return begin(request, &kind, EVENTS_PER_S, reply, err);
}

static int get_live(const struct request *request, struct reply *reply, struct error *err)
{
	static const struct watch_kind kind = { "application/octet-stream",
						FEED_BIT(FEED_FRAME) | FEED_BIT(FEED_CONFIG),
						write_frame };
	const char *text = request_query(request, "fps");
	char *end = NULL;
	const double fps = text ? strtod(text, &end) : MAX_FPS;

	if ((end && *end) || !(fps >= 1 && fps <= MAX_FPS))
		return error_set(err, EINVAL, "fps: give a number from 1 to %d", MAX_FPS);
	return begin(request, &kind, fps, reply, err);
}

static const struct route routes[] = {
	{ "GET", "events", ROLE_VIEW, 0, get_events, true },
	{ "GET", "live", ROLE_VIEW, 0, get_live, true },
};

const struct route_table watch_routes = { routes, ARRAY_SIZE(routes), NULL };
