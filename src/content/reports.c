// SPDX-License-Identifier: MIT
/* What the API is told of messages, zones and the history. JSON is built without the lock. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "content/internal.h"

static const char *const state_names[] = {
	[ENTRY_SCHEDULED] = "scheduled", [ENTRY_DUE] = "queued",	[ENTRY_ENDED] = "ended",
	[ENTRY_EXPIRED] = "expired",	 [ENTRY_DISABLED] = "disabled", [ENTRY_FAILED] = "failed",
	[ENTRY_GONE] = "expired",
};

/* An entry at one moment. */
struct snapshot {
	struct message *message;
	json_t *problem;
	const struct lane *lane;
	const char *state;
	struct lifetime lifetime;
	int64_t position, created;
	int turns;
};

static struct snapshot snap(const struct entry *entry)
{
	const struct lane *lane = entry->lane;
	const bool showing = lane && lane->current == entry && lane_is_showing(lane);

	return (struct snapshot){
		.message = message_ref(entry->message),
		.problem = json_deep_copy(entry->problem),
		.lane = lane,
		.state = showing ? "showing" : state_names[entry->state],
		.lifetime = entry->lifetime,
		.position = entry->position,
		.created = entry->created,
		.turns = entry->turns,
	};
}

static json_t *time_json(int64_t utc)
{
	char text[DATE_TEXT_SIZE];

	return utc ? json_string(calendar_format(utc, text)) : NULL;
}

/* Uses up @snapshot. */
static json_t *describe(struct content *content, struct snapshot *snapshot, struct instant now)
{
	const struct message *message = snapshot->message;
	json_t *json = message_to_json(message), *problem = snapshot->problem;
	struct error err;

	if (snapshot->lane && *snapshot->lane->zone)
		json_object_set_new(json, "zone", json_string(snapshot->lane->zone));
	if (!problem && !playlist_lane(content, message, &err))
		problem = json_string(err.text);
	json_object_set_new(json, "status",
			    json_pack("{ss so* so* so* so*}", "state", snapshot->state, "problem",
				      problem, "turns",
				      message->repeat ? json_integer(snapshot->turns) : NULL,
				      "expires_in", lifetime_left(&snapshot->lifetime, now),
				      "created", time_json(snapshot->created)));
	message_unref(snapshot->message);
	return json;
}

json_t *reports_message(struct content *content, const struct entry *entry, struct error *err)
{
	struct snapshot snapshot;
	json_t *json;

	content_lock(content);
	snapshot = snap(entry);
	content_unlock(content);
	json = describe(content, &snapshot, content_now(content));
	if (!json)
		error_no_memory(err);
	return json;
}

static bool is_selected(const struct entry *entry, struct selection selection)
{
	const struct lane *lane = entry->lane;
	const char *zone = lane && *lane->zone ? lane->zone : entry->message->zone;

	return entry->state != ENTRY_GONE && (!selection.alerts || entry->message->alert) &&
	       (!selection.zone || (zone && strcasecmp(zone, selection.zone) == 0));
}

struct entry **reports_select(struct content *content, struct selection selection, size_t *count,
			      struct error *err)
{
	const struct table *messages = &content->library.messages;
	void *named = selection.id ? table_find(messages, selection.id) : NULL;
	const size_t candidates = selection.id ? named != NULL : messages->count;
	struct entry **entries = calloc(candidates + 1, sizeof(struct entry *));
	const struct message in_zone = { .zone = selection.zone };

	*count = 0;
	if (!entries) {
		error_no_memory(err);
		return NULL;
	}
	for (size_t i = 0; i < candidates; i++)
		if (is_selected(named ?: messages->rows[i], selection))
			entries[(*count)++] = named ?: messages->rows[i];

	if (*count || (!selection.id && playlist_lane(content, &in_zone, err)))
		return entries;
	if (selection.id)
		error_format(err, ENOENT, "there is no message \"%.64s\"", selection.id);
	free(entries);
	return NULL;
}

