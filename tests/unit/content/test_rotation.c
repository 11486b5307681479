// SPDX-License-Identifier: MIT
#include "rig.h"

#define LONG_TEXT "The 12:05 to Leeds is delayed"
#define TWO_ZONES UTC "zones = ({ name = \"left\"; width = 32; }, { name = \"right\"; x = 32; });"

struct picture {
	uint8_t pixels[RIG_HEIGHT][RIG_WIDTH][3];
};

static struct picture picture_of(const struct rig *rig)
{
	struct picture picture;

	memcpy(&picture, rig->canvas.pixels, sizeof(picture));
	return picture;
}

/* Whether the first @columns of the canvas are those of @before, moved left by @shift. */
static bool has_moved(const struct rig *rig, const struct picture *before, int shift, int columns)
{
	for (int y = 0; y < RIG_HEIGHT; y++)
		if (memcmp(image_pixel(&rig->canvas, 0, y), before->pixels[y][shift],
			   3 * columns) != 0)
			return false;
	return true;
}

static int widest_dark_gap(const struct rig *rig)
{
	int widest = 0;

	for (int x = 0, gap = 0; x < RIG_WIDTH; x++) {
		gap++;
		for (int y = 0; y < RIG_HEIGHT; y++)
			if (*image_pixel(&rig->canvas, x, y))
				gap = 0;
		widest = MAX(widest, gap);
	}
	return widest;
}

/* What shows in each of the next seconds. */
static const char *watch(struct rig *rig, int seconds)
{
	json_t *seen = rig_keep(rig, json_string(""));

	for (; seconds > 0; seconds--, rig_run(rig, SECONDS(1)))
		seen = rig_keep(rig, json_sprintf("%s%s", json_string_value(seen),
						  *rig_showing(rig) ? rig_showing(rig) : "-"));
	return json_string_value(seen);
}

static void post_abc(struct rig *rig)
{
	rig_post(rig, "{'id': 'a', 'text': 'A', 'duration': 1}");
	rig_post(rig, "{'id': 'b', 'text': 'B', 'duration': 2}");
	rig_post(rig, "{'id': 'c', 'text': 'C', 'duration': 1}");
}

static int64_t pass_ns(struct rig *rig, const char *fields)
{
	struct preview preview = { .fps = 1, .frames = 1 };

	assert_ok(content_preview(rig->content, rig_json(rig, fields), &preview, &rig->err),
		  &rig->err);
	image_finish(&preview.film);
	return SECONDS(preview.duration + 0.0005);
}

static void messages_take_turns(void **state)
{
	post_abc(*state);
	assert_string_equal(watch(*state, 9), "ABBCABBCA");
}

static void a_new_message_is_next_and_the_rotation_then_goes_on(void **state)
{
	struct rig *rig = *state;

	post_abc(rig);
	rig_run(rig, SECONDS(4));
	rig_post(rig, "{'id': 'd', 'text': 'D', 'duration': 1}");
	assert_string_equal(watch(rig, 8), "ADBBCDAB");
	assert_ids(rig, "a,b,c,d");
}

static void a_still_message_needs_no_waking_and_gives_way_at_once(void **state)
{
	struct rig *rig = *state;

	rig_post(rig, "{'text': 'A'}");
	rig_run(rig, SECONDS(3602));
	assert_int_equal(rig->frames, 1);
	assert_true(rig->state.next_ns == TIME_NEVER && rig->work_ns == TIME_NEVER);
	rig_post(rig, "{'text': 'B', 'duration': 2}");
	assert_string_equal(watch(rig, 3), "BBA");
}

static void repeat_counts_turns_that_stand(void **state)
{
	struct rig *rig = *state;

	rig_post(rig, "{'text': 'A', 'duration': 2, 'repeat': 2}");
	assert_string_equal(watch(rig, 5), "AAAA-");
	assert_ids(rig, "");
	assert_false(rig->state.showing);
}

static void repeat_counts_whole_passes_whatever_the_duration(void **state)
{
	static const char fields[] =
		"{'text': '" LONG_TEXT "', 'speed': 50, 'repeat': 4, 'duration': 8}";
	struct rig *rig = *state;

	assert_true(4 * pass_ns(rig, fields) > SECONDS(8));
	rig_post(rig, fields);
	rig_run(rig, 4 * pass_ns(rig, fields) - 1);
	assert_showing(rig, LONG_TEXT);
	rig_run(rig, 1);
	assert_ids(rig, "");
}

