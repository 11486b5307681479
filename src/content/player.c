// SPDX-License-Identifier: MIT
#include "content/player.h"

#include <string.h>

#include "content/internal.h"

/* A rotation would fill the history, so only the first turn after each change goes in. */
static void note_turn(struct content *content, struct entry *entry, struct instant now)
{
	struct event *event;

	if (entry->logged || !*entry->id)
		return;
	event = history_add(&content->history, EVENT_SHOWN, entry->message, entry->by, now.wall_ns);
	memcpy(event->text, entry->take->summary, sizeof(event->text));
	memcpy(event->zone, entry->lane->zone, sizeof(event->zone));
	entry->logged = true;
}

/* Returns whether the lane shows anything. */
static bool advance_lane(struct content *content, struct lane *lane, struct instant now,
			 bool covered, struct content_state *state)
{
	const bool was_showing = lane_is_showing(lane);
	enum lane_event event;
	struct entry *entry;

	lane_set_time(lane, now.ns, covered);
	while ((event = lane_step(lane, &entry)) != LANE_SETTLED) {
		if (event == LANE_FINISHED)
			playlist_retire(content, entry, EVENT_FINISHED, now);
		if (event == LANE_STARTED) {
			note_turn(content, entry, now);
			content->news |= FEED_BIT(FEED_SHOWN) | WAKE_TYPESETTER;
		}
	}
	if (lane_is_showing(lane) && lane->current && lane->current->take)
		note_turn(content, lane->current, now);
	if (lane_is_showing(lane) != was_showing)
		content->news |= FEED_BIT(FEED_SHOWN);
	state->next_ns = MIN(state->next_ns, lane_deadline_ns(lane));
	state->showing |= lane->run_count > 0;
	return lane_is_showing(lane);
}

void content_advance(struct content *content, struct instant now, struct rect covered,
		     struct content_state *state)
{
	const struct stage *stage = &content->stage;
	bool whole_sign;

	content_lock(content);
	playlist_watch_clock(content, now);
	if (now.ns >= content->review_ns)
		playlist_review(content, now);

	*state = (struct content_state){
		.next_ns = content->review_ns,
		.brightness = content->light.power ? content->light.brightness / 100 : 0,
	};
	whole_sign = advance_lane(content, &stage->lanes[stage->lane_count - 1], now, false, state);
	state->alerting = whole_sign;
	for (int zone = 0; zone < stage->zone_count; zone++) {
		struct lane *lane = &stage->lanes[zone], *alerts = lane + stage->zone_count;
		const bool alerting = advance_lane(content, alerts, now, whole_sign, state);

		state->alerting |= alerting;
		advance_lane(content, lane, now,
			     whole_sign || alerting || rect_contains(covered, lane->area), state);
	}
	content->news &= ~WAKE_DISPLAY;
	content_unlock(content);
}

static void draw_lanes(struct content *content, int first, int end, struct image *canvas)
{
	content_lock(content);
	for (int i = first; i < end; i++)
		lane_draw(&content->stage.lanes[i], canvas);
	content_unlock(content);
}

void content_draw_playlists(struct content *content, struct image *canvas)
{
	draw_lanes(content, 0, content->stage.zone_count, canvas);
}

void content_draw_alerts(struct content *content, struct image *canvas)
{
	draw_lanes(content, content->stage.zone_count, content->stage.lane_count, canvas);
}