static int compare_playing_order(const void *a, const void *b)
{
	const struct snapshot *first = a, *second = b;

	if (first->message->alert != second->message->alert)
		return first->message->alert ? -1 : 1;
	return (first->position > second->position) - (first->position < second->position);
}

json_t *content_list_messages(struct content *content, struct selection selection,
			      struct error *err)
{
	const struct instant now = content_now(content);
	struct snapshot *snapshots = NULL;
	struct entry **entries;
	size_t count;
	json_t *list;

	content_lock(content);
	entries = reports_select(content, selection, &count, err);
	if (entries && !(snapshots = calloc(count + 1, sizeof(*snapshots))))
		error_no_memory(err);
	for (size_t i = 0; snapshots && i < count; i++)
		snapshots[i] = snap(entries[i]);
	content_unlock(content);
	free(entries);
	if (!snapshots)
		return NULL;

	qsort(snapshots, count, sizeof(*snapshots), compare_playing_order);
	list = json_array();
	for (size_t i = 0; i < count; i++)
		json_array_append_new(list, describe(content, &snapshots[i], now));
	free(snapshots);
	if (!list)
		error_no_memory(err);
	return list;
}

json_t *content_list_zones(struct content *content)
{
	json_t *list = json_array();

	for (int i = 0; i < content->stage.zone_count; i++) {
		const struct lane *lane = &content->stage.lanes[i];

		json_array_append_new(list,
				      json_pack("{ss si si si si}", "name", lane->zone, "x",
						lane->area.x, "y", lane->area.y, "width",
						lane->area.width, "height", lane->area.height));
	}
	return list;
}

json_t *content_list_history(struct content *content, int limit)
{
	json_t *list = json_array();
	struct event event = { 0 };

	for (int i = 0; i < limit; i++) {
		bool kept;

		content_lock(content);
		kept = history_get(&content->history, i ? event.number - 1 : content->history.last,
				   &event);
		content_unlock(content);
		if (!kept)
			break;
		json_array_append_new(list, event_to_json(&event));
	}
	return list;
}

/* Uses up @take. */
static json_t *describe_showing(const struct lane *lane, struct take *take)
{
	const struct message *message = take->message;
	json_t *json = json_pack("{ss* ss* ss ss* ss}", "zone", *lane->zone ? lane->zone : NULL,
				 "id", message->id, "text", take->summary, "image", message->image,
				 "priority", message->alert ? "alert" : "normal");

	take_unref(take);
	return json;
}

void content_add_status(struct content *content, json_t *status)
{
	const struct stage *stage = &content->stage;
	const int64_t wall_ns = content_now(content).wall_ns;
	struct take *takes[2 * CONTENT_MAX_ZONES + 1] = { 0 };
	json_t *showing = json_array(), *problem;
	json_int_t count;

	content_lock(content);
	for (int i = 0; i < stage->lane_count; i++)
		if (lane_is_showing(&stage->lanes[i]))
			takes[i] =
				take_ref(stage->lanes[i].runs[stage->lanes[i].run_count - 1].take);
	count = content->library.messages.count - content->gone_count;
	problem = json_deep_copy(content->write_failure ?: content->damage);
	content_unlock(content);

	for (int i = stage->lane_count - 1; i >= stage->zone_count; i--)
		if (takes[i])
			json_array_append_new(showing,
					      describe_showing(&stage->lanes[i], takes[i]));
	for (int i = 0; i < stage->zone_count; i++)
		if (takes[i])
			json_array_append_new(showing,
					      describe_showing(&stage->lanes[i], takes[i]));
	json_object_set_new_nocheck(status, "messages", json_integer(count));
	json_object_set_new_nocheck(status, "showing", showing);
	json_object_set_new_nocheck(status, "clock",
				    json_pack("{sb so* ss*}", "set", calendar_is_set(wall_ns),
					      "time", time_json(wall_ns / NS_PER_S), "timezone",
					      json_string_value(stage->timezone)));
	json_object_set_new_nocheck(status, "store",
				    json_pack("{sb so*}", "ok", !problem, "problem", problem));
}
