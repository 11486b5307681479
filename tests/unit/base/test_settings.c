// SPDX-License-Identifier: MIT
#include "base/settings.h"
#include "unit.h"

struct values {
	int count, fruit;
	double ratio;
	bool on;
};

static void read_values(struct settings *group, struct values *values)
{
	static const char *const fruit[] = { "apple", "cherry" };

	values->count = settings_int(group, "count", 1, 100, 7);
	values->ratio = settings_number(group, "ratio", 0, 10, 0.5);
	values->on = settings_bool(group, "on", false);
	values->fruit = settings_choice(group, "fruit", NAMES(fruit), 0);
}

static int read_text(const char *text, struct values *values, struct error *err)
{
	struct settings *root = settings_parse(text, "a.conf", err), *list;
	struct values item;
	int result;

	if (!root)
		return -1;
	read_values(root, values);
	list = settings_list(root, "items");
	for (int i = 0; i < settings_count(list); i++) {
		struct settings *group = settings_group(settings_item(list, i), NULL);

		settings_require(group, "count", "say how many");
		read_values(group, &item);
	}
	result = settings_check(root, err);
	settings_destroy(root);
	return result;
}

static void test_absent_keys_give_their_fallbacks(void **state)
{
	struct values values = { 0 };
	struct error err;

	assert_ok(read_text("", &values, &err), &err);
	assert_int_equal(values.count, 7);
	assert_float_equal(values.ratio, 0.5, 0);
}

static void test_files_as_people_write_them_read_the_same(void **state)
{
	static const char *const texts[] = {
		"count = 20; ratio = 2.0; on = true; fruit = \"cherry\";",
		"COUNT = 20; Ratio = 2; On = TRUE; fruit = \"Cherry\"; # no line end",
		"count\u00a0= 2e1\nratio: 2, on = true /* “ */ fruit = \"cherry\" // @ \"\n",
		"count = 20L; ratio = 2; on = true; fruit = \"cherry\";\n"
		"items = ( { count = 1; }, # the last\n );",
	};

	for (size_t i = 0; i < ARRAY_SIZE(texts); i++) {
		struct values values = { 0 };
		struct error err;

		assert_ok(read_text(texts[i], &values, &err), &err);
		assert_true(values.count == 20 && values.ratio == 2 && values.on);
		assert_int_equal(values.fruit, 1);
	}
}

static void test_mistakes_give_place_cause_and_hint(void **state)
{
	static const char *const cases[][2] = {
		{ "\ncuont = 1;", "a.conf:2: cuont: unknown key; did you mean \"count\"?" },
		{ "zebra = 1;", "unknown key; choose from count, ratio, on, fruit, items" },
		{ "count = \"1\";",
		  "count: wrong type, a \"string\"; write a number, without quotes" },
		{ "count = 101;", "a.conf:1: count: 101 is out of range; use 1 to 100" },
		{ "count = 1.5;", "1.5 is a fraction" },
		{ "count = 4294967297;", "a.conf:1: the number 4294967297 is too large" },
		{ "count = 1;\nCount = 2;", "a.conf:2: Count: set twice" },
		{ "count = 1;\ncount = 2;", "a.conf:2: duplicate setting name" },
		{ "fruit = \"chery\";", "did you mean \"cherry\"?" },
		{ "fruit = \"\\xff\";", "not UTF-8" },
		{ "\n\nfruit = “apple”;", "a.conf:3: curly quote “" },
		{ "fruit = \"apple”;\n", "a.conf:1: curly quote ”" },
		{ "fruit = \"apple;\non = true;", "a.conf:1: a string is not closed" },
		{ "/* on = true;", "a comment is not closed" },
		{ "count = −1;", "the character − stands outside a string" },
		{ "on = true;\nfruit = apple;",
		  "a.conf:2: syntax error in or just before \"fruit" },
		{ "items = (\n{ count = 1; }\n", "a.conf:2: the text ends too soon" },
		{ "@include \"/\"", "@include is not supported" },
		{ "items = ( { count = 1; },\n { } );",
		  "a.conf:2: items[1]: \"count\" is missing; say" },
		{ "items = ( { cont = 1; } );", "items[0].cont: unknown key; did you mean" },
		{ "items = ( 1 );", "items[0]: wrong type, a number; write a group" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct values values;
		struct error err;

		assert_int_equal(read_text(cases[i][0], &values, &err), -1);
		assert_int_equal(err.code, EINVAL);
		assert_contains(err.text, cases[i][1]);
	}
}

static void test_overlay_hides_keys_and_is_checked(void **state)
{
	struct error err;
	struct settings *root = settings_parse("count = 1; ratio = 3;", "a.conf", &err);
	struct values values;

	read_values(settings_overlay(root, settings_attach(root, "count = 2;", "trial")), &values);
	assert_true(values.count == 2 && values.ratio == 3);
	assert_ok(settings_check(root, &err), &err);

	read_values(settings_overlay(root, settings_attach(root, "rato = 2;", "trial")), &values);
	assert_int_equal(settings_check(root, &err), -1);
	assert_contains(err.text, "trial:1: rato: unknown key");
	settings_destroy(root);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_absent_keys_give_their_fallbacks),
		cmocka_unit_test(test_files_as_people_write_them_read_the_same),
		cmocka_unit_test(test_mistakes_give_place_cause_and_hint),
		cmocka_unit_test(test_overlay_hides_keys_and_is_checked),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
