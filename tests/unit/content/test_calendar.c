// SPDX-License-Identifier: MIT
/* Dates, schedules and templates, in Berlin. Its clocks change on 28 March and 31 October 2027. */
#include "content/schedule.h"
#include "content/template.h"
#include "unit.h"

static int64_t utc_of(const char *text)
{
	struct error err;
	struct date date;

	assert_ok(date_parse(text, &date, &err), &err);
	return date_to_utc(&date);
}

static void dates_are_read_in_every_usual_form(void **state)
{
	static const char *const same[] = {
		"2027-03-01 13:00",	     "2027-03-01T13:00:00",  " 2027/3/1  1pm ",
		"2027-03-01t12:00:00.999z",  "2027-03-01 12:00 UTC", "2027-03-01T17:30+05:30",
		"2027-03-01 07:00:00 -0500", "2027-03-01T14:00+02",  "2027-02-28T24:00-12:00",
	};

	for (size_t i = 0; i < ARRAY_SIZE(same); i++)
		assert_int_equal(utc_of(same[i]), 1803902400);
	assert_int_equal(utc_of("2100-03-01T00:00Z"), 4107542400);
}

static void wrong_dates_are_refused_with_the_cause(void **state)
{
	static const char *const cases[][2] = {
		{ "1.3.2027", "ambiguous" },
		{ "2027-02-29", "no day" },
		{ "2027-13-01", "no day" },
		{ "2027-12-32", "no day" },
		{ "1969-12-31", "years" },
		{ "tomorrow", "not a date" },
		{ "2027-03-01 25:00", "not a date" },
		{ "2027-03-01 13pm", "not a date" },
		{ "2027-03-01 9", "not a date" },
		{ "2027-03-01 9:00 CET", "not a date" },
		{ "2027-03-28 02:30", "is skipped" },
		{ "2027-10-31 02:30", "comes twice" },
	};
	struct error err;
	struct date date;

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		assert_true(date_parse(cases[i][0], &date, &err) < 0 ||
			    date_check_unique(&date, &err) < 0);
		assert_contains(err.text, cases[i][1]);
	}
}

static void formatting_agrees_with_the_c_library(void **state)
{
	char ours[DATE_TEXT_SIZE], theirs[DATE_TEXT_SIZE];
	uint32_t seed = 1;

	for (int i = 0; i < 5000; i++) {
		const int64_t utc = random_below(&seed, INT32_MAX - SECONDS_PER_DAY);
		const struct tm tm = calendar_split(utc);

		strftime(theirs, sizeof(theirs), "%Y-%m-%dT%H:%M:%S", &tm);
		assert_memory_equal(calendar_format(utc, ours), theirs, strlen(theirs));
		assert_int_equal(utc_of(ours), utc);
	}
}

/* Follows the schedule from change to change, and adds up the minutes for which it is due. */
static int minutes_due(const char *json, const char *from, const char *until)
{
	json_t *fields = json_loads(json, 0, NULL);
	const int64_t end = utc_of(until);
	struct schedule schedule;
	int64_t due = 0;

	schedule_init(&schedule, fields);
	json_decref(fields);
	for (int64_t utc = utc_of(from), next; utc < end; utc = next) {
		const struct moment now = calendar_moment(utc * NS_PER_S);

		next = MIN(schedule_next_change(&schedule, &now), end);
		if (schedule_state(&schedule, &now) == SCHEDULE_DUE)
			due += next - utc;
	}
	return due / 60;
}

static void a_night_belongs_to_the_day_on_which_it_starts(void **state)
{
	static const char friday_night[] = "{\"days\": \"fri\", \"times\": \"22:00-02:00\"}";

	assert_int_equal(minutes_due(friday_night, "2027-03-01", "2027-03-05 22:00"), 0);
	assert_int_equal(minutes_due(friday_night, "2027-03-05 22:00", "2027-03-06 02:00"), 240);
	assert_int_equal(minutes_due(friday_night, "2027-03-06 02:00", "2027-03-08"), 0);
}

