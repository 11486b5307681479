// SPDX-License-Identifier: MIT
/* Which entries are due, in which lanes, and which of them keep their takes. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "content/internal.h"

enum {
	CACHE_MAX_TAKES = 64,
	CACHE_MAX_BYTES = 16 << 20,
	/* Reviews are this far apart for each entry, so that they take a fixed share of time. */
	REVIEW_GAP_NS = 10000,
};

struct lane *playlist_lane(const struct content *content, const struct message *message,
			   struct error *err)
{
	const struct stage *stage = &content->stage;
	struct lane *lanes = stage->lanes + (message->alert ? stage->zone_count : 0);
	const char *zones[CONTENT_MAX_ZONES];
	char hint[256];

	if (!message->zone)
		return message->alert ? &lanes[stage->zone_count] : lanes;
	for (int i = 0; i < stage->zone_count; i++) {
		if (strcasecmp(lanes[i].zone, message->zone) == 0)
			return &lanes[i];
		zones[i] = lanes[i].zone;
	}
	if (err)
		error_format(
			err, EINVAL, "zone: there is no zone \"%s\"; %s", message->zone,
			names_hint((struct names){ zones, stage->zone_count, sizeof(zones[0]) },
				   message->zone, hint, sizeof(hint)));
	return NULL;
}

static void drop_take(struct content *content, struct entry *entry)
{
	if (!entry->take)
		return;
	TAILQ_REMOVE(&content->cache, entry, in_cache);
	content->cache_bytes -= clip_bytes(entry->take->clip);
	content->cache_count--;
	take_unref(entry->take);
	entry->take = NULL;
}

static bool is_needed(const struct entry *entry)
{
	return entry->state == ENTRY_DUE &&
	       (entry == entry->lane->current || entry == lane_next(entry->lane));
}

void playlist_set_take(struct content *content, struct entry *entry, struct take *take)
{
	struct entry *old, *following;

	drop_take(content, entry);
	if (!take)
		return;
	for (old = TAILQ_FIRST(&content->cache); old; old = following) {
		if (content->cache_count < CACHE_MAX_TAKES &&
		    content->cache_bytes < CACHE_MAX_BYTES)
			break;
		following = TAILQ_NEXT(old, in_cache);
		if (!is_needed(old))
			drop_take(content, old);
	}
	entry->take = take;
	TAILQ_INSERT_TAIL(&content->cache, entry, in_cache);
	content->cache_bytes += clip_bytes(take->clip);
	content->cache_count++;
	content->news |= WAKE_DISPLAY;
}

static enum entry_state state_of(const struct entry *entry, struct instant now,
				 const struct moment *moment)
{
	static const enum entry_state by_schedule[] = {
		[SCHEDULE_DUE] = ENTRY_DUE,
		[SCHEDULE_WAITING] = ENTRY_SCHEDULED,
		[SCHEDULE_ENDED] = ENTRY_ENDED,
	};

	if (now.ns >= lifetime_hides_ns(&entry->lifetime, now))
		return ENTRY_EXPIRED;
	if (!entry->message->enabled)
		return ENTRY_DISABLED;
	if (!entry->lane || entry->problem)
		return ENTRY_FAILED;
	return by_schedule[schedule_state(&entry->message->schedule, moment)];
}

static void review_by(struct content *content, int64_t utc, struct instant now)
{
	if (utc != INT64_MAX)
		content->review_ns =
			MIN(content->review_ns, now.ns + (utc * NS_PER_S - now.wall_ns));
}

static void review_entry(struct content *content, struct entry *entry, struct instant now,
			 const struct moment *moment)
{
	const struct schedule *schedule = &entry->message->schedule;
	const int64_t hides_ns = lifetime_hides_ns(&entry->lifetime, now);
	const enum entry_state state = state_of(entry, now, moment);

	if (entry->state == ENTRY_GONE)
		return;
	if (state == ENTRY_EXPIRED || state == ENTRY_ENDED || state == ENTRY_SCHEDULED)
		lane_let_scroll_out(entry);
	if (now.ns >= entry->lifetime.end_ns) {
		playlist_retire(content, entry, EVENT_EXPIRED, now);
		return;
	}
	if (state != entry->state) {
		/* A template that has waited would come back with the values of long ago. */
		if (entry->message->template)
			drop_take(content, entry);
		lane_set_state(entry, state);
		content->news |= FEED_BIT(FEED_MESSAGES) | WAKE_DISPLAY | WAKE_TYPESETTER;
	}
	content->review_ns =
		MIN(content->review_ns, hides_ns > now.ns ? hides_ns : entry->lifetime.end_ns);
	review_by(content, schedule_next_change(schedule, moment), now);
	content->dated_entries |=
		lifetime_is_limited(&entry->lifetime) || !schedule_is_always(schedule);
}

