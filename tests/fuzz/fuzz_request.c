// SPDX-License-Identifier: MIT
/* Four lines, then a body: the target, the Content-Type, the Host and a field's path. */
#include "api/form.h"
#include "api/listen.h"
#include "api/mqtt/inbox.h"
#include "api/router.h"
#include "fuzz.h"

static char *take_line(const uint8_t **data, size_t *size)
{
	const uint8_t *end = memchr(*data, '\n', *size);
	const size_t taken = end ? (size_t)(end - *data) + 1 : *size;
	char *line = strndup((const char *)*data, taken - !!end);

	fuzz_check(line);
	*data += taken;
	*size -= taken;
	return line;
}

/* Whatever an error quotes, it must be fit to send. */
static void check_problem(const struct error *err)
{
	struct reply reply = { 0 };

	router_problem(&reply, err);
	fuzz_check(reply.size && reply.status >= 400 && reply.status < 500);
	reply_finish(&reply);
}

static void try_target(const char *target)
{
	struct match match = { 0 };
	struct error err;

	if (router_find("GET", target, &match, &err) < 0)
		check_problem(&err);
	else
		fuzz_check(!match.name == !strchr(match.route->path, '{'));
	match_finish(&match);
}

static void try_body(const char *type, const char *body, size_t size)
{
	struct request request = { .body = body, .size = size };
	struct form_part file;
	struct media media;
	struct error err;
	json_t *fields;

	form_media(type, &media);
	request_describe(&request, &media);
	if (form_only_part(body, size, media.boundary, &file))
		fuzz_check(file.bytes > body && file.bytes + file.size < body + size);
	fields = request_fields(&request, "text", &err);
	if (fields)
		fuzz_check(json_is_object(fields));
	else
		check_problem(&err);
	json_decref(fields);
}

static void try_address(const char *text)
{
	union endpoint endpoint, again;
	struct error err;

	if (listen_parse(text, &endpoint, &err) < 0)
		return;
	fuzz_check(listen_parse(listen_format(&endpoint).text, &again, &err) == 0);
	fuzz_check(strcmp(listen_format(&endpoint).text, listen_format(&again).text) == 0);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	char *target = take_line(&data, &size), *type = take_line(&data, &size);
	char *host = take_line(&data, &size), *path = take_line(&data, &size);
	const struct delivery delivery = { .payload = (const char *)data, .size = size };
	struct error err;

	try_target(target);
	try_body(type, delivery.payload, size);
	try_address(host);
	free(inbox_pick_field(&delivery, path, &err));
	free(target);
	free(type);
	free(host);
	free(path);
	return 0;
}
