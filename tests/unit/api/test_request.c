// SPDX-License-Identifier: MIT
#include "api/form.h"
#include "api/route.h"
#include "unit.h"

#define FORM "application/x-www-form-urlencoded"
#define MULTIPART "multipart/form-data; boundary=\"a b\""
#define PART(name, value) "--a b\r\nContent-Disposition: form-data; " name "\r\n\r\n" value "\r\n"

struct example {
	const char *type, *body, *expected;
};

/* Returns the fields as JSON, or else the error's text. */
static char *read_example(const struct example *example, const char *text_field)
{
	struct request request = { .body = example->body, .size = strlen(example->body) };
	struct media media;
	struct error err;
	json_t *fields;
	char *text;

	form_media(example->type, &media);
	request_describe(&request, &media);
	fields = request_fields(&request, text_field, &err);
	text = fields ? json_dumps(fields, JSON_COMPACT) : strdup(err.text);
	json_decref(fields);
	return text;
}

static void check(const struct example *examples, size_t count, const char *text_field)
{
	for (size_t i = 0; i < count; i++) {
		char *text = read_example(&examples[i], text_field);

		assert_contains(text, examples[i].expected);
		free(text);
	}
}

static void bodies_are_read_as_people_send_them(void **state)
{
	static const struct example examples[] = {
		{ "Application/JSON", "\xef\xbb\xbf{\"a\": 1}\r\n", "{\"a\":1}" },
		{ "application/merge-patch+json", "{\"a\": null}", "{\"a\":null}" },
		{ FORM, " {\"a\": \"b=c&d+%41\"}", "{\"a\":\"b=c&d+%41\"}" },
		{ FORM, "a=1+%2B+1&b=50%&&c\n", "{\"a\":\"1 + 1\",\"b\":\"50%\",\"c\":\"\"}" },
		{ FORM, "a=%4", "{\"a\":\"%4\"}" },
		{ FORM, "a=1%0D%0A2", "{\"a\":\"1\\n2\"}" },
		{ FORM ";charset=ISO-8859-1", "a=%e9\xe9", "{\"a\":\"éé\"}" },
		{ FORM, "1 + 1 & more", "{\"text\":\"1 + 1 & more\"}" },
		{ "text/plain; Charset=\"windows-1252\"", "\x80\r\n", "{\"text\":\"€\"}" },
		{ "text/plain", "{\"a\": 1}\n\n", "{\"text\":\"{\\\"a\\\": 1}\\n\"}" },
		{ "", "a=b", "{\"text\":\"a=b\"}" },
		{ "", "{{time}}", "{\"text\":\"{{time}}\"}" },
		{ "", "[note] hi", "{\"text\":\"[note] hi\"}" },
		{ "", "#1 {sic}", "{\"text\":\"#1 {sic}\"}" },
		{ "", "[12] hi", "{\"text\":\"[12] hi\"}" },
		{ "", "{\"a\": \"[[[[[[[[[[[[[[[[[\\\"[[\"}", "{\"a\":\"[[[" },
		{ MULTIPART, PART("name=\"a\"", "1\r\n--a") PART("name=b", "") "--a b--",
		  "{\"a\":\"1\\n--a\",\"b\":\"\"}" },
	};

	check(examples, ARRAY_SIZE(examples), "text");
}

static void mistakes_are_named(void **state)
{
	static const struct example examples[] = {
		{ "application/json", "", "not JSON" },
		{ "application/json", "\"hi\"", "must be a JSON object" },
		{ "application/json", "{\"a\":1,\"a\":2}", "duplicate" },
		{ "application/json", "{\"a\":\"\\u0000\"}", "NUL" },
		{ "application/json", "{\"a\":\"\\ud800\"}", "not JSON" },
		{ "application/json", "{\"a\":[[[[[[[[[[[[[[[[1]]]]]]]]]]]]]]]]}", "nested" },
		{ FORM, "{“text”: “hi”}", "curly quotes" },
		{ FORM, "'{text:hi}'", "single quotes" },
		{ FORM, "[{\"text\": \"hi\"}]", "must be a JSON object" },
		{ FORM, "```json\n{\"text\": \"hi\"}\n```", "not JSON" },
		{ FORM, "// note\n{\"text\": \"hi\"}", "not JSON" },
		{ FORM, "[1, 2]\n", "must be a JSON object" },
		{ FORM, "a=1&a=2", "a: given twice" },
		{ FORM, "a=%00", "NUL" },
		{ "text/plain", "caf\xe9", "0xe9" },
		{ "image/png", "", "cannot read image/png" },
		{ MULTIPART, PART("name=a", "1"), "cut short" },
	};

	check(examples, ARRAY_SIZE(examples), "text");
}

static void text_is_json_where_no_field_takes_it(void **state)
{
	static const struct example examples[] = {
		{ "text/plain", "{\"a\": 1}", "{\"a\":1}" },
		{ "text/plain", "hi", "not JSON" },
	};

	check(examples, ARRAY_SIZE(examples), NULL);
}

static void a_form_of_one_file_gives_that_file(void **state)
{
	static const char one[] = PART("name=\"a;b\"; filename=\"c.png\"", "\0\r\n\1") "--a b--";
	static const char two[] = PART("filename=a", "1") PART("name=b", "2") "--a b--";
	static const char field[] = PART("name=\"filename=a\"", "1") "--a b--";
	struct form_part part;

	assert_true(form_only_part(one, sizeof(one) - 1, "a b", &part));
	assert_int_equal(part.size, 4);
	assert_memory_equal(part.bytes, "\0\r\n\1", 4);
	assert_false(form_only_part(two, sizeof(two) - 1, "a b", &part));
	assert_true(form_only_part(field, sizeof(field) - 1, "a b", &part));
	assert_false(part.is_file);
}

static void a_location_cannot_break_out_of_its_header(void **state)
{
	struct reply reply = { 0 };
	struct error err;

	assert_ok(reply_created(&reply, "images", "é/?\r\nA: b", &err), &err);
	assert_string_equal(reply.location, "/api/v1/images/%C3%A9%2F%3F%0D%0AA%3A%20b");
	reply_finish(&reply);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(bodies_are_read_as_people_send_them),
		cmocka_unit_test(mistakes_are_named),
		cmocka_unit_test(text_is_json_where_no_field_takes_it),
		cmocka_unit_test(a_form_of_one_file_gives_that_file),
		cmocka_unit_test(a_location_cannot_break_out_of_its_header),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