static void times_follow_the_clock_through_daylight_saving(void **state)
{
	static const char night[] = "{\"times\": \"22:00-06:00\"}";

	assert_int_equal(minutes_due(night, "2027-03-27 12:00", "2027-03-28 12:00"), 7 * 60);
	assert_int_equal(minutes_due(night, "2027-10-30 12:00", "2027-10-31 12:00"), 9 * 60);
	assert_int_equal(minutes_due(night, "2027-03-28T04:00Z", "2027-03-28T20:00Z"), 0);
}

static void until_includes_its_day(void **state)
{
	assert_int_equal(minutes_due("{\"from\": \"2027-03-28\", \"until\": \"2027-03-28\"}",
				     "2027-03-27", "2027-03-30"),
			 23 * 60);
}

static const char *find(struct template_values *values, const char *name)
{
	static const char *const known[][2] = {
		{ "t", "21°" },
		{ "train", "2027-03-01 14:30:20" },
		{ "loop", "{{t}}" },
	};
	const int index = names_find(NAMES(known), name);

	return index < 0 ? NULL : known[index][1];
}

static void templates_expand(void **state)
{
	static const char *const cases[][2] = {
		{ "{{t}} {{ t }} {{x}} {{x | n/a}}{{x|}}", "21° 21° -- n/a" },
		{ "{{loop}} {{{t}}} {{|{{}} }}", "{{t}} {21°} {{ }}" },
		{ "{{time}} {{DATE}}", "13:00 2027-03-01" },
		{ "{{time:%-l:%M:%S %p}} {{date: %a %-d %b, 100%%}}",
		  "1:00:00 PM Mon 1 Mar, 100%" },
		{ "{{countdown:2027-03-04 17:05:06}}", "3d 04:05:06" },
		{ "{{countdown:train}} {{countdown:train;%M:%S|due}}", "01:30:20 90:20" },
		{ "{{countdown:train;%-H h, %d%%}}", "1 h, 0%" },
		{ "{{countdown:2027-03-29 13:00;%H}}", "671" },
		{ "{{countdown:2027-01-01}} {{countdown:2027-01-01|over}}", "00:00:00 over" },
		{ "{{countdown:t}} {{countdown}}", "-- --" },
	};
	struct template_values values = { utc_of("2027-03-01 13:00") * NS_PER_S, find, false };
	struct error err;
	char text[64];

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		assert_ok(template_check(cases[i][0], &err), &err);
		template_expand(cases[i][0], &values, text, sizeof(text));
		assert_string_equal(text, cases[i][1]);
	}
	assert_int_equal(template_expand("{{t}}!", &values, text, 4), 2);
}

static void wrong_templates_are_refused(void **state)
{
	static const char *const cases[][2] = {
		{ "{{t}", "has no" },
		{ "{{}}", "no variable's name" },
		{ "{{a {{b}}", "no variable's name" },
		{ "{{t:%d}}", "only built-in" },
		{ "{{time:%}}", "after %" },
		{ "{{time:%999H}}", "after %" },
		{ "{{countdown:x;%Y}}", "dHMS" },
		{ "{{countdown:2027-02-30}}", "no day" },
	};
	struct error err;

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		assert_int_equal(template_check(cases[i][0], &err), -1);
		assert_contains(err.text, cases[i][1]);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(dates_are_read_in_every_usual_form),
		cmocka_unit_test(wrong_dates_are_refused_with_the_cause),
		cmocka_unit_test(formatting_agrees_with_the_c_library),
		cmocka_unit_test(a_night_belongs_to_the_day_on_which_it_starts),
		cmocka_unit_test(times_follow_the_clock_through_daylight_saving),
		cmocka_unit_test(until_includes_its_day),
		cmocka_unit_test(templates_expand),
		cmocka_unit_test(wrong_templates_are_refused),
	};

	calendar_use_zone("Europe/Berlin");
	return cmocka_run_group_tests(tests, NULL, NULL);
}
