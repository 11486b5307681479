// SPDX-License-Identifier: MIT
#include "api/form.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"

/* Returns the end of the value at @text. @value gets as much as fits, and @length all of it. */
static const char *read_value(const char *text, char *value, size_t *length)
{
	const bool quoted = *text == '"';

	*length = 0;
	for (text += quoted; *text && !strchr(quoted ? "\"" : "; \t", *text); text++) {
		if (quoted && *text == '\\' && text[1])
			text++;
		if (*length < FORM_MAX_PARAMETER - 1)
			value[*length] = *text;
		++*length;
	}
	value[MIN(*length, FORM_MAX_PARAMETER - 1)] = '\0';
	return text;
}

bool form_parameter(const char *header, const char *key, char value[FORM_MAX_PARAMETER])
{
	while (*header) {
		const char *name = header + strspn(header, "; \t");
		const size_t name_length = strcspn(name, "=;");
		size_t length;

		header = name + name_length;
		if (*header != '=')
			continue;
		header = read_value(header + 1, value, &length);
		header += strcspn(header, ";");
		if (name_length == strlen(key) && strncasecmp(name, key, name_length) == 0 &&
		    length < FORM_MAX_PARAMETER)
			return true;
	}
	*value = '\0';
	return false;
}

void form_media(const char *header, struct media *media)
{
	size_t length;

	read_value(header + strspn(header, " \t"), media->type, &length);
	for (char *c = media->type; *c; c++)
		*c = tolower((unsigned char)*c);
	form_parameter(header, "charset", media->charset);
	form_parameter(header, "boundary", media->boundary);
}

char *form_unescape(const char *text, size_t size, bool in_form, const char *charset,
		    struct error *err)
{
	char *bytes = malloc(size + 1), *result;
	size_t used = 0;

	if (!bytes) {
		error_no_memory(err);
		return NULL;
	}
	for (size_t i = 0; i < size; i++) {
		if (text[i] == '%' && i + 2 < size && isxdigit((unsigned char)text[i + 1]) &&
		    isxdigit((unsigned char)text[i + 2])) {
			bytes[used++] = strtol((char[]){ text[i + 1], text[i + 2], 0 }, NULL, 16);
			i += 2;
		} else {
			bytes[used++] = in_form && text[i] == '+' ? ' ' : text[i];
		}
	}
	bytes[used] = '\0';
	result = text_decode(bytes, used, charset, err);
	free(bytes);
	return result;
}

char *form_escape(const char *before, const char *name, const char *after)
{
	const size_t size = strlen(before) + 3 * strlen(name) + strlen(after) + 1;
	char *url = malloc(size), *out;

	if (!url)
		return NULL;
	out = stpcpy(url, before);
	for (const unsigned char *c = (const unsigned char *)name; *c; c++) {
		if ((*c < 0x80 && isalnum(*c)) || strchr("-._~", *c))
			*out++ = *c;
		else
			out += snprintf(out, 4, "%%%02X", *c);
	}
	stpcpy(out, after);
	return url;
}

/* Frees @value. If that is NULL, @err already says why. */
static int add_field(json_t *fields, const char *name, char *value, struct error *err)
{
	int result = 0;

	if (!value)
		result = error_prefix(err, "%.60s", name);
	else if (json_object_get(fields, name))
		result = error_set(err, EINVAL, "%.60s: given twice", name);
	else if (json_object_size(fields) >= FORM_MAX_FIELDS)
		result = error_set(err, EFBIG, "more than %d fields", FORM_MAX_FIELDS);
	else if (json_object_set_new(fields, name, json_string(value)) < 0)
		result = error_set(err, EINVAL, "%.60s: the name is not UTF-8", name);
	free(value);
	return result;
}

static int add_pair(json_t *fields, const char *text, const char *end, const char *charset,
		    struct error *err)
{
	const char *equals = memchr(text, '=', end - text);
	const char *value = equals ? equals + 1 : end;
	char *name = form_unescape(text, (equals ?: end) - text, true, charset, err);
	int result;

	if (!name)
		return error_prefix(err, "a field's name");
	result =
		add_field(fields, name, form_unescape(value, end - value, true, charset, err), err);
	free(name);
	return result;
}

json_t *form_read(const char *text, size_t size, const char *charset, struct error *err)
{
	json_t *fields = json_object();

	for (size_t at = 0; at < size; at++) {
		const char *end = memchr(text + at, '&', size - at) ?: text + size;

		if (end > text + at && add_pair(fields, text + at, end, charset, err) < 0) {
			json_decref(fields);
			return NULL;
		}
		at = end - text;
	}
	if (!fields)
		error_no_memory(err);
	return fields;
}

/* Reads a part's header lines, and returns where its content starts, or NULL. */
static const char *read_headers(const char *at, const char *end, struct form_part *part)
{
	for (const char *line_end; (line_end = memmem(at, end - at, "\r\n", 2));
	     at = line_end + 2) {
		char line[1024], unused[FORM_MAX_PARAMETER];

		if (line_end == at)
			return at + 2;
		*(char *)mempcpy(line, at, MIN((size_t)(line_end - at), sizeof(line) - 1)) = '\0';
		if (strncasecmp(line, "Content-Type:", 13) == 0) {
			form_media(line + 13, &part->media);
		} else if (strncasecmp(line, "Content-Disposition:", 20) == 0) {
			form_parameter(line, "name", part->name);
			part->is_file = form_parameter(line, "filename", unused);
		}
	}
	return NULL;
}

/* Reads the part at or after *@at, and moves past it. Returns 1, 0 at the end, or -1. */
static int next_part(const char **at, const char *end, const char *boundary, struct form_part *part)
{
	char mark[FORM_MAX_PARAMETER + 4];
	const size_t length = snprintf(mark, sizeof(mark), "\r\n--%.127s", boundary);
	/* The first boundary needs no line end before it. */
	const char *start = memmem(*at, end - *at, mark + 2, length - 2);

	if (!start || (size_t)(end - start) < length)
		return -1;
	if (memcmp(start + length - 2, "--", 2) == 0)
		return 0;
	memset(part, 0, sizeof(*part));
	part->bytes = read_headers(start + length, end, part);
	*at = part->bytes ? memmem(part->bytes, end - part->bytes, mark, length) : NULL;
	if (!*at)
		return -1;
	part->size = *at - part->bytes;
	return 1;
}

json_t *form_read_multipart(const char *bytes, size_t size, const char *boundary, struct error *err)
{
	const char *end = bytes + size;
	json_t *fields = json_object();
	struct form_part part;
	int found;

	while ((found = next_part(&bytes, end, boundary, &part)) > 0) {
		const char *charset = *part.media.charset ? part.media.charset : NULL;
		char *value = text_decode(part.bytes, part.size, charset, err);

		if (!value && part.is_file && strncmp(part.media.type, "image/", 6) == 0)
			error_set(err, EINVAL,
				  "a field holds only text; PUT the picture to "
				  "images/NAME, and give that name");
		if (add_field(fields, part.name, value, err) < 0)
			break;
	}
	if (found == 0 && fields)
		return fields;
	if (found <= 0)
		error_set(err, EINVAL, "the multipart form is cut short, or has another boundary");
	json_decref(fields);
	return NULL;
}

bool form_only_part(const char *bytes, size_t size, const char *boundary, struct form_part *part)
{
	const char *end = bytes + size;
	struct form_part second;

	return next_part(&bytes, end, boundary, part) > 0 &&
	       next_part(&bytes, end, boundary, &second) == 0;
}