static void replacing_a_message_gives_it_whole_repeats(void **state)
{
	struct rig *rig = *state;

	rig_post(rig, "{'id': 'a', 'text': 'A', 'duration': 2, 'repeat': 1}");
	rig_run(rig, SECONDS(1));
	rig_post(rig, "{'id': 'a', 'text': 'B', 'duration': 2, 'repeat': 1}");
	assert_string_equal(watch(rig, 4), "BBB-");
}

static void frequent_replacing_does_not_hold_up_the_others(void **state)
{
	struct rig *rig = *state;

	post_abc(rig);
	for (int i = 0; i < 2; i++) {
		rig_run(rig, SECONDS(0.5));
		rig_post(rig, "{'id': 'a', 'text': 'A', 'duration': 1}");
	}
	assert_showing(rig, "B");
}

static void ttl_ends_a_turn_even_after_a_dismissed_alert(void **state)
{
	struct rig *rig = *state;

	rig_post(rig, "{'id': 'hold', 'text': '!', 'priority': 'alert', 'repeat': 'unlimited'}");
	rig_run(rig, SECONDS(60));
	assert_showing(rig, "!");
	rig_remove(rig, "hold");
	rig_post(rig, "{'text': 'A', 'ttl': 3, 'duration': 100}");
	assert_string_equal(watch(rig, 4), "AAA-");
	assert_ids(rig, "");
}

static void removing_or_disabling_moves_on_at_once(void **state)
{
	struct rig *rig = *state;

	post_abc(rig);
	rig_remove(rig, "a");
	assert_showing(rig, "B");
	rig_patch(rig, "b", "{'enabled': false}");
	assert_state(rig, "b", "disabled");
	assert_string_equal(watch(rig, 3), "CCC");
	rig_patch(rig, "b", "{'enabled': null}");
	assert_string_equal(watch(rig, 3), "BBC");
}

static void reordering_swaps_only_those_named(void **state)
{
	struct rig *rig = *state;

	post_abc(rig);
	rig_run(rig, SECONDS(4));
	assert_ok(content_order_messages(rig->content, rig_json(rig, "{'order': ['c', 'a']}"),
					 &rig->err),
		  &rig->err);
	assert_ids(rig, "c,b,a");
	assert_string_equal(watch(rig, 6), "ACBBAC");
	assert_int_equal(content_order_messages(rig->content,
						rig_json(rig, "{'order': ['a', 'a']}"), &rig->err),
			 -1);
	assert_contains(rig->err.text, "twice");
}

static void a_scroll_resumes_where_an_alert_stopped_it(void **state)
{
	struct rig *rig = *state;
	struct picture before;

	rig_post(rig, "{'text': '" LONG_TEXT "', 'speed': 50}");
	rig_run(rig, SECONDS(2));
	before = picture_of(rig);
	rig_post(rig, "{'text': '!', 'priority': 'alert', 'duration': 3}");
	assert_true(rig->state.alerting);
	assert_false(has_moved(rig, &before, 0, RIG_WIDTH));
	rig_run(rig, SECONDS(3));
	assert_false(rig->state.alerting);
	assert_true(has_moved(rig, &before, 0, RIG_WIDTH));
}

static void an_alert_covers_its_zone_or_the_whole_sign(void **state)
{
	struct rig *rig = *state;

	rig_config(rig, TWO_ZONES);
	rig_post(rig, "{'text': 'L'}");
	rig_post(rig, "{'text': 'R', 'zone': 'RIGHT'}");
	rig_post(rig, "{'text': '1', 'zone': 'right', 'priority': 'alert', 'duration': 2}");
	assert_showing(rig, "1,L");
	rig_post(rig, "{'text': '2', 'priority': 'alert', 'duration': 1}");
	assert_string_equal(watch(rig, 4), "2"
					   "1,L"
					   "1,L"
					   "L,R");
}

static void a_covered_zone_waits_but_alerts_do_not(void **state)
{
	struct rig *rig = *state;

	rig->covered = (struct rect){ 0, 0, RIG_WIDTH, RIG_HEIGHT };
	rig_post(rig, "{'text': 'A', 'duration': 2, 'repeat': 1}");
	rig_post(rig, "{'text': '!', 'duration': 1, 'priority': 'alert'}");
	assert_string_equal(watch(rig, 4), "!---");
	rig->covered = (struct rect){ 0 };
	rig_settle(rig);
	assert_string_equal(watch(rig, 3), "AA-");
}

