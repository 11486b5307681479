/* SPDX-License-Identifier: MIT */
/*
 * Turns JSON objects as people send them into one canonical form, by a table of their fields. That
 * form is what is stored and sent back, and later code reads it without checks.
 */
#pragma once

#include <stdbool.h>

#include <jansson.h>

#include "base/error.h"
#include "base/names.h"

struct field;

/* Sets @out to a new reference to the canonical @value. NULL there means a lack of memory. */
typedef int field_reader(const struct field *field, json_t *value, json_t **out, struct error *err);

struct field {
	const char *name;
	field_reader *read; /* NULL to ignore it */
	double min, max;    /* of a number; for text or a list, the longest */
	const struct names *choices;
	const struct field *item; /* of a list */
};

field_reader field_text; /* composed, with "\n" line ends; a number becomes its digits */
field_reader field_word; /* the same, without spaces around it */
field_reader field_bool, field_integer, field_number, field_seconds, field_choice, field_color;
field_reader field_object; /* .choices is its table */
field_reader field_list;   /* one item alone counts as a list */

/*
 * Returns a new object: @base, which is canonical or NULL, with @changes read over it. There null
 * removes a field, as does an empty string unless it is text. Errors name the field.
 */
json_t *fields_read(struct names table, const json_t *base, json_t *changes, struct error *err);

/* The member that is called @name in any letter case, or NULL. */
json_t *fields_find(json_t *object, const char *name);

/* A new copy of @text, composed and with "\n" line ends. The caller frees it. */
char *fields_compose(const char *text, struct error *err);

/* A whole number without its ".0". */
json_t *fields_make_number(double number);

static inline const char *fields_string(const json_t *object, const char *name)
{
	return json_string_value(json_object_get(object, name));
}

static inline double fields_number(const json_t *object, const char *name, double fallback)
{
	const json_t *value = json_object_get(object, name);

	return json_is_number(value) ? json_number_value(value) : fallback;
}

static inline json_int_t fields_integer(const json_t *object, const char *name)
{
	return json_integer_value(json_object_get(object, name));
}
