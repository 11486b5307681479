// SPDX-License-Identifier: MIT
#include "api/mqtt/discovery.h"

#include <ctype.h>
#include <string.h>

#define POWER_ON "{\"power\":true}"
#define POWER_OFF "{\"power\":false}"

enum {
	MAX_MEMBERS = 10
};

/* The value of a key that ends in "command_topic" or "state_topic" is the topic's last level. */
static const struct entity {
	const char *component, *object;
	const char *name; /* NULL for the device's own */
	struct member {
		const char *key, *value;
	} members[MAX_MEMBERS];
} entities[] = {
	{ "light",
	  "display",
	  NULL,
	  {
		  { "command_topic", "display" },
		  { "payload_on", POWER_ON },
		  { "payload_off", POWER_OFF },
		  { "state_topic", "display" },
		  { "state_value_template",
		    "{% if value_json.power %}" POWER_ON "{% else %}" POWER_OFF "{% endif %}" },
		  { "brightness_command_topic", "display" },
		  { "brightness_command_template", "{\"brightness\": {{ value }} }" },
		  { "brightness_state_topic", "display" },
		  { "brightness_value_template", "{{ value_json.brightness | round | int }}" },
	  } },
	{ "notify",
	  "alert",
	  "Alert",
	  {
		  { "command_topic", "messages" },
		  { "command_template",
		    "{\"text\": {{ value | string | tojson }}, \"priority\": \"alert\"}" },
	  } },
	{ "sensor",
	  "source",
	  "Source",
	  {
		  { "state_topic", "status" },
		  { "value_template", "{{ value_json.source }}" },
	  } },
	{ "sensor",
	  "showing",
	  "Showing",
	  {
		  { "state_topic", "status" },
		  { "value_template", "{{ (value_json.showing | selectattr('text') | "
				      "map(attribute='text') | join(' | '))[:255] }}" },
	  } },
	{ "sensor",
	  "messages",
	  "Messages",
	  {
		  { "state_topic", "status" },
		  { "value_template", "{{ value_json.messages }}" },
		  { "state_class", "measurement" },
	  } },
	{ "binary_sensor",
	  "problem",
	  "Problem",
	  {
		  { "state_topic", "status" },
		  { "value_template",
		    "{{ 'ON' if value_json.outputs | rejectattr('running') | list "
		    "or not value_json.store.ok else 'OFF' }}" },
		  { "device_class", "problem" },
		  { "entity_category", "diagnostic" },
	  } },
};

/* Discovery topics allow only letters, digits, _ and -. Two ids never give the same node. */
static void make_node(const char *id, char *node, size_t size)
{
	size_t used = snprintf(node, size, "ledsign_");

	for (const unsigned char *c = (const unsigned char *)id; *c && used + 4 < size; c++)
		used += snprintf(node + used, size - used,
				 (*c < 0x80 && isalnum(*c)) || *c == '-' ? "%c" : "_%02x", *c);
}

static json_t *member_value(const struct member *member, const char *prefix, const char *id)
{
	if (strstr(member->key, "command_topic"))
		return json_sprintf("%s/sign/%s/%s", prefix, id, member->value);
	if (strstr(member->key, "state_topic"))
		return json_sprintf("%s/state/%s/%s", prefix, id, member->value);
	return json_string(member->value);
}

json_t *discovery_entity(const struct mqtt_config *config, const char *id, size_t index,
			 char topic[MQTT_MAX_TOPIC])
{
	const struct entity *entity;
	char node[API_MAX_WORD];
	json_t *json;

	if (index >= ARRAY_SIZE(entities) || !*config->discovery)
		return NULL;
	entity = &entities[index];
	make_node(id, node, sizeof(node));
	snprintf(topic, MQTT_MAX_TOPIC, "%s/%s/%s/%s/config", config->discovery, entity->component,
		 node, entity->object);
	/* clang-format off */
	json = json_pack("{ss? so so si s{s[s] ss ss ss} s{ss ss}}",
		"name", entity->name,
		"unique_id", json_sprintf("%s_%s", node, entity->object),
		"availability_topic", json_sprintf("%s/state/%s/availability", config->prefix, id),
		"qos", 1,
		"device",
			"identifiers", node,
			"name", id,
			"model", PACKAGE_NAME,
			"sw_version", PACKAGE_VERSION,
		"origin",
			"name", PACKAGE_NAME,
			"sw_version", PACKAGE_VERSION);
	/* clang-format on */
	for (const struct member *member = entity->members; member->key; member++)
		json_object_set_new(json, member->key, member_value(member, config->prefix, id));
	if (strcmp(entity->component, "light") == 0)
		json_object_set_new(json, "brightness_scale", json_integer(100));
	return json;
}