static void default_content_fills_in(void **state)
{
	struct rig *rig = *state;

	rig_config(rig,
		   UTC "zones = ({ name = \"main\"; default = "
		       "({ text = \"X\"; duration = 2; }, { text = \"Y\"; duration = 1; }); });");
	assert_string_equal(watch(rig, 4), "XXYX");
	rig_post(rig, "{'text': 'A', 'ttl': 2}");
	assert_string_equal(watch(rig, 4), "AAYX");
}

static void a_message_outlives_its_zone(void **state)
{
	struct rig *rig = *state;

	rig_config(rig, TWO_ZONES);
	rig_post(rig, "{'id': 'r', 'text': 'R', 'zone': 'right'}");
	rig_config(rig, UTC);
	assert_state(rig, "r", "failed");
	rig_patch(rig, "r", "{'enabled': false}");
	rig_patch(rig, "r", "{'enabled': true}");
	assert_showing(rig, "");
	rig_config(rig, TWO_ZONES);
	assert_showing(rig, "R");
}

static void a_scroll_keeps_its_place_through_changes(void **state)
{
	struct rig *rig = *state;
	struct picture before;

	rig_set(rig, "n", "5", 0);
	rig_post(rig, "{'id': 'a', 'text': '" LONG_TEXT " {{n}}', 'template': true, 'speed': 50}");
	rig_run(rig, SECONDS(1.5));
	before = picture_of(rig);
	rig_set(rig, "n", "15 minutes", 0);
	assert_showing(rig, LONG_TEXT " 15 minutes");
	assert_true(has_moved(rig, &before, 0, RIG_WIDTH));
	rig_post(rig, "{'id': 'a', 'text': '" LONG_TEXT " no more', 'speed': 10}");
	assert_true(has_moved(rig, &before, 0, RIG_WIDTH));
	rig_run(rig, SECONDS(0.3));
	assert_true(has_moved(rig, &before, 3, RIG_WIDTH - 3));
}

static void a_ticker_steps_evenly_with_no_blank_gap(void **state)
{
	struct rig *rig = *state;

	rig_post(rig, "{'text': 'One', 'effect': 'ticker', 'speed': 50}");
	rig_post(rig, "{'text': 'II', 'effect': 'ticker', 'speed': 50, 'repeat': 1}");
	rig_run(rig, SECONDS(0.02 * RIG_WIDTH));
	for (int step = 0; step < 400; step++) {
		const struct picture before = picture_of(rig);

		if (step == 100)
			rig_post(
				rig,
				"{'text': 'Three and more', 'effect': 'ticker', 'speed': 50, 'ttl': 1.5}");
		rig_run(rig, SECONDS(0.02));
		assert_true(has_moved(rig, &before, 1, RIG_WIDTH - 1));
		assert_in_range(widest_dark_gap(rig), 0, RIG_WIDTH / 2);
	}
}

static void the_last_ticker_message_scrolls_out(void **state)
{
	static const char fields[] = "{'text': 'MM', 'effect': 'ticker', 'speed': 50, 'repeat': 1}";
	struct rig *rig = *state;

	rig_post(rig, fields);
	rig_run(rig, pass_ns(rig, fields) - SECONDS(0.6));
	assert_true(widest_dark_gap(rig) < RIG_WIDTH);
	rig_run(rig, SECONDS(0.6));
	assert_false(rig->state.showing);
}

static void a_fade_starts_from_the_message_before(void **state)
{
	struct rig *rig = *state;
	const uint8_t *corner = image_pixel(&rig->canvas, 0, 0);

	rig_post(rig, "{'text': '.', 'background': 'red', 'duration': 1}");
	rig_post(rig, "{'text': '.', 'background': 'blue', 'transition': 'fade'}");
	rig_run(rig, SECONDS(1.25));
	assert_true(corner[0] > 50 && corner[2] > 50);
	rig_run(rig, SECONDS(0.25));
	assert_memory_equal(corner, "\0\0\xff", 3);
}

