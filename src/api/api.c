// SPDX-License-Identifier: MIT
#include "api/api.h"

#include <stdlib.h>
#include <string.h>

#include "api/clients.h"
#include "api/gate.h"
#include "api/mqtt/mqtt.h"
#include "api/parts.h"
#include "api/routes/status.h"
#include "api/routes/web.h"
#include "api/server.h"
#include "api/tokens.h"
#include "base/clock.h"

static int create_parts(struct api *api, const struct api_params *params, struct error *err)
{
	api->state_dir = strdup(params->state_dir);
	if (!api->state_dir)
		return error_no_memory(err);
	api->gate = gate_create(err);
	api->clients = clients_create(err);
	api->status = status_cache_create(err);
	api->web = web_create(params->web_dir, err);
	if (!api->gate || !api->clients || !api->status || !api->web)
		return -1;
	api->tokens = tokens_open(api->state_dir, err);
	return api->tokens ? api_configure(api, params->config, err) : -1;
}

struct api *api_create(const struct api_params *params, struct error *err)
{
	struct api *api = calloc(1, sizeof(*api));

	if (!api) {
		error_no_memory(err);
		return NULL;
	}
	json_object_seed(0); /* before any thread needs it */
	api->feed = params->feed;
	api->trial = params->trial;
	api->context = params->context;
	api->started_ns = clock_ns();
	pthread_mutex_init(&api->mqtt_lock, NULL);
	if (create_parts(api, params, err) < 0) {
		api_destroy(api);
		return NULL;
	}
	return api;
}

/* The old one stops first, as both may use the same name at the broker. */
static void replace_mqtt(struct api *api, struct mqtt *mqtt)
{
	struct mqtt *old = api->mqtt;

	if (mqtt == old)
		return;
	pthread_mutex_lock(&api->mqtt_lock);
	api->mqtt = mqtt;
	pthread_mutex_unlock(&api->mqtt_lock);
	mqtt_destroy(old);
	mqtt_start(mqtt);
}

void api_destroy(struct api *api)
{
	if (!api)
		return;
	replace_mqtt(api, NULL);
	feed_close(api->feed);
	if (api->gate)
		gate_abandon(api->gate);
	server_destroy(api->server);
	tokens_close(api->tokens);
	web_destroy(api->web);
	status_cache_destroy(api->status);
	clients_destroy(api->clients);
	gate_destroy(api->gate);
	pthread_mutex_destroy(&api->mqtt_lock);
	free(api->state_dir);
	free(api);
}

const char *api_url(const struct api *api)
{
	return server_url(api->server);
}

int api_configure(struct api *api, const struct api_config *config, struct error *err)
{
	struct server *server;
	struct mqtt *mqtt;

	if (mqtt_prepare(&mqtt, api->mqtt, api, &config->mqtt, err) < 0)
		return -1;
	server = server_renew(api->server, api, &config->http, err);
	if (!server) {
		if (mqtt != api->mqtt)
			mqtt_destroy(mqtt);
		return -1;
	}
	api->server = server;
	replace_mqtt(api, mqtt);
	return 0;
}

void api_attach(struct api *api, const struct sign *sign)
{
	api->writes++;
	gate_open(api->gate, sign);
}

void api_detach(struct api *api)
{
	gate_shut(api->gate);
}
