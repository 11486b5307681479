// SPDX-License-Identifier: MIT
#include "base/text.h"

#include <ctype.h>
#include <iconv.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <unistr.h>

#include "base/names.h"

/* UTF-32LE comes before UTF-16LE, whose mark begins its own. */
static const struct {
	const char *charset, *bytes;
	size_t size;
} marks[] = {
	{ "UTF-8", "\xef\xbb\xbf", 3 },	   { "UTF-32LE", "\xff\xfe\0\0", 4 },
	{ "UTF-32BE", "\0\0\xfe\xff", 4 }, { "UTF-16LE", "\xff\xfe", 2 },
	{ "UTF-16BE", "\xfe\xff", 2 },
};

int text_line_at(const char *text, const char *end)
{
	int line = 1;

	for (; text < end; text++)
		line += *text == '\n';
	return line;
}

static int unknown_charset(const char *charset, struct error *err)
{
	return error_set(err, ENOTSUP, "unknown charset \"%.40s\"", charset);
}

/* Converts into @text, which has room for any result, and terminates it. */
static int convert(char *text, size_t room, const char *bytes, size_t size, const char *charset,
		   struct error *err)
{
	iconv_t converter = iconv_open("UTF-8", charset);
	char *in = (char *)bytes, *out = text;
	const uint8_t *invalid;
	size_t result;

	if ((intptr_t)converter == -1)
		return unknown_charset(charset, err);
	result = iconv(converter, &in, &size, &out, &room);
	iconv(converter, NULL, NULL, &out, &room);
	iconv_close(converter);
	*out = '\0';

	if (text + strlen(text) < out)
		return error_set(err, EINVAL,
				 "line %d has a NUL byte; UTF-16 needs a byte-order mark",
				 text_line_at(text, text + strlen(text)));
	if (result == (size_t)-1)
		return error_set(err, EINVAL,
				 "byte 0x%02x on line %d is not valid %s; save the text as UTF-8",
				 (uint8_t)*in, text_line_at(text, out), charset);
	invalid = u8_check((uint8_t *)text, out - text);
	if (invalid)
		return error_set(err, EINVAL, "line %d has a character beyond Unicode",
				 text_line_at(text, (const char *)invalid));
	return 0;
}

static void unify_line_ends(char *text)
{
	char *out = text;

	for (const char *in = text; *in; in++) {
		if (*in != '\r')
			*out++ = *in;
		else if (in[1] != '\n')
			*out++ = '\n';
	}
	*out = '\0';
}

char *text_decode(const void *bytes, size_t size, const char *charset, struct error *err)
{
	const size_t room = 4 * size + 4;
	char *text, *smaller;
	size_t skip = 0;

	for (size_t i = 0; i < ARRAY_SIZE(marks) && !skip; i++) {
		if (size >= marks[i].size && memcmp(bytes, marks[i].bytes, marks[i].size) == 0) {
			charset = marks[i].charset;
			skip = marks[i].size;
		}
	}
	/* To iconv, a slash begins options such as //IGNORE, and no name means the locale's. */
	if (charset && (!isalnum((unsigned char)*charset) || strchr(charset, '/'))) {
		unknown_charset(charset, err);
		return NULL;
	}
	text = malloc(room + 1);
	if (!text) {
		error_no_memory(err);
		return NULL;
	}
	if (convert(text, room, size ? (const char *)bytes + skip : "", size - skip,
		    charset ?: "UTF-8", err) < 0) {
		free(text);
		return NULL;
	}
	unify_line_ends(text);
	smaller = realloc(text, strlen(text) + 1);
	return smaller ?: text;
}

char *text_printable(char *buffer, size_t size, const char *text)
{
	size_t used = 0;

	while (*text) {
		ucs4_t code;
		const int length = u8_strmbtouc(&code, (const uint8_t *)text);
		const bool escape = length < 0 || code < 0x20 || (code >= 0x7f && code < 0xa0);

		if (used + (escape ? 4 : length) >= size)
			break;
		if (escape) {
			used += snprintf(buffer + used, size - used, "\\x%02x", (uint8_t)*text++);
		} else {
			memcpy(buffer + used, text, length);
			used += length;
			text += length;
		}
	}
	buffer[used] = '\0';
	return buffer;
}

int text_to_seconds(const char *text, double *seconds, struct error *err)
{
	static const struct {
		const char *name;
		double seconds;
	} units[] = { { "", 1 },     { "ms", 0.001 }, { "s", 1 },    { "m", 60 },
		      { "min", 60 }, { "h", 3600 },   { "d", 86400 } };
	char *end;
	const double number = strtod(text, &end);
	const int unit = names_find(NAMES(units), end + strspn(end, " "));

	if (end == text || unit < 0 || strpbrk(text, "xX") || number < 0 ||
	    !isfinite(number * units[unit].seconds))
		return error_set(err, EINVAL,
				 "\"%.40s\" is not a time; write one like 90, 1.5s, 5m or 2h",
				 text);
	*seconds = number * units[unit].seconds;
	return 0;
}
