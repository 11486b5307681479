// SPDX-License-Identifier: MIT
/* The API's side of brightness and power. */
#include "content/internal.h"

static json_t *describe(struct light light)
{
	return json_pack("{so sb}", "brightness", fields_make_number(light.brightness), "power",
			 light.power);
}

json_t *content_get_display(struct content *content)
{
	json_t *json;

	content_lock(content);
	json = describe(content->dimmer.plain);
	if (content->dimmer.rule_count) {
		const json_t *rules = json_object_get(content->library.dimmer, "schedule") ?:
					      json_object_get(content->stage.dimmer, "schedule");

		json_object_set_new(json, "schedule", json_deep_copy(rules));
		json_object_set_new(json, "status", describe(content->light));
	}
	content_unlock(content);
	return json;
}

static int choose(struct content *content, json_t *chosen, bool new_rules, struct error *err)
{
	struct dimmer dimmer;

	dimmer_init(&dimmer, content->stage.dimmer, chosen);
	if (new_rules && dimmer_check(&dimmer, err) < 0)
		return -1;
	if (json_equal(chosen, content->library.dimmer))
		return 0;
	store_begin(content->store);
	store_put(content->store, KIND_SETTING, SETTING_DISPLAY, json_incref(chosen), NULL, 0);
	if (content_commit(content, err) < 0)
		return -1;

	content_lock(content);
	json_decref(content->library.dimmer);
	content->library.dimmer = json_incref(chosen);
	content->dimmer = dimmer;
	playlist_review(content, content_now(content));
	content->news |= FEED_BIT(FEED_DISPLAY) | WAKE_DISPLAY | WAKE_TYPESETTER;
	content_unlock(content);
	return 0;
}

int content_patch_display(struct content *content, json_t *changes, struct error *err)
{
	json_t *chosen;
	int result;

	pthread_mutex_lock(&content->write_lock);
	chosen = dimmer_read(content->library.dimmer, changes, err);
	result = chosen ? choose(content, chosen, fields_find(changes, "schedule"), err) : -1;
	json_decref(chosen);
	pthread_mutex_unlock(&content->write_lock);
	return result;
}
