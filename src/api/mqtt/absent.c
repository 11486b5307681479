// SPDX-License-Identifier: MIT
/* In a build without libmosquitto the configuration refuses an "mqtt" group. */
#include "api/mqtt/mqtt.h"

int mqtt_prepare(struct mqtt **result, struct mqtt *old, struct api *api,
		 const struct mqtt_config *config, struct error *err)
{
	*result = NULL;
	return 0;
}

void mqtt_start(struct mqtt *mqtt)
{
}

void mqtt_destroy(struct mqtt *mqtt)
{
}

json_t *mqtt_status(struct mqtt *mqtt)
{
	return NULL;
}
