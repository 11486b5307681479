// SPDX-License-Identifier: MIT
#include "content/template.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "base/names.h"

enum {
	TAG_SIZE = 512,
	VALUE_SIZE = 2048,
};

static const char missing[] = "--";

/* "{{name:argument;format|fallback}}", cut up in place. Only a countdown has an argument. */
struct tag {
	char text[TAG_SIZE];
	const char *name, *argument, *format, *fallback;
	const struct function *function; /* NULL if the name is no built-in one */
};

struct function {
	const char *name;
	const char *conversions; /* the letters that its format may have after a "%" */
	const char *format;	 /* the default */
	bool has_argument;
	/* Returns what to show, which may be in @value, or NULL for the fallback. */
	const char *(*show)(const struct tag *tag, struct template_values *values, char *value);
};

static const char *show_clock(const struct tag *tag, struct template_values *values, char *value)
{
	const struct tm tm = calendar_split(values->wall_ns / NS_PER_S);

	if (!calendar_is_set(values->wall_ns))
		return NULL;
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wformat-nonliteral"
	value[strftime(value, VALUE_SIZE, tag->format ?: tag->function->format, &tm)] = '\0';
#pragma GCC diagnostic pop
	return value;
}

/* Steps over the "%" at @format and its flag, to the letter. */
static const char *conversion(const char *format)
{
	return format[1] && strchr("-_0^", format[1]) ? format + 2 : format + 1;
}

static bool has_conversion(const char *format, char letter)
{
	for (; (format = strchr(format, '%')); format = conversion(format) + 1)
		if (*conversion(format) == letter)
			return true;
	return false;
}

static void format_seconds(const char *format, int64_t left, char *value)
{
	static const char letters[] = "dHMS";
	static const int units[] = { SECONDS_PER_DAY, 3600, 60, 1 };
	int64_t counts[ARRAY_SIZE(units)];
	size_t used = 0;

	for (size_t i = 0; i < ARRAY_SIZE(units); i++) {
		counts[i] = has_conversion(format, letters[i]) ? left / units[i] : 0;
		left -= counts[i] * units[i];
	}
	for (; *format && used < VALUE_SIZE - sizeof("9223372036854775807"); format++) {
		const bool padded = *format == '%' && format[1] != '-' && format[1] != 'd';
		const char *letter = NULL;

		if (*format == '%') {
			format = conversion(format);
			letter = strchr(letters, *format);
		}
		if (letter)
			used += snprintf(value + used, VALUE_SIZE - used, "%0*" PRId64, 1 + padded,
					 counts[letter - letters]);
		else
			value[used++] = *format;
	}
	value[used] = '\0';
}

/* A countdown's target is a date, or else the name of a variable that holds one. */
static bool is_date(const char *argument)
{
	return isdigit((unsigned char)*argument);
}

static const char *show_countdown(const struct tag *tag, struct template_values *values,
				  char *value)
{
	const char *target =
		is_date(tag->argument) ? tag->argument : values->find(values, tag->argument);
	struct error ignored;
	struct date date;
	int64_t left;

	if (!calendar_is_set(values->wall_ns))
		return missing;
	if (!target || date_parse(target, &date, &ignored) < 0)
		return NULL;
	left = MAX(date_to_utc(&date) - values->wall_ns / NS_PER_S, 0);
	if (!left && tag->fallback)
		return NULL;
	format_seconds(tag->format ?: (left < SECONDS_PER_DAY ? "%H:%M:%S" : "%dd %H:%M:%S"), left,
		       value);
	return value;
}

static const char strftime_conversions[] = "aAbBcCdDeFgGhHIjklmMnpPrRsSTuUVwWxXyYzZ%";

static const struct function functions[] = {
	{ "time", strftime_conversions, "%H:%M", false, show_clock },
	{ "date", strftime_conversions, "%Y-%m-%d", false, show_clock },
	{ "countdown", "dHMS%", NULL, true, show_countdown },
};

/* Ends @text at the first @mark, and returns what followed that, or NULL. */
static char *cut(char *text, char mark)
{
	char *at = text ? strchr(text, mark) : NULL;

	if (!at)
		return NULL;
	*at = '\0';
	return at + 1;
}