void playlist_review(struct content *content, struct instant now)
{
	const struct moment moment = calendar_moment(now.wall_ns);
	const struct table *messages = &content->library.messages;
	int64_t light_changes = INT64_MAX;
	const struct light light = dimmer_light(&content->dimmer, &moment, &light_changes);
	struct entry *entry;

	content->review_ns = TIME_NEVER;
	content->dated_entries = false;
	for (size_t i = 0; i < messages->count; i++)
		review_entry(content, messages->rows[i], now, &moment);
	for (int zone = 0; zone < content->stage.zone_count; zone++) {
		TAILQ_FOREACH(entry, &content->stage.lanes[zone].defaults.entries, in_queue)
			review_entry(content, entry, now, &moment);
	}

	if (light.brightness != content->light.brightness || light.power != content->light.power)
		content->news |= FEED_BIT(FEED_DISPLAY) | WAKE_DISPLAY;
	content->light = light;
	review_by(content, light_changes, now);
	content->review_ns =
		MAX(content->review_ns, now.ns + (int64_t)messages->count * REVIEW_GAP_NS);
}

void playlist_withdraw(struct content *content, struct entry *entry)
{
	if (entry->state == ENTRY_GONE) {
		TAILQ_REMOVE(&content->gone, entry, in_gone);
		content->gone_count--;
	}
	lane_remove(entry);
	entry->state = ENTRY_FAILED;
	drop_take(content, entry);
	content->news |= FEED_BIT(FEED_MESSAGES) | WAKE_DISPLAY | WAKE_TYPESETTER;
}

void playlist_clear(struct content *content)
{
	const struct table *messages = &content->library.messages;

	while (!TAILQ_EMPTY(&content->cache))
		drop_take(content, TAILQ_FIRST(&content->cache));
	for (size_t i = 0; i < messages->count; i++)
		lane_remove(messages->rows[i]);
	content->news |= FEED_BIT(FEED_MESSAGES) | WAKE_DISPLAY | WAKE_TYPESETTER;
}

void playlist_retire(struct content *content, struct entry *entry, enum event_kind why,
		     struct instant now)
{
	playlist_withdraw(content, entry);
	entry->state = ENTRY_GONE;
	TAILQ_INSERT_TAIL(&content->gone, entry, in_gone);
	content->gone_count++;
	history_add(&content->history, why, entry->message, NULL, now.wall_ns);
	content->news |= WAKE_KEEPER;
}

void playlist_place(struct content *content, struct entry *entry, struct instant now)
{
	struct lane *lane = playlist_lane(content, entry->message, NULL);
	const struct moment moment = calendar_moment(now.wall_ns);

	if (lane != entry->lane || !lane) {
		playlist_withdraw(content, entry);
		if (lane)
			lane_add(lane, entry);
	}
	review_entry(content, entry, now, &moment);
	content->news |= FEED_BIT(FEED_MESSAGES) | WAKE_DISPLAY | WAKE_TYPESETTER;
}

static int compare_positions(const void *a, const void *b)
{
	const struct entry *first = *(struct entry *const *)a, *second = *(struct entry *const *)b;

	return (first->position > second->position) - (first->position < second->position);
}

void playlist_arrange(struct content *content, struct instant now)
{
	const struct table *messages = &content->library.messages;

	for (size_t i = 0; i < messages->count; i++)
		content->sorted[i] = messages->rows[i];
	qsort(content->sorted, messages->count, sizeof(struct entry *), compare_positions);
	for (size_t i = 0; i < messages->count; i++) {
		struct entry *entry = content->sorted[i];
		struct lane *lane = playlist_lane(content, entry->message, NULL);

		if (entry->lane)
			lane_move_last(entry);
		else if (lane && entry->state != ENTRY_GONE)
			lane_add(lane, entry);
	}
	playlist_review(content, now);
	content->news |= FEED_BIT(FEED_MESSAGES) | WAKE_DISPLAY | WAKE_TYPESETTER;
}

static void retry(struct content *content, struct entry *entry, bool only_templates)
{
	if (entry->problem && (entry->message->template || !only_templates)) {
		json_decref(entry->problem);
		entry->problem = NULL;
		content->review_ns = 0;
		content->news |= WAKE_DISPLAY;
	}
	content->has_failures |= entry->problem != NULL;
}

void playlist_retry(struct content *content, bool only_templates)
{
	const struct table *messages = &content->library.messages;
	struct entry *entry;

	if (!content->has_failures)
		return;
	content->has_failures = false;
	for (size_t i = 0; i < messages->count; i++)
		retry(content, messages->rows[i], only_templates);
	for (int zone = 0; zone < content->stage.zone_count; zone++) {
		TAILQ_FOREACH(entry, &content->stage.lanes[zone].defaults.entries, in_queue)
			retry(content, entry, only_templates);
	}
}

void playlist_watch_clock(struct content *content, struct instant now)
{
	const int64_t offset_ns = now.wall_ns - now.ns;

	/* Slewing moves both clocks alike, so only a step or a suspend changes their difference. */
	if (llabs(offset_ns - content->wall_offset_ns) < NS_PER_S)
		return;
	content->wall_offset_ns = offset_ns;
	content->stepped = true;
	content->settle_ns = now.ns + SETTLE_NS;
	content->review_ns = 0;
	content->news |= WAKE_DISPLAY | WAKE_TYPESETTER | WAKE_KEEPER;
}
