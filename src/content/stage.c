// SPDX-License-Identifier: MIT
#include "content/stage.h"

#include <stdlib.h>

static json_t *parse(const char *text, struct error *err)
{
	json_t *json = json_loads(text, 0, NULL);

	if (!json)
		error_no_memory(err);
	return json;
}

static int add_defaults(struct lane *lane, const char *text, struct error *err)
{
	json_t *list = parse(text, err);
	int result = list ? 0 : -1;

	for (size_t i = 0; i < json_array_size(list) && result == 0; i++) {
		struct message *message = message_create(NULL, json_array_get(list, i), err);
		struct entry *entry = message ? entry_create(message, err) : NULL;

		if (entry)
			lane_add(lane, entry);
		else
			result = -1;
	}
	json_decref(list);
	return result;
}

int stage_init(struct stage *stage, const struct content_config *config, struct error *err)
{
	const struct rect canvas = { 0, 0, config->surface.width, config->surface.height };
	const int zones = config->zone_count;

	*stage = (struct stage){ .surface = config->surface };
	stage->lanes = calloc(2 * zones + 1, sizeof(*stage->lanes));
	if (!stage->lanes)
		return error_no_memory(err);
	stage->zone_count = zones;
	stage->lane_count = 2 * zones + 1;
	if (config->dimmer && !(stage->dimmer = parse(config->dimmer, err)))
		return -1;
	for (int i = 0; i < zones; i++) {
		const struct zone_config *zone = &config->zones[i];

		if (lane_init(&stage->lanes[i], zone->name, zone->area, err) < 0 ||
		    lane_init(&stage->lanes[zones + i], zone->name, zone->area, err) < 0 ||
		    (zone->defaults && add_defaults(&stage->lanes[i], zone->defaults, err) < 0))
			return -1;
	}
	return lane_init(&stage->lanes[2 * zones], NULL, canvas, err);
}

void stage_finish(struct stage *stage)
{
	for (int i = 0; i < stage->lane_count; i++)
		lane_finish(&stage->lanes[i]);
	free(stage->lanes);
	json_decref(stage->timezone);
	json_decref(stage->dimmer);
}
