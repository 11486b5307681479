/* SPDX-License-Identifier: MIT */
/* Describes the sign to Home Assistant. */
#pragma once

#include "api/mqtt/inbox.h"

/* Returns a new payload for entity number @index and writes its topic, or NULL past the last. */
json_t *discovery_entity(const struct mqtt_config *config, const char *id, size_t index,
			 char topic[MQTT_MAX_TOPIC]);