static void more_messages_than_the_cache_holds_all_get_their_turn(void **state)
{
	struct rig *rig = *state;
	char text[64];

	for (int i = 0; i < 100; i++) {
		snprintf(text, sizeof(text), "{'text': '%d', 'duration': 1}", i);
		rig_post(rig, text);
	}
	for (int i = 0; i < 200; i++, rig_run(rig, SECONDS(1))) {
		snprintf(text, sizeof(text), "%d", i % 100);
		assert_showing(rig, text);
	}
}

static void the_history_has_each_message_once_and_is_bounded(void **state)
{
	struct rig *rig = *state;
	json_t *events;

	post_abc(rig);
	rig_run(rig, SECONDS(60));
	rig_remove(rig, "b");
	events = rig_keep(rig, content_list_history(rig->content, 100));
	assert_string_equal(rig_join(rig, events, "event"),
			    "removed,shown,shown,posted,posted,shown,posted");
	assert_string_equal(rig_join(rig, events, "id"), "b,c,b,c,b,a,a");
	for (int i = 0; i < HISTORY_EVENTS; i++)
		rig_patch(rig, "c", "{}");
	rig_close(rig);
	rig_config(rig, UTC);
	events = rig_keep(rig, content_list_history(rig->content, 2 * HISTORY_EVENTS));
	assert_int_equal(json_array_size(events), HISTORY_EVENTS);
	assert_string_equal(fields_string(json_array_get(events, HISTORY_EVENTS - 1), "event"),
			    "changed");
}

/* Whatever is done in whatever order, no message waits while the sign is blank. */
static void random_changes_never_leave_a_zone_stuck(void **state)
{
	static const char *const extras[] = {
		"'effect': 'ticker', 'speed': 400",
		"'effect': 'scroll', 'speed': 900",
		"'priority': 'alert'",
		"'repeat': 2",
		"'ttl': 0.7",
		"'enabled': false",
		"'transition': 'slide'",
		"'zone': 'right'",
		"'template': true",
	};
	struct rig *rig = *state;
	uint32_t seed = 7;
	char fields[128];

	rig_config(rig, TWO_ZONES);
	for (int round = 0; round < 600; round++) {
		const char id[] = { 'a' + random_below(&seed, 4), '\0' };
		bool waiting = false;

		snprintf(fields, sizeof(fields), "{'id': '%s', 'text': 'x', 'duration': 0.3, %s}",
			 id, extras[random_below(&seed, ARRAY_SIZE(extras))]);
		if (!rig_list(rig, id) || random_below(&seed, 3) == 0)
			rig_post(rig, fields);
		else if (random_below(&seed, 2))
			rig_patch(rig, id, fields);
		else
			rig_remove(rig, id);
		rig_run(rig, random_below(&seed, 400) * NS_PER_MS);
		for (char each[] = "a"; *each <= 'd'; ++*each)
			waiting |= strcmp(rig_state(rig, each), "queued") == 0;
		assert_true(!waiting || rig->state.showing);
	}
	rig_remove(rig, NULL);
	rig_run(rig, SECONDS(1));
	assert_false(rig->state.showing);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		rig_test(messages_take_turns),
		rig_test(a_new_message_is_next_and_the_rotation_then_goes_on),
		rig_test(a_still_message_needs_no_waking_and_gives_way_at_once),
		rig_test(repeat_counts_turns_that_stand),
		rig_test(repeat_counts_whole_passes_whatever_the_duration),
		rig_test(replacing_a_message_gives_it_whole_repeats),
		rig_test(frequent_replacing_does_not_hold_up_the_others),
		rig_test(ttl_ends_a_turn_even_after_a_dismissed_alert),
		rig_test(removing_or_disabling_moves_on_at_once),
		rig_test(reordering_swaps_only_those_named),
		rig_test(a_scroll_resumes_where_an_alert_stopped_it),
		rig_test(an_alert_covers_its_zone_or_the_whole_sign),
		rig_test(a_covered_zone_waits_but_alerts_do_not),
		rig_test(default_content_fills_in),
		rig_test(a_message_outlives_its_zone),
		rig_test(a_scroll_keeps_its_place_through_changes),
		rig_test(a_ticker_steps_evenly_with_no_blank_gap),
		rig_test(the_last_ticker_message_scrolls_out),
		rig_test(a_fade_starts_from_the_message_before),
		rig_test(more_messages_than_the_cache_holds_all_get_their_turn),
		rig_test(the_history_has_each_message_once_and_is_bounded),
		rig_test(random_changes_never_leave_a_zone_stuck),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
