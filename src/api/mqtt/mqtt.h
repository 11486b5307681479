/* SPDX-License-Identifier: MIT */
/* The connection to a broker, on a thread of its own. Each function takes NULL for "none". */
#pragma once

#include "api/route.h"

struct mqtt;

/*
 * Sets *@result to a client for @config that is not started yet, to @old if that has the same
 * settings, or to NULL if MQTT is off.
 */
int mqtt_prepare(struct mqtt **result, struct mqtt *old, struct api *api,
		 const struct mqtt_config *config, struct error *err);
/* It connects once a sign is attached, and again whenever it must. */
void mqtt_start(struct mqtt *mqtt);
/* It waits for no name lookup, broker or api_attach(). */
void mqtt_destroy(struct mqtt *mqtt);

/* A new object, or NULL. */
json_t *mqtt_status(struct mqtt *mqtt);
