// SPDX-License-Identifier: MIT
/* Reads a request's body as people send it. */
#include <stdlib.h>
#include <string.h>

#include "api/form.h"
#include "api/route.h"
#include "base/text.h"

#define BLANKS " \t\n"

void request_describe(struct request *request, const struct media *media)
{
	const bool multipart = strcmp(media->type, "multipart/form-data") == 0 && *media->boundary;

	request->type = *media->type ? media->type : NULL;
	request->charset = *media->charset ? media->charset : NULL;
	request->boundary = multipart ? media->boundary : NULL;
}

int request_open_part(struct request *request, struct form_part *part, struct error *err)
{
	if (!form_only_part(request->body, request->size, request->boundary, part))
		return error_set(err, EINVAL, "a multipart form must have just one part here");
	request->body = part->bytes;
	request->size = part->size;
	request_describe(request, &part->media);
	return 0;
}

const char *request_query(const struct request *request, const char *key)
{
	return json_string_value(json_object_get(request->query, key));
}

char *request_text(const struct request *request, struct error *err)
{
	struct request plain = *request;
	struct form_part part;
	size_t length;
	char *text;

	if (plain.boundary && request_open_part(&plain, &part, err) < 0)
		return NULL;
	text = text_decode(plain.body, plain.size, plain.charset, err);
	length = text ? strlen(text) : 0;
	if (!text)
		error_prefix(err, "the body");
	else if (length && text[length - 1] == '\n')
		text[length - 1] = '\0';
	return text;
}

/* Jansson recurses up to 2048 levels, which is more than a small stack should be trusted with. */
static bool is_too_deep(const char *text)
{
	bool in_string = false;

	for (int depth = 0; *text; text++) {
		if (*text == '"')
			in_string = !in_string;
		else if (in_string)
			text += *text == '\\' && text[1];
		else if (*text == ']' || *text == '}')
			depth -= depth > 0;
		else if ((*text == '[' || *text == '{') && ++depth > BODY_MAX_DEPTH)
			return true;
	}
	return false;
}

static const char *json_hint(const char *text, const json_error_t *error)
{
	if (strstr(error->text, "“") || strstr(error->text, "”"))
		return "; write \" in place of curly quotes";
	if (text[strspn(text, BLANKS)] == '\'')
		return "; this shell keeps single quotes, so use double ones and \\\" inside";
	return "";
}

static json_t *read_json(const char *text, struct error *err)
{
	json_error_t error;
	json_t *json;

	if (is_too_deep(text)) {
		error_set(err, EINVAL, "the JSON is nested more than %d deep", BODY_MAX_DEPTH);
		return NULL;
	}
	json = json_loads(text, JSON_REJECT_DUPLICATES | JSON_DECODE_ANY, &error);
	if (json_is_object(json))
		return json;
	if (json)
		error_set(err, EINVAL, "the body must be a JSON object, in { and }");
	else if (json_error_code(&error) == json_error_null_character)
		error_set(err, EINVAL, "the JSON has a NUL character on line %d", error.line);
	else
		error_set(err, EINVAL, "the body is not JSON: line %d, column %d: %s%s", error.line,
			  error.column, error.text, json_hint(text, &error));
	json_decref(json);
	return NULL;
}

/* "{{name}} today" and "[note] hello" are text. Broken JSON must not be shown as if it were. */
static bool looks_like_json(const char *text)
{
	text += strspn(text, BLANKS "'");
	if (*text && strchr("`/#", *text)) /* pasted with a code fence or a comment */
		return strstr(text, "\n{") && !strstr(text, "\n{{");
	if (*text == '[') {
		const char *item = text + 1 + strspn(text + 1, BLANKS "0123456789,[");

		return *item == '{' || *item == '"' || !item[strspn(item, BLANKS "]")];
	}
	return text[0] == '{' && text[1] != '{';
}

static json_t *read_plain(const char *text, const char *text_field, struct error *err)
{
	json_t *fields = json_pack("{ss}", text_field, text);

	if (!fields)
		error_no_memory(err);
	return fields;
}

static json_t *read_fields(const struct request *request, const char *text, const char *text_field,
			   struct error *err)
{
	const char *type = request->type ?: "application/octet-stream";
	const bool form = strcmp(type, "application/x-www-form-urlencoded") == 0;
	const bool undeclared = form || strcmp(type, "application/octet-stream") == 0;

	if (strstr(type, "json") || (undeclared && looks_like_json(text)))
		return read_json(text, err);
	/* The escapes of a form are in its declared charset, so it is read from its own bytes. */
	if (form && request->charset && strchr(text, '='))
		return form_read(request->body, request->size, request->charset, err);
	if (undeclared && (!*text || (form && strchr(text, '='))))
		return form_read(text, strlen(text), NULL, err);
	return text_field ? read_plain(text, text_field, err) : read_json(text, err);
}

static bool is_textual(const char *type)
{
	return !type || strncmp(type, "text/", 5) == 0 || strstr(type, "json") ||
	       strcmp(type, "application/x-www-form-urlencoded") == 0 ||
	       strcmp(type, "application/octet-stream") == 0;
}

json_t *request_fields(const struct request *request, const char *text_field, struct error *err)
{
	json_t *fields;
	char *text;

	if (request->boundary)
		return form_read_multipart(request->body, request->size, request->boundary, err);
	if (!is_textual(request->type)) {
		error_set(err, ENOTSUP, "cannot read %s here; send JSON%s or a form", request->type,
			  text_field ? ", text/plain" : "");
		return NULL;
	}
	text = request_text(request, err);
	fields = text ? read_fields(request, text, text_field, err) : NULL;
	free(text);
	return fields;
}

json_t *request_only_fields(const struct request *request, struct names names, struct error *err)
{
	json_t *fields = request_fields(request, NULL, err), *value;
	const char *key;
	char hint[128];

	json_object_foreach(fields, key, value) {
		const int index = names_find(names, key);

		if (index < 0 || strcmp(key, names_at(names, index)) != 0) {
			error_set(err, EINVAL, "unknown field \"%.60s\"; %s", key,
				  names_hint(names, key, hint, sizeof(hint)));
			json_decref(fields);
			return NULL;
		}
	}
	return fields;
}
