// SPDX-License-Identifier: MIT
#include "content/fields.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include <uninorm.h>

#include "base/text.h"
#include "render/color.h"

enum {
	WORD_SIZE = 128
};

static const char spaces[] = " \t\r\n";

json_t *fields_make_number(double number)
{
	return number == trunc(number) && fabs(number) < 1e15 ? json_integer((json_int_t)number) :
								json_real(number);
}

json_t *fields_find(json_t *object, const char *name)
{
	const char *key;
	json_t *value;

	json_object_foreach(object, key, value) {
		if (strcasecmp(key, name) == 0)
			return value;
	}
	return NULL;
}

/* Byte-order marks come along when text is pasted from a file. */
static const char *skip_marks(const char *text)
{
	while (strncmp(text, "\ufeff", 3) == 0)
		text += 3;
	return text;
}

static const char *skip_blanks(const char *text)
{
	while (text != skip_marks(text) || strspn(text, spaces))
		text = skip_marks(text + strspn(text, spaces));
	return text;
}

char *fields_compose(const char *text, struct error *err)
{
	char *plain = text_decode(skip_marks(text), strlen(skip_marks(text)), NULL, err), *composed;
	size_t size;

	if (!plain)
		return NULL;
	composed =
		(char *)u8_normalize(UNINORM_NFC, (uint8_t *)plain, strlen(plain) + 1, NULL, &size);
	free(plain);
	if (!composed)
		error_no_memory(err);
	return composed;
}

static int refuse_type(json_t *value, const char *wanted, struct error *err)
{
	static const char *const kinds[] = {
		[JSON_OBJECT] = "an object", [JSON_ARRAY] = "a list",  [JSON_STRING] = "text",
		[JSON_INTEGER] = "a number", [JSON_REAL] = "a number", [JSON_TRUE] = "true",
		[JSON_FALSE] = "false",	     [JSON_NULL] = "null",
	};

	return error_set(err, EINVAL, "must be %s, not %s", wanted, kinds[json_typeof(value)]);
}

/* Spells out a string, number or boolean, without the spaces around it. */
static int spell(json_t *value, const char *wanted, char word[WORD_SIZE], struct error *err)
{
	const char *text = json_string_value(value);
	size_t length;

	if (json_is_integer(value))
		return snprintf(word, WORD_SIZE, "%lld", (long long)json_integer_value(value));
	if (json_is_real(value))
		return snprintf(word, WORD_SIZE, "%.15g", json_real_value(value));
	if (json_is_boolean(value))
		return snprintf(word, WORD_SIZE, "%s", json_is_true(value) ? "true" : "false");
	if (!text)
		return refuse_type(value, wanted, err);

	text = skip_blanks(text);
	for (length = strlen(text); length && strchr(spaces, text[length - 1]);)
		length--;
	if (length >= WORD_SIZE)
		return error_set(err, EINVAL, "\"%.20s...\" is too long", text);
	return snprintf(word, WORD_SIZE, "%.*s", (int)length, text);
}

static int make_text(const struct field *field, const char *text, int code, json_t **out,
		     struct error *err)
{
	char *composed;

	if (strlen(text) > (size_t)field->max)
		return error_set(err, code, "has %zu bytes; the limit is %.0f", strlen(text),
				 field->max);
	composed = fields_compose(text, err);
	if (!composed)
		return -1;
	/* A few characters grow, and what is stored must pass this test again. */
	*out = json_string(strlen(composed) > (size_t)field->max ? skip_marks(text) : composed);
	free(composed);
	return 0;
}

int field_text(const struct field *field, json_t *value, json_t **out, struct error *err)
{
	if (json_is_string(value))
		return make_text(field, json_string_value(value), EFBIG, out, err);
	return field_word(field, value, out, err);
}

int field_word(const struct field *field, json_t *value, json_t **out, struct error *err)
{
	char word[WORD_SIZE];

	if (json_is_boolean(value))
		return refuse_type(value, "text", err);
	if (spell(value, "text", word, err) < 0)
		return -1;
	return make_text(field, word, EINVAL, out, err);
}

int field_bool(const struct field *field, json_t *value, json_t **out, struct error *err)
{
	static const char *const words[] = { "false", "true", "no", "yes", "off", "on", "0", "1" };
	char word[WORD_SIZE];
	int index;

	if (spell(value, "true or false", word, err) < 0)
		return -1;
	index = names_find(NAMES(words), word);
	if (index < 0)
		return error_set(err, EINVAL, "must be true or false, not \"%s\"", word);
	*out = json_boolean(index % 2);
	return 0;
}

static int make_number(const struct field *field, double number, json_t **out, struct error *err)
{
	if (number < field->min || number > field->max)
		return error_set(err, EINVAL, "must be from %.10g to %.10g, not %.10g", field->min,
				 field->max, number);
	*out = fields_make_number(number);
	return 0;
}

static int read_number(json_t *value, double *number, struct error *err)
{
	char word[WORD_SIZE], *end;

	if (spell(value, "a number", word, err) < 0)
		return -1;
	*number = strtod(word, &end);
	if (end == word || *end || strpbrk(word, "xX") || !isfinite(*number))
		return error_set(err, EINVAL, "\"%s\" is not a number%s", word,
				 *end == ',' ? "; write it with a point and no commas" : "");
	return 0;
}

int field_number(const struct field *field, json_t *value, json_t **out, struct error *err)
{
	double number;

	return read_number(value, &number, err) < 0 ? -1 : make_number(field, number, out, err);
}

