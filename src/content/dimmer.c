// SPDX-License-Identifier: MIT
#include "content/dimmer.h"

static int field_rule(const struct field *field, json_t *value, json_t **out, struct error *err)
{
	static const struct field fields[] = {
		{ "from", .read = field_date },
		{ "until", .read = field_date },
		{ "days", .read = field_days },
		{ "times", .read = field_times },
		{ "brightness", field_number, .max = 100 },
		{ "power", .read = field_bool },
	};

	*out = fields_read(NAMES(fields), NULL, value, err);
	if (!*out)
		return -1;
	if (json_object_get(*out, "brightness") || json_object_get(*out, "power"))
		return 0;
	json_decref(*out);
	return error_set(err, EINVAL, "a rule needs brightness or power");
}

json_t *dimmer_read(const json_t *base, json_t *changes, struct error *err)
{
	static const struct field rule = { "rule", .read = field_rule };
	static const struct field fields[] = {
		{ "brightness", field_number, .max = 100 },
		{ "power", .read = field_bool },
		{ "schedule", field_list, .max = DIMMER_MAX_RULES, .item = &rule },
		{ "status", .read = NULL },
	};

	return fields_read(NAMES(fields), base, changes, err);
}

void dimmer_init(struct dimmer *dimmer, const json_t *configured, const json_t *chosen)
{
	const json_t *rules =
		json_object_get(chosen, "schedule") ?: json_object_get(configured, "schedule");

	dimmer->plain.brightness =
		fields_number(chosen, "brightness", fields_number(configured, "brightness", 100));
	dimmer->plain.power = !json_is_false(json_object_get(chosen, "power"));
	dimmer->rule_count = json_array_size(rules);
	for (int i = 0; i < dimmer->rule_count; i++) {
		const json_t *fields = json_array_get(rules, i);
		struct dimmer_rule *rule = &dimmer->rules[i];

		schedule_init(&rule->schedule, fields);
		rule->has_brightness = json_object_get(fields, "brightness");
		rule->has_power = json_object_get(fields, "power");
		rule->light.brightness = fields_number(fields, "brightness", 0);
		rule->light.power = json_is_true(json_object_get(fields, "power"));
	}
}

int dimmer_check(const struct dimmer *dimmer, struct error *err)
{
	for (int i = 0; i < dimmer->rule_count; i++)
		if (schedule_check(&dimmer->rules[i].schedule, err) < 0)
			return error_prefix(err, "schedule: item %d", i + 1);
	return 0;
}

struct light dimmer_light(const struct dimmer *dimmer, const struct moment *now, int64_t *next)
{
	struct light light = dimmer->plain;

	/* Backwards, so that the first rule has the last word. */
	for (int i = dimmer->rule_count - 1; i >= 0; i--) {
		const struct dimmer_rule *rule = &dimmer->rules[i];

		*next = MIN(*next, schedule_next_change(&rule->schedule, now));
		if (schedule_state(&rule->schedule, now) != SCHEDULE_DUE)
			continue;
		if (rule->has_brightness)
			light.brightness = rule->light.brightness;
		if (rule->has_power)
			light.power = rule->light.power && dimmer->plain.power;
	}
	return light;
}
