// SPDX-License-Identifier: MIT
#include <math.h>

#include "render/color.h"
#include "stage.h"

static void colors_are_read_in_every_form(void **state)
{
	static const char *const cases[][2] = {
		{ "#1a2B3c", "#1a2b3c" }, { "#F80", "#ff8800" }, { "RebeccaPurple", "#663399" },
		{ "green", "#008000" },	  { "GREY", "#808080" },
	};
	char text[COLOR_TEXT_SIZE];
	struct error err;
	struct rgb color;

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		assert_ok(color_parse(cases[i][0], &color, &err), &err);
		assert_string_equal(color_format(color, text), cases[i][1]);
	}
}

static void wrong_colors_are_explained(void **state)
{
	static const char *const cases[] = { "",	 "#",	 "#12",	 "#1234", "#12345g",
					     "#1234567", "#0x1", "#-12", "123456" };
	struct error err;
	struct rgb color;

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		assert_int_equal(color_parse(cases[i], &color, &err), -1);
		assert_contains(err.text, "#rrggbb");
	}
	assert_int_equal(color_parse("oragne", &color, &err), -1);
	assert_contains(err.text, "did you mean \"orange\"");
}

static void assert_refused(const struct look *look, int code, const char *field)
{
	struct error err;

	assert_int_equal(look_check(look, &err), -1);
	assert_int_equal(err.code, code);
	assert_contains(err.text, field);
}

static void limits_name_their_field(void **state)
{
	static char text[LOOK_MAX_TEXT_BYTES + 1];
	const struct span span = { .text = "x" };
	struct error err;

	memset(text, 'x', LOOK_MAX_TEXT_BYTES);
	assert_ok(look_check(LOOK(.text = text), &err), &err);
	assert_refused(LOOK(.text = text, .spans = &span, .span_count = 1), EFBIG, "text:");
	assert_refused(LOOK(.spans = &span, .span_count = LOOK_MAX_SPANS + 1), EFBIG, "spans:");
	assert_refused(LOOK(.text = "caf\xe9"), EINVAL, "text:");
	assert_refused(LOOK(.size = LOOK_MAX_SIZE + 1), EINVAL, "size:");
	assert_refused(&(struct look){ .speed = NAN, .duration = 1 }, EINVAL, "speed:");
	assert_refused(&(struct look){ .speed = 1, .duration = 0 }, EINVAL, "duration:");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(colors_are_read_in_every_form),
		cmocka_unit_test(wrong_colors_are_explained),
		cmocka_unit_test(limits_name_their_field),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