int field_integer(const struct field *field, json_t *value, json_t **out, struct error *err)
{
	double number;

	if (read_number(value, &number, err) < 0)
		return -1;
	if (number != trunc(number))
		return error_set(err, EINVAL, "must be a whole number, not %.10g", number);
	return make_number(field, number, out, err);
}

int field_seconds(const struct field *field, json_t *value, json_t **out, struct error *err)
{
	double seconds = json_number_value(value);
	char word[WORD_SIZE];

	if (!json_is_number(value) &&
	    (spell(value, "seconds", word, err) < 0 || text_to_seconds(word, &seconds, err) < 0))
		return -1;
	return make_number(field, seconds, out, err);
}

int field_choice(const struct field *field, json_t *value, json_t **out, struct error *err)
{
	static const struct {
		const char *word, *means;
	} synonyms[] = { { "centre", "center" }, { "true", "on" }, { "false", "off" } };
	char word[WORD_SIZE], hint[200];
	int index, synonym;

	if (spell(value, "a keyword", word, err) < 0)
		return -1;
	synonym = names_find(NAMES(synonyms), word);
	index = names_find(*field->choices, synonym < 0 ? word : synonyms[synonym].means);
	if (index < 0)
		return error_set(err, EINVAL, "\"%s\" is not known; %s", word,
				 names_hint(*field->choices, word, hint, sizeof(hint)));
	*out = json_string(names_at(*field->choices, index));
	return 0;
}

int field_color(const struct field *field, json_t *value, json_t **out, struct error *err)
{
	char word[WORD_SIZE], text[COLOR_TEXT_SIZE];
	struct rgb color;

	if (spell(value, "a colour", word, err) < 0 || color_parse(word, &color, err) < 0)
		return -1;
	*out = json_string(color_format(color, text));
	return 0;
}

int field_object(const struct field *field, json_t *value, json_t **out, struct error *err)
{
	*out = fields_read(*field->choices, NULL, value, err);
	return *out ? 0 : -1;
}

static int read_items(const struct field *item, json_t *values, json_t *list, struct error *err)
{
	json_t *value, *read;
	size_t i;

	json_array_foreach(values, i, value) {
		if (item->read(item, value, &read, err) < 0)
			return error_prefix(err, "item %zu", i + 1);
		if (json_array_append_new(list, read) < 0)
			return error_no_memory(err);
	}
	return 0;
}

int field_list(const struct field *field, json_t *value, json_t **out, struct error *err)
{
	json_t *values, *list;
	int result;

	if (json_array_size(value) > (size_t)field->max)
		return error_set(err, EFBIG, "has %zu items; the limit is %.0f",
				 json_array_size(value), field->max);
	values = json_is_array(value) ? json_incref(value) : json_pack("[O]", value);
	list = json_array();
	result = values ? read_items(field->item, values, list, err) : error_no_memory(err);
	json_decref(values);
	if (result < 0)
		json_decref(list);
	else
		*out = list;
	return result;
}

static bool asks_for_default(const struct field *field, json_t *value)
{
	const char *text = json_string_value(value);

	return json_is_null(value) || (text && field->read != field_text && !*skip_blanks(text));
}

/* A form has only strings, so there a list or an object comes as JSON text. */
static json_t *unwrap(const struct field *field, json_t *value)
{
	const char *text = json_string_value(value);
	const bool wrapped = text && field->read != field_text && field->read != field_word &&
			     (*text == '{' || *text == '[');
	json_t *inner = wrapped ? json_loads(text, JSON_REJECT_DUPLICATES, NULL) : NULL;

	return inner ?: json_incref(value);
}

static int read_member(const struct field *field, json_t *value, json_t *object, struct error *err)
{
	json_t *read = NULL;
	int result;

	if (asks_for_default(field, value)) {
		json_object_del(object, field->name);
		return 0;
	}
	value = unwrap(field, value);
	result = field->read(field, value, &read, err);
	json_decref(value);
	if (result < 0)
		return error_prefix(err, "%s", field->name);
	return json_object_set_new(object, field->name, read) < 0 ? error_no_memory(err) : 0;
}

static int read_members(struct names table, json_t *changes, json_t *object, struct error *err)
{
	const struct field *fields = table.rows;
	uint64_t seen = 0;
	const char *key;
	char hint[320];
	json_t *value;

	if (!json_is_object(changes))
		return refuse_type(changes, "an object", err);
	json_object_foreach(changes, key, value) {
		const int index = names_find(table, key);

		if (index < 0)
			return error_set(err, EINVAL, "unknown field \"%.64s\"; %s", key,
					 names_hint(table, key, hint, sizeof(hint)));
		if (seen & UINT64_C(1) << index)
			return error_set(err, EINVAL, "%s: is given twice", fields[index].name);
		seen |= UINT64_C(1) << index;
		if (fields[index].read && read_member(&fields[index], value, object, err) < 0)
			return -1;
	}
	return 0;
}

json_t *fields_read(struct names table, const json_t *base, json_t *changes, struct error *err)
{
	json_t *read = base ? json_deep_copy(base) : json_object(), *sorted = json_object();
	int result =
		read && sorted ? read_members(table, changes, read, err) : error_no_memory(err);

	for (size_t i = 0; i < table.count && result == 0; i++) {
		json_t *value = json_object_get(read, names_at(table, i));

		if (value && json_object_set_nocheck(sorted, names_at(table, i), value) < 0)
			result = error_no_memory(err);
	}
	json_decref(read);
	if (result == 0)
		return sorted;
	json_decref(sorted);
	return NULL;
}
