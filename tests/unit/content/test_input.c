// SPDX-License-Identifier: MIT
/* Messages and configuration as people write them. */
#include "rig.h"

static void fields_are_read_as_people_send_them(void **state)
{
	static const char *const cases[][3] = {
		{ "'COLOR': ' Orange '", "color", "'#ffa500'" },
		{ "'background': '#F00'", "background", "'#ff0000'" },
		{ "'color': ''", "color", "'#ffffff'" },
		{ "'effect': 'SCROLL'", "effect", "'scroll'" },
		{ "'align': 'Centre'", "align", "'center'" },
		{ "'dither': false", "dither", "'off'" },
		{ "'speed': ' 12.5 '", "speed", "12.5" },
		{ "'size': '8.0'", "size", "8" },
		{ "'ttl': '5M'", "ttl", "300" },
		{ "'repeat': 'Unlimited'", "repeat", "'unlimited'" },
		{ "'priority': 'Alert'", "repeat", "1" },
		{ "'enabled': 'No'", "enabled", "false" },
		{ "'template': 1", "template", "true" },
		{ "'zone': 'MAIN'", "zone", "'main'" },
		{ "'id': 7", "id", "'7'" },
		{ "'text': 42", "text", "'42'" },
		{ "'text': '\\ufeffcafe\\u0301\\r\\n{{x'", "text", "'caf\\u00e9\\n{{x'" },
		{ "'text': null, 'spans': [{'text': 'a'}, {'Text': 'b'}]", "text", "'ab'" },
		{ "'schedule': '{\\'days\\': \\'Sat\\'}'", "schedule", "{'days': ['sat']}" },
		{ "'schedule': {'days': 'Fri \\u2013 MONDAY'}", "schedule",
		  "{'days': ['mon', 'fri', 'sat', 'sun']}" },
		{ "'schedule': {'days': ['weekends', 'Tues, we']}", "schedule",
		  "{'days': ['tue', 'wed', 'sat', 'sun']}" },
		{ "'schedule': {'times': '9am to 12 PM, 13.30 - 24:00'}", "schedule",
		  "{'times': ['09:00-12:00', '13:30-24:00']}" },
	};
	struct rig *rig = *state;
	char fields[128];

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		snprintf(fields, sizeof(fields), "{'text': 'x', %s}", cases[i][0]);
		if (!json_equal(json_object_get(rig_post(rig, fields), cases[i][1]),
				rig_json(rig, cases[i][2])))
			fail_msg("%s does not give %s", fields, cases[i][2]);
	}
}

static void a_mistake_is_named_and_changes_nothing(void **state)
{
	static const char *const cases[][2] = {
		{ "'colour': 'red'", "unknown field \"colour\"; did you mean \"color\"?" },
		{ "'Text': 'y'", "text: is given twice" },
		{ "'text': ''", "needs text or an image" },
		{ "'text': ['x']", "text: must be text, not a list" },
		{ "'speed': 0", "speed: must be from 0.1 to 1000" },
		{ "'speed': '1,5'", "with a point" },
		{ "'speed': 'nan'", "not a number" },
		{ "'size': 8.5", "size: must be a whole number" },
		{ "'repeat': 0", "\"unlimited\"" },
		{ "'ttl': -1", "ttl: must be from" },
		{ "'effect': 'scrol'", "did you mean \"scroll\"?" },
		{ "'enabled': 'perhaps'", "enabled: must be true or false" },
		{ "'id': '..'", "id: " },
		{ "'id': 'a/b'", "id: " },
		{ "'zone': 'mian'", "zone: there is no zone \"mian\"; did you mean \"main\"?" },
		{ "'image': 'logo'", "image: there is no image \"logo\"" },
		{ "'font': 'no-such-font'", "font" },
		{ "'spans': [{'text': 'y'}]", "give one or the other" },
		{ "'spans': [{'text': 'x', 'color': 'nope'}]", "spans: item 1: color: " },
		{ "'text': '{{x', 'template': true", "text: \"{{x\" has no \"}}\"" },
		{ "'schedule': {'days': 't'}", "schedule: days: " },
		{ "'schedule': {'days': [1]}", "must be text" },
		{ "'schedule': {'days': []}", "names no day" },
		{ "'schedule': {'times': '9-5'}", "schedule: times: " },
		{ "'schedule': {'times': '9:00-9:00'}", "two different minutes" },
		{ "'schedule': {'from': '01/03/2027'}", "ambiguous" },
		{ "'schedule': {'from': '2027-03-02', 'until': '2027-03-01'}", "later than from" },
	};
	struct rig *rig = *state;
	char fields[128];

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		snprintf(fields, sizeof(fields), "{'text': 'x', %s}", cases[i][0]);
		if (rig_try_post(rig, fields))
			fail_msg("%s was accepted", fields);
		assert_contains(rig->err.text, cases[i][1]);
		assert_int_equal(rig->err.code, EINVAL);
	}
	assert_ids(rig, "");
}

static void a_patch_swaps_text_for_spans_and_back(void **state)
{
	struct rig *rig = *state;
	json_t *message;

	rig_post(rig, "{'id': 'a', 'text': 'plain', 'color': 'red'}");
	message = rig_patch(rig, "a", "{'spans': [{'text': 'x'}, {'text': 'y'}]}");
	assert_string_equal(fields_string(message, "text"), "xy");
	assert_non_null(json_object_get(rig_patch(rig, "a", "{'speed': 5}"), "spans"));
	message = rig_patch(rig, "a", "{'text': 'again'}");
	assert_null(json_object_get(message, "spans"));
	assert_string_equal(fields_string(message, "color"), "#ff0000");
}

static void a_mistake_in_the_configuration_has_its_line(void **state)
{
	static const char *const cases[][2] = {
		{ "timezone = \"Europe/Berln\";", "no time zone" },
		{ "zones = ({ x = 1; });", "name" },
		{ "zones = ({ name = \"a\"; }, { name = \"A\"; });", "another zone" },
		{ "zones = ({ name = \"a\"; x = 32; width = 33; });", "width" },
		{ "zones = ({ name = \"a\"; default = { txet = \"x\"; }; });",
		  "did you mean \"text\"" },
		{ "zones = ({ name = \"a\"; default = ({ text = \"x\"; ttl = 5; }); });",
		  "no ttl" },
		{ "zones = ({ name = \"a\"; default = \"{{tme:%H}}\"; });",
		  "did you mean \"time\"" },
		{ "display = { schedule = ({ times = \"1:00-2:00\"; }); };",
		  "brightness or power" },
	};
	struct rig *rig = *state;

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		assert_int_equal(rig_try_config(rig, cases[i][0]), -1);
		assert_contains(rig->err.text, "test.conf:1:");
		assert_contains(rig->err.text, cases[i][1]);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		rig_test(fields_are_read_as_people_send_them),
		rig_test(a_mistake_is_named_and_changes_nothing),
		rig_test(a_patch_swaps_text_for_spans_and_back),
		rig_test(a_mistake_in_the_configuration_has_its_line),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
