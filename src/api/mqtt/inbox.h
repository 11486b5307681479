/* SPDX-License-Identifier: MIT */
/* The topics that a sign listens to, and the requests that their payloads stand for. */
#pragma once

#include "api/mqtt/ledger.h"
#include "api/route.h"

enum {
	MQTT_MAX_TOPIC = 3 * API_MAX_WORD /* of those that the sign makes */
};

struct inbox {
	struct api *api;
	const struct mqtt_config *config;
	char id[API_MAX_WORD];
	struct ledger *ledger;
};

struct delivery {
	const char *topic;
	const char *payload; /* never NULL */
	size_t size;
	bool replayed; /* the broker had retained it, and sends it because we subscribed */
};

/* Writes the filter number @index, in the order to subscribe in. False past the last. */
bool inbox_filter(const struct inbox *inbox, size_t index, char filter[MQTT_MAX_TOPIC]);

int inbox_deliver(const struct inbox *inbox, const struct sign *sign,
		  const struct delivery *delivery, struct error *err);

/* The value at a dotted @path in a JSON payload, as text. The caller frees it. */
char *inbox_pick_field(const struct delivery *delivery, const char *path, struct error *err);
