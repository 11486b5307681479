// SPDX-License-Identifier: MIT
#include "base/settings_syntax.h"

#include <ctype.h>
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistr.h>

#include "base/text.h"

static const char no_break_space[] = "\u00a0";
static const char *const curly_quotes[] = { "“", "”", "„", "‘", "’", "«", "»" };

static bool starts_with(const char *text, const char *start)
{
	return strncmp(text, start, strlen(start)) == 0;
}

static int refuse_curly_quotes(const char *from, const char *to, struct error *err)
{
	for (; from < to; from++)
		for (size_t i = 0; i < ARRAY_SIZE(curly_quotes); i++)
			if (starts_with(from, curly_quotes[i]))
				return error_set(
					err, EINVAL,
					"curly quote %s, as word processors type it; use a straight \" instead",
					curly_quotes[i]);
	return 0;
}

/* Returns the length of the comment at @text, or 0. */
static size_t comment_length(const char *text)
{
	const char *end;

	if (*text == '#' || starts_with(text, "//"))
		return strcspn(text, "\n");
	if (!starts_with(text, "/*"))
		return 0;
	end = strstr(text + 2, "*/");
	return end ? (size_t)(end + 2 - text) : 0;
}

static const char *skip_blanks(const char *text)
{
	while (isspace((unsigned char)*text) || comment_length(text))
		text += comment_length(text) ?: 1;
	return text;
}

static int string_length(const char *text, struct error *err)
{
	const char *end = text + 1;

	while (*end && *end != '"' && *end != '\n')
		end += *end == '\\' && end[1] ? 2 : 1;
	if (*end == '"')
		return end + 1 - text;
	if (refuse_curly_quotes(text, end, err) < 0)
		return -1;
	return error_set(err, EINVAL, "a string is not closed; end it with \" on the same line");
}

/* libconfig 1.5 silently wraps a whole number that does not fit 32 bits. */
static int word_length(const char *text, struct error *err)
{
	int length = 0;
	char *end;
	double number = strtod(text, &end);

	while (isalnum((unsigned char)text[length]) || (text[length] && strchr("_.", text[length])))
		length++;
	if (isdigit((unsigned char)*text) && end == text + length && number > INT_MAX &&
	    !memchr(text, '.', length))
		return error_set(err, EINVAL, "the number %.*s is too large; check its digits",
				 length, text);
	return length;
}

/* Returns the length of the token at @text, which it may mend in place. */
static int mend_token(char *text, struct error *err)
{
	if (comment_length(text))
		return comment_length(text);
	if (*text == '"')
		return string_length(text, err);
	if (isalnum((unsigned char)*text))
		return word_length(text, err);
	if (starts_with(text, "/*"))
		return error_set(err, EINVAL, "a comment is not closed; end it with */");
	/* libconfig would read the other file undecoded, and exit if it is a folder. */
	if (*text == '@')
		return error_set(err, EINVAL, "@include is not supported; paste the text in");
	if (starts_with(text, no_break_space))
		memset(text, ' ', strlen(no_break_space));
	/* Only libconfig 1.7 and later take a comma at the end of a list. */
	if (*text == ',' && strspn(skip_blanks(text + 1), ")]"))
		*text = ' ';
	if (!(*text & 0x80))
		return 1;
	if (refuse_curly_quotes(text, text + 1, err) < 0)
		return -1;
	return error_set(err, EINVAL,
			 "the character %.*s stands outside a string; retype it or quote it",
			 MAX(u8_strmblen((uint8_t *)text), 1), text);
}

static int explain(const config_t *tree, const char *text, const char *origin, struct error *err)
{
	const int line = config_error_line(tree);

	for (int i = 1; i < line && strchr(text, '\n'); i++)
		text = strchr(text, '\n') + 1;
	text += strspn(text, " \t");
	if (strcmp(config_error_text(tree), "syntax error") != 0)
		return error_set(err, EINVAL, "%s:%d: %s; look at \"%.*s\"", origin, line,
				 config_error_text(tree), (int)MIN(strcspn(text, "\n"), 100), text);
	if (!*skip_blanks(text))
		return error_set(err, EINVAL,
				 "%s:%d: the text ends too soon; close every { ( and [", origin,
				 line - 1);
	return error_set(
		err, EINVAL,
		"%s:%d: syntax error in or just before \"%.*s\"; write key = value; with "
		"words in \"quotes\", true or false bare, and commas between a list's items",
		origin, line, (int)MIN(strcspn(text, "\n"), 100), text);
}

static int parse(config_t *tree, char *text, const char *origin, struct error *err)
{
	for (char *token = text; *token;) {
		const int length = mend_token(token, err);

		if (length < 0)
			return error_prefix(err, "%s:%d", origin, text_line_at(text, token));
		token += length;
	}
	return config_read_string(tree, text) ? 0 : explain(tree, text, origin, err);
}

int settings_syntax_parse(config_t *tree, const char *text, const char *origin, struct error *err)
{
	const size_t length = strlen(text);
	char *copy;
	int result;

	/* A comment on the last line needs its line end. */
	if (asprintf(&copy, "%s%s", text, length && text[length - 1] == '\n' ? "" : "\n") < 0)
		return error_no_memory(err);
	result = parse(tree, copy, origin, err);
	free(copy);
	return result;
}
