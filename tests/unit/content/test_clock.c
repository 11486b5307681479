// SPDX-License-Identifier: MIT
/* What follows the wall clock, and what must not. */
#include "rig.h"

#define HOUR SECONDS(3600)
#define DAY (24 * HOUR)

/* The typesetter notices within a second, if anything depends on it. */
static void step_to(struct rig *rig, int64_t wall_ns)
{
	rig->now.wall_ns = wall_ns;
	rig_settle(rig);
}

static void reboot(struct rig *rig, const char *boot, int64_t wall_ns)
{
	rig_close(rig);
	rig->boot = boot;
	rig->now = (struct instant){ SECONDS(20), wall_ns };
	rig_config(rig, UTC);
}

static void set_display(struct rig *rig, const char *changes)
{
	assert_ok(content_patch_display(rig->content, rig_json(rig, changes), &rig->err),
		  &rig->err);
	rig_settle(rig);
}

static int percent(const struct rig *rig)
{
	return (int)(1000 * rig->state.brightness + 1) / 10;
}

static void a_schedule_starts_and_ends_on_time(void **state)
{
	struct rig *rig = *state;

	rig_post(rig, "{'id': 'a', 'text': 'A', 'schedule': "
		      "{'from': '2027-03-01 12:00:30', 'until': '2027-03-01T13:02+01:00'}}");
	rig_run(rig, SECONDS(30) - 1);
	assert_state(rig, "a", "scheduled");
	rig_run(rig, 1);
	assert_showing(rig, "A");
	rig_run(rig, SECONDS(90) - 1);
	assert_showing(rig, "A");
	rig_run(rig, 1);
	assert_showing(rig, "");
	assert_state(rig, "a", "ended");
}

static void a_schedule_is_in_the_configured_time_zone(void **state)
{
	struct rig *rig = *state;

	rig_post(rig, "{'text': '{{time}}', 'template': true, 'schedule': {'times': '9pm-10pm'}}");
	assert_showing(rig, "");
	rig_config(rig, "timezone = \"Asia/Tokyo\";");
	assert_showing(rig, "21:00");
	assert_string_equal(fields_string(json_object_get(rig_status(rig), "clock"), "time"),
			    "2027-03-01T21:00:00+09:00");
}

static void a_step_neither_ends_nor_prolongs_anything(void **state)
{
	struct rig *rig = *state;

	rig_post(rig, "{'id': 'ttl', 'text': 'A', 'ttl': 10}");
	rig_post(rig, "{'id': 'dated', 'text': 'B', 'schedule': {'until': '2027-03-01'}}");
	rig_set(rig, "v", "1", 10);
	step_to(rig, MONDAY_NOON + 3650 * DAY);
	rig_run(rig, SECONDS(5));
	assert_state(rig, "ttl", "showing");
	assert_state(rig, "dated", "ended");
	assert_non_null(rig_keep(rig, content_get_variable(rig->content, "v", &rig->err)));
	step_to(rig, MONDAY_NOON - DAY);
	rig_run(rig, SECONDS(5));
	assert_ids(rig, "dated");
	assert_showing(rig, "B");
	assert_null(content_get_variable(rig->content, "v", &rig->err));
}

static void an_unset_clock_holds_back_only_what_needs_it(void **state)
{
	struct rig *rig = *state;

	rig_post(rig, "{'id': 'dated', 'text': 'A', 'schedule': {'until': '2030-01-01'}}");
	rig_post(rig, "{'id': 'clock', 'text': '{{time}}', 'template': true, 'ttl': '1h'}");
	set_display(rig, "{'schedule': {'times': '0:00-6:00', 'power': false}}");
	reboot(rig, "second", SECONDS(20));
	assert_showing(rig, "--");
	assert_state(rig, "dated", "scheduled");
	assert_int_equal(percent(rig), 100);
	assert_true(
		json_is_false(json_object_get(json_object_get(rig_status(rig), "clock"), "set")));
	step_to(rig, MONDAY_NOON + SECONDS(60));
	assert_showing(rig, "12:01");
	assert_state(rig, "dated", "queued");
}

static void a_restart_does_not_restart_a_ttl(void **state)
{
	struct rig *rig = *state;

	rig_post(rig, "{'id': 'a', 'text': 'A', 'ttl': 100}");
	rig_close(rig);
	rig->now = (struct instant){ rig->now.ns + SECONDS(99), 0 };
	rig_config(rig, UTC);
	assert_ids(rig, "a");
	rig_run(rig, SECONDS(1));
	assert_ids(rig, "");
}

static void after_a_reboot_a_clock_that_is_ahead_only_hides(void **state)
{
	struct rig *rig = *state;

	rig_post(rig, "{'id': 'a', 'text': 'A', 'ttl': '1h'}");
	reboot(rig, "second", MONDAY_NOON + 3650 * DAY);
	rig_run(rig, SECONDS(120));
	assert_state(rig, "a", "expired");
	assert_showing(rig, "");
	step_to(rig, MONDAY_NOON + HOUR - SECONDS(10));
	assert_showing(rig, "A");
	rig_run(rig, SECONDS(10));
	assert_showing(rig, "");
	rig_run(rig, SECONDS(15 * 60));
	assert_ids(rig, "");
}

