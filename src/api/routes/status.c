// SPDX-License-Identifier: MIT
#include "api/routes/status.h"

#include <math.h>
#include <stdlib.h>

#include "api/mqtt/mqtt.h"
#include "api/parts.h"
#include "api/router.h"
#include "base/clock.h"
#include "display/display.h"

#define MAX_AGE_NS (10 * NS_PER_MS)

/* Gathering costs more than serving, so a reply is used again until something changes. */
struct status_cache {
	pthread_mutex_t lock;
	struct reply reply;
	int64_t stale_ns;
	unsigned int writes;
	struct feed_cursor cursor;
};

struct status_cache *status_cache_create(struct error *err)
{
	struct status_cache *cache = calloc(1, sizeof(*cache));

	if (!cache) {
		error_no_memory(err);
		return NULL;
	}
	pthread_mutex_init(&cache->lock, NULL);
	return cache;
}

void status_cache_destroy(struct status_cache *cache)
{
	if (!cache)
		return;
	reply_finish(&cache->reply);
	pthread_mutex_destroy(&cache->lock);
	free(cache);
}

static json_t *rounded(double value)
{
	return json_real(isfinite(value) ? round(value * 1000) / 1000 : 0);
}

static json_t *describe_output(struct output *output)
{
	const struct output_config *config = output_config(output);
	struct output_status status;

	output_status(output, &status);
	/* clang-format off */
	return json_pack("{ss ss ss? sb sb ss? sb sI sI sI ss? sI sI sI so so ss?}",
		"name", config->name,
		"driver", config->backend->name,
		"bus", status.bus,
		"simulated", status.simulated,
		"running", status.running,
		"error", status.running ? NULL : status.error.text,
		"on_trial", config->on_trial,
		"frames", (json_int_t)status.frames,
		"dropped", (json_int_t)status.dropped,
		"faults", (json_int_t)status.faults,
		"last_fault", status.last_fault,
		"refreshes", (json_int_t)status.refreshes,
		"late", (json_int_t)status.late,
		"failures", (json_int_t)status.failures,
		"expected_hz", rounded(status.expected_hz),
		"achieved_hz", rounded(status.achieved_hz),
		"realtime", *status.realtime ? status.realtime : NULL);
	/* clang-format on */
}

json_t *status_gather(struct api *api, const struct sign *sign)
{
	const struct surface *canvas = &display_config(sign->display)->surface;
	json_t *outputs = json_array(), *mqtt, *status;
	const struct route_table *table;
	struct display_status display;
	struct output *output;

	display_status(sign->display, &display);
	for (int i = 0; (output = display_output(sign->display, i)); i++)
		json_array_append_new(outputs, describe_output(output));
	pthread_mutex_lock(&api->mqtt_lock);
	mqtt = mqtt_status(api->mqtt);
	pthread_mutex_unlock(&api->mqtt_lock);

	/* clang-format off */
	status = json_pack("{ss ss so si si ss sI so so sb so so?}",
		"name", sign->name,
		"version", PACKAGE_VERSION,
		"uptime", rounded((double)(clock_ns() - api->started_ns) / NS_PER_S),
		"width", canvas->width,
		"height", canvas->height,
		"source", display.source,
		"frames", (json_int_t)display.frames,
		"light", rounded(display.brightness),
		"watts", rounded(display.watts),
		"power_limited", display.limited,
		"outputs", outputs,
		"mqtt", mqtt);
	/* clang-format on */
	for (size_t i = 0; status && (table = router_table(i)); i++) {
		if (table->status)
			table->status(sign, status);
	}
	return status;
}

static int refresh(struct status_cache *cache, const struct request *request, struct error *err)
{
	struct api *api = request->api;
	const unsigned int writes = api->writes;

	if (writes != cache->writes)
		display_sync(request->sign->display);
	if (!feed_wait(api->feed, &cache->cursor, FEED_BIT(FEED_TOPICS) - 1, 0) &&
	    writes == cache->writes && clock_ns() < cache->stale_ns)
		return 0;
	cache->writes = writes;
	cache->stale_ns = 0;
	if (reply_json(&cache->reply, status_gather(api, request->sign), err) < 0)
		return -1;
	cache->stale_ns = clock_ns() + MAX_AGE_NS;
	return 0;
}

static int get_status(const struct request *request, struct reply *reply, struct error *err)
{
	struct status_cache *cache = request->api->status;
	int result;

	pthread_mutex_lock(&cache->lock);
	result = refresh(cache, request, err);
	if (result == 0)
		result = reply_copy(reply, cache->reply.type, cache->reply.body, cache->reply.size,
				    err);
	pthread_mutex_unlock(&cache->lock);
	return result;
}

/* It needs no token, so it says what is wrong but no more. */
static int get_health(const struct request *request, struct reply *reply, struct error *err)
{
	struct output_status status;
	struct output *output;

	if (!display_is_alive(request->sign->display))
		return error_set(err, EAGAIN, "rendering or scanning is stuck");
	for (int i = 0; (output = display_output(request->sign->display, i)); i++) {
		output_status(output, &status);
		if (!status.running)
			return error_set(err, EAGAIN, "an output has failed; status says why");
	}
	return reply_json(reply, json_pack("{ss}", "status", "ok"), err);
}

static const struct route routes[] = {
	{ "GET", "status", ROLE_VIEW, 0, get_status, false },
	{ "GET", "health", ROLE_NONE, 0, get_health, false },
};

const struct route_table status_routes = { routes, ARRAY_SIZE(routes), NULL };
