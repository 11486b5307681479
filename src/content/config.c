// SPDX-License-Identifier: MIT
/* Default content and dimming rules are turned into JSON, and checked by the API's own code. */
#include <strings.h>

#include "content/content.h"
#include "content/dimmer.h"
#include "content/library.h"

static json_t *to_json(struct settings *group, const char *key)
{
	const enum settings_type type = settings_type(group, key);
	struct settings *node;
	json_t *json;

	if (type == SETTINGS_ABSENT)
		return NULL;
	if (type == SETTINGS_BOOL)
		return json_boolean(settings_bool(group, key, false));
	if (type == SETTINGS_NUMBER)
		return fields_make_number(settings_number(group, key, -1e18, 1e18, 0));
	if (type == SETTINGS_STRING)
		return json_string(settings_string(group, key, ""));

	node = type == SETTINGS_LIST ? settings_list(group, key) : settings_group(group, key);
	json = type == SETTINGS_LIST ? json_array() : json_object();
	for (int i = 0; i < settings_count(node); i++) {
		struct settings *item = settings_item(node, i);

		if (type == SETTINGS_LIST)
			json_array_append_new(json, to_json(item, NULL));
		else
			json_object_set_new(json, settings_name(item), to_json(item, NULL));
	}
	return json;
}

/* Uses up @json. The text lives as long as the settings. */
static const char *keep(struct settings *root, json_t *json)
{
	const size_t size = json_dumpb(json, NULL, 0, JSON_COMPACT);
	char *text = size ? settings_alloc(root, size + 1) : NULL;

	if (text)
		json_dumpb(json, text, size, JSON_COMPACT);
	json_decref(json);
	return text;
}

static int check_default(json_t *fields, struct error *err)
{
	static const char *const posted_only[] = { "id", "zone", "priority", "repeat", "ttl" };
	struct message *message;

	for (size_t i = 0; i < ARRAY_SIZE(posted_only); i++)
		if (fields_find(fields, posted_only[i]))
			return error_set(err, EINVAL, "default content has no %s; leave it out",
					 posted_only[i]);
	message = message_create(NULL, fields, err);
	message_unref(message);
	return message ? 0 : -1;
}

static void read_default(struct settings *node, const char *key, json_t *list)
{
	json_t *fields = to_json(node, key);
	struct error err;

	if (!json_is_object(fields))
		fields = json_pack("{so?}", "text", fields);
	if (!fields_find(fields, "template"))
		json_object_set_new(fields, "template", json_true());
	if (fields && check_default(fields, &err) < 0)
		settings_fail(node, key, "%s", err.text);
	json_array_append_new(list, fields);
}

static const char *read_defaults(struct settings *zone)
{
	const enum settings_type type = settings_type(zone, "default");
	struct settings *items = type == SETTINGS_LIST ? settings_list(zone, "default") : NULL;
	json_t *list;

	if (type == SETTINGS_ABSENT)
		return NULL;
	list = json_array();
	if (!items)
		read_default(zone, "default", list);
	for (int i = 0; i < settings_count(items); i++)
		read_default(settings_item(items, i), NULL, list);
	return keep(zone, list);
}

static void read_zone(struct settings *node, struct content_config *config)
{
	const int width = MAX(config->surface.width, 1), height = MAX(config->surface.height, 1);
	const struct names earlier = { config->zones, config->zone_count, sizeof(*config->zones) };
	char *name = settings_alloc(node, NAME_MAX_BYTES + 1);
	struct zone_config zone = { .name = name };
	struct error err;

	settings_require(node, "name", "write name = \"news\";");
	if (!name)
		return;
	if (library_clean_name("zone", settings_string(node, "name", "main"), name, &err) < 0)
		settings_fail(node, NULL, "%s", err.text);
	zone.area.x = settings_int(node, "x", 0, width - 1, 0);
	zone.area.y = settings_int(node, "y", 0, height - 1, 0);
	zone.area.width = settings_int(node, "width", 1, width - zone.area.x, width - zone.area.x);
	zone.area.height =
		settings_int(node, "height", 1, height - zone.area.y, height - zone.area.y);
	zone.defaults = read_defaults(node);

	if (names_find(earlier, zone.name) >= 0)
		settings_fail(node, "name", "another zone is called \"%s\"; give each its own name",
			      zone.name);
	if (config->zone_count < CONTENT_MAX_ZONES)
		config->zones[config->zone_count++] = zone;
	else
		settings_fail(node, NULL, "there are more than %d zones", CONTENT_MAX_ZONES);
}

static const char *read_dimmer(struct settings *root)
{
	struct settings *display = settings_group(root, "display");
	const double brightness = settings_number(display, "brightness", 0, 100, 100);
	json_t *given = json_pack("{sf so*}", "brightness", brightness, "schedule",
				  to_json(display, "schedule"));
	struct error err;
	json_t *fields = dimmer_read(NULL, given ?: json_null(), &err);

	json_decref(given);
	if (!fields)
		settings_fail(display, NULL, "%s", err.text);
	return keep(root, fields);
}

void content_config_read(struct settings *root, const struct surface *surface,
			 struct content_config *config)
{
	struct settings *zones = settings_list(root, "zones");

	*config = (struct content_config){
		.surface = *surface,
		.timezone = settings_string(root, "timezone", NULL),
		.dimmer = read_dimmer(root),
	};
	if (config->timezone && !calendar_has_zone(config->timezone))
		settings_fail(
			root, "timezone",
			"there is no time zone \"%s\"; write one like \"Europe/Berlin\", as \"timedatectl list-timezones\" does",
			config->timezone);
	for (int i = 0; i < settings_count(zones); i++)
		read_zone(settings_group(settings_item(zones, i), NULL), config);
	if (!config->zone_count)
		config->zones[config->zone_count++] = (struct zone_config){
			.name = "main",
			.area = { 0, 0, surface->width, surface->height },
		};
}
