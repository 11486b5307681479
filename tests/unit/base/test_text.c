// SPDX-License-Identifier: MIT
#include "base/error.h"
#include "base/names.h"
#include "base/text.h"
#include "unit.h"

#define BYTES(literal) literal, sizeof(literal) - 1

struct sample {
	const char *bytes;
	size_t size;
	const char *charset, *expected;
};

static void test_decoding_follows_the_mark_then_the_charset(void **state)
{
	static const struct sample samples[] = {
		{ BYTES(""), NULL, "" },
		{ BYTES("é\r\n1\r2\n"), NULL, "é\n1\n2\n" },
		{ BYTES("\xef\xbb\xbfé"), "latin1", "é" },
		{ BYTES("\xff\xfe\xe9\0\r\0\n\0"), NULL, "é\n" },
		{ BYTES("\xfe\xff\xd8\x3d\xde\x00"), "utf-8", "😀" },
		{ BYTES("\xff\xfe\0\0\xe9\0\0\0"), NULL, "é" },
		{ BYTES("\x80\xe9"), "Windows-1252", "€é" },
	};

	for (const struct sample *s = samples; s < samples + ARRAY_SIZE(samples); s++) {
		struct error err;
		char *text = text_decode(s->bytes, s->size, s->charset, &err);

		assert_non_null(text);
		assert_string_equal(text, s->expected);
		free(text);
	}
}

static void test_decoding_refuses_what_it_would_have_to_guess(void **state)
{
	static const struct sample samples[] = {
		{ BYTES("a\n\xe9t\xe9"), NULL, "byte 0xe9 on line 2" },
		{ BYTES("\xed\xa0\x80"), NULL, "not valid UTF-8" },
		{ BYTES("\xf4\x90\x80\x80"), NULL, "line 1" },
		{ BYTES("a\0b\0"), NULL, "UTF-16 needs a byte-order mark" },
		{ BYTES("\xff\xfez"), NULL, "not valid UTF-16LE" },
		{ BYTES("a"), "klingon", "unknown charset" },
		{ BYTES("\xff"), "UTF-8//IGNORE", "unknown charset" },
	};

	for (const struct sample *s = samples; s < samples + ARRAY_SIZE(samples); s++) {
		struct error err;

		assert_null(text_decode(s->bytes, s->size, s->charset, &err));
		assert_contains(err.text, s->expected);
	}
}

static void test_printable_text_has_no_control_codes_or_halves(void **state)
{
	char buffer[40];

	assert_string_equal(text_printable(buffer, sizeof(buffer), "é\033[\n\xc2\x9b\xff"),
			    "é\\x1b[\\x0a\\xc2\\x9b\\xff");
	assert_string_equal(text_printable(buffer, 4, "éé"), "é");
}

static void test_errors_carry_context_and_cause(void **state)
{
	struct error err;

	errno = ENOENT;
	assert_int_equal(error_errno(&err, "cannot open %s", "a\nb"), -1);
	error_prefix(&err, "output %d", 2);
	assert_int_equal(err.code, ENOENT);
	assert_string_equal(err.text, "output 2: cannot open a\\x0ab: No such file or directory");
}

static void test_times_take_units(void **state)
{
	static const char *const same[] = { "90", "90s", "1.5m", "1.5 MIN", "0.025h", "90000ms" };
	static const char *const wrong[] = {
		"", "m", "-1", "5x", "1h30m", "nan", "0x10", "1e308d"
	};
	struct error err;
	double seconds = 0;

	for (size_t i = 0; i < ARRAY_SIZE(same); i++) {
		assert_ok(text_to_seconds(same[i], &seconds, &err), &err);
		assert_float_equal(seconds, 90, 1e-6);
	}
	for (size_t i = 0; i < ARRAY_SIZE(wrong); i++)
		assert_int_equal(text_to_seconds(wrong[i], &seconds, &err), -1);
}

static void test_only_near_names_are_suggested(void **state)
{
	static const char *const keys[] = { "x", "rows", "clock_hz", "color", "columns" };

	assert_string_equal(names_nearest(NAMES(keys), "colour"), "color");
	assert_string_equal(names_nearest(NAMES(keys), "ROSW"), "rows");
	assert_string_equal(names_nearest(NAMES(keys), "clock"), "clock_hz");
	assert_null(names_nearest(NAMES(keys), "z"));
	assert_null(names_nearest(NAMES(keys), "width"));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_decoding_follows_the_mark_then_the_charset),
		cmocka_unit_test(test_decoding_refuses_what_it_would_have_to_guess),
		cmocka_unit_test(test_printable_text_has_no_control_codes_or_halves),
		cmocka_unit_test(test_errors_carry_context_and_cause),
		cmocka_unit_test(test_times_take_units),
		cmocka_unit_test(test_only_near_names_are_suggested),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