static void a_clock_that_is_never_set_does_not_keep_a_message_for_ever(void **state)
{
	struct rig *rig = *state;

	rig_post(rig, "{'id': 'a', 'text': 'A', 'ttl': 60}");
	reboot(rig, "second", 0);
	rig_run(rig, SECONDS(59));
	assert_showing(rig, "A");
	rig_run(rig, SECONDS(1));
	assert_ids(rig, "");
}

static void a_ttl_given_under_a_stale_clock_is_corrected(void **state)
{
	struct rig *rig = *state;

	rig_post(rig, "{'id': 'a', 'text': 'A', 'ttl': '1h'}");
	step_to(rig, MONDAY_NOON + 3 * DAY);
	reboot(rig, "second", MONDAY_NOON + 3 * DAY + HOUR - SECONDS(5));
	assert_showing(rig, "A");
	rig_run(rig, SECONDS(5));
	assert_showing(rig, "");
}

static void the_light_follows_its_rules(void **state)
{
	struct rig *rig = *state;

	set_display(
		rig,
		"{'brightness': 80, 'schedule': [{'times': '12:02-12:03', 'power': 'off'},"
		"{'times': '12:01-12:04', 'brightness': 20}, {'days': 'mon', 'brightness': 50}]}");
	for (const int *expected = (const int[]){ 50, 20, 0, 20, 50, -1 }; *expected >= 0;
	     expected++) {
		assert_int_equal(percent(rig), *expected);
		rig_run(rig, SECONDS(60));
	}
	step_to(rig, MONDAY_NOON + DAY + HOUR);
	assert_int_equal(percent(rig), 80);
	set_display(rig, "{'power': false, 'schedule': {'power': true}}");
	assert_int_equal(percent(rig), 0);
}

static void the_api_overrides_the_configured_light_until_null(void **state)
{
	struct rig *rig = *state;

	rig_config(rig, UTC "display = { brightness = 60; "
			    "schedule = ({ times = \"12:01-13:00\"; brightness = 5; }); };");
	assert_int_equal(percent(rig), 60);
	set_display(rig, "{'brightness': 30}");
	assert_int_equal(percent(rig), 30);
	rig_run(rig, SECONDS(60));
	assert_int_equal(percent(rig), 5);
	set_display(rig, "{'brightness': null, 'schedule': []}");
	assert_int_equal(percent(rig), 60);
}

static void a_clock_face_is_redrawn_only_when_it_changes(void **state)
{
	struct rig *rig = *state;

	rig_post(rig, "{'text': '{{time}}', 'template': true}");
	rig_run(rig, SECONDS(60) - 1);
	assert_showing(rig, "12:00");
	rig->now.ns++;
	rig->now.wall_ns++;
	content_work(rig->content);
	assert_true(bell_wait(&rig->bell, 0));
	rig_settle(rig);
	assert_showing(rig, "12:01");
	rig->now.ns += NS_PER_S;
	rig->now.wall_ns += NS_PER_S;
	content_work(rig->content);
	assert_false(bell_wait(&rig->bell, 0));
}

static void a_variable_expires_on_the_sign(void **state)
{
	struct rig *rig = *state;

	rig_set(rig, "t", "21", 2.5);
	rig_post(
		rig,
		"{'spans': [{'text': '{{t|?}}'}, {'text': 'C', 'color': 'red'}], 'template': true}");
	rig_run(rig, SECONDS(2.5) - 1);
	assert_showing(rig, "21C");
	rig_run(rig, 1);
	assert_showing(rig, "?C");
	assert_int_equal(json_array_size(rig_keep(rig, content_list_variables(rig->content))), 0);
}

static void the_sign_knows_its_name_unless_a_variable_hides_it(void **state)
{
	struct rig *rig = *state;

	rig_config(rig, "zones = ({ name = \"main\"; default = \"{{name}} {{url}}\"; });");
	content_set_identity(rig->content, "door", "2001:db8::1", 8080, false);
	rig_settle(rig);
	assert_showing(rig, "door http://[2001:db8::1]:8080");
	content_set_identity(rig->content, "door", "192.0.2.7", 443, true);
	rig_set(rig, "name", "Shop", 0);
	assert_showing(rig, "Shop https://192.0.2.7");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		rig_test(a_schedule_starts_and_ends_on_time),
		rig_test(a_schedule_is_in_the_configured_time_zone),
		rig_test(a_step_neither_ends_nor_prolongs_anything),
		rig_test(an_unset_clock_holds_back_only_what_needs_it),
		rig_test(a_restart_does_not_restart_a_ttl),
		rig_test(after_a_reboot_a_clock_that_is_ahead_only_hides),
		rig_test(a_clock_that_is_never_set_does_not_keep_a_message_for_ever),
		rig_test(a_ttl_given_under_a_stale_clock_is_corrected),
		rig_test(the_light_follows_its_rules),
		rig_test(the_api_overrides_the_configured_light_until_null),
		rig_test(a_clock_face_is_redrawn_only_when_it_changes),
		rig_test(a_variable_expires_on_the_sign),
		rig_test(the_sign_knows_its_name_unless_a_variable_hides_it),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