static char *trim(char *text)
{
	size_t length = text ? strlen(text) : 0;

	while (length && text[length - 1] == ' ')
		text[--length] = '\0';
	return text ? text + strspn(text, " ") : NULL;
}

/* @text is at a "{{". Returns what follows the "}}", or NULL. */
static const char *read_tag(const char *text, struct tag *tag)
{
	const char *end = memmem(text, strnlen(text, TAG_SIZE), "}}", 2);
	char *rest;
	int index;

	if (!end)
		return NULL;
	snprintf(tag->text, sizeof(tag->text), "%.*s", (int)(end - text - 2), text + 2);
	tag->fallback = trim(cut(tag->text, '|'));
	rest = cut(tag->text, ':');
	tag->name = trim(tag->text);
	index = names_find(NAMES(functions), tag->name);
	tag->function = index < 0 ? NULL : &functions[index];
	if (tag->function && tag->function->has_argument) {
		tag->format = trim(cut(rest, ';'));
		tag->argument = trim(rest);
	} else {
		tag->format = trim(rest);
		tag->argument = NULL;
	}
	return end + 2;
}

/* In "{{{a}}}" the first brace is text. */
static const char *find_tag(const char *text)
{
	text = strstr(text, "{{");
	return text ? text + strspn(text, "{") - 2 : NULL;
}

static int check_tag(const struct tag *tag, struct error *err)
{
	const char *format = tag->format;
	struct date date;
	char hint[64];

	if (!tag->function && format)
		return error_set(err, EINVAL, "only built-in values take a format; %s",
				 names_hint(NAMES(functions), tag->name, hint, sizeof(hint)));
	if ((!*tag->name && !tag->fallback) || strpbrk(tag->name, TEMPLATE_SYNTAX "\n") ||
	    strlen(tag->name) > VARIABLE_MAX_NAME)
		return error_set(err, EINVAL, "that is no variable's name");
	for (; format && (format = strchr(format, '%')); format = conversion(format) + 1)
		if (!*conversion(format) ||
		    !strchr(tag->function->conversions, *conversion(format)))
			return error_set(err, EINVAL, "after %% the format needs one of %s",
					 tag->function->conversions);
	if (tag->argument && (!*tag->argument || is_date(tag->argument)))
		return date_parse(tag->argument, &date, err);
	return 0;
}

int template_check(const char *text, struct error *err)
{
	struct tag tag;

	while ((text = find_tag(text))) {
		const char *rest = read_tag(text, &tag);

		if (!rest)
			return error_set(err, EINVAL,
					 "\"%.30s\" has no \"}}\"; write {{|{{}} for plain braces",
					 text);
		if (check_tag(&tag, err) < 0)
			return error_prefix(err, "%.*s", (int)MIN(rest - text, 80), text);
		text = rest;
	}
	return 0;
}

static const char *show_tag(const struct tag *tag, struct template_values *values, char *value)
{
	const char *shown = tag->format || tag->argument ? NULL : values->find(values, tag->name);

	if (!shown && tag->function && (tag->argument || !tag->function->has_argument)) {
		values->used_clock = true;
		shown = tag->function->show(tag, values, value);
	}
	return shown ?: tag->fallback ?: missing;
}

/* Returns false if it had to cut. */
static bool append(char *buffer, size_t size, size_t *used, const char *text, size_t length)
{
	size_t taken = MIN(length, size - 1 - *used);

	while (taken && taken < length && (text[taken] & 0xc0) == 0x80)
		taken--;
	memcpy(buffer + *used, text, taken);
	*used += taken;
	buffer[*used] = '\0';
	return taken == length;
}

size_t template_expand(const char *text, struct template_values *values, char *buffer, size_t size)
{
	const char *start, *rest;
	char value[VALUE_SIZE];
	size_t used = 0;
	struct tag tag;

	while ((start = find_tag(text)) && (rest = read_tag(start, &tag))) {
		const char *shown = show_tag(&tag, values, value);

		if (!append(buffer, size, &used, text, start - text) ||
		    !append(buffer, size, &used, shown, strlen(shown)))
			return used;
		text = rest;
	}
	append(buffer, size, &used, text, strlen(text));
	return used;
}
