// SPDX-License-Identifier: MIT
/* Builds replies. */
#include <stdlib.h>
#include <string.h>

#include "api/form.h"
#include "api/route.h"
#include "api/routes/watch.h"
#include "render/picture.h"

int reply_take(struct reply *reply, const char *type, void *body, size_t size)
{
	free(reply->body);
	reply->type = type;
	reply->body = body;
	reply->size = size;
	return 0;
}

int reply_copy(struct reply *reply, const char *type, const void *body, size_t size,
	       struct error *err)
{
	void *copy = malloc(size + 1);

	if (!copy)
		return error_no_memory(err);
	if (size)
		memcpy(copy, body, size);
	return reply_take(reply, type, copy, size);
}

int reply_json(struct reply *reply, json_t *json, struct error *err)
{
	char *text = json_dumps(json, JSON_COMPACT | JSON_REAL_PRECISION(15));
	size_t length;

	json_decref(json);
	if (!text)
		return error_no_memory(err);
	length = strlen(text);
	text[length] = '\n'; /* keeps a shell's prompt off the line */
	return reply_take(reply, "application/json", text, length + 1);
}

int reply_png(struct reply *reply, const struct image *picture, struct error *err)
{
	size_t size;
	void *png = picture_encode_png(picture, &size, err);

	return png ? reply_take(reply, "image/png", png, size) : -1;
}

FILE *reply_open(struct reply *reply, const char *type, struct error *err)
{
	FILE *file = open_memstream((char **)&reply->body, &reply->size);

	if (!file)
		error_no_memory(err);
	reply->type = type;
	return file;
}

int reply_close(FILE *file, struct error *err)
{
	const bool failed = ferror(file);

	return fclose(file) != 0 || failed ? error_no_memory(err) : 0;
}

int reply_created(struct reply *reply, const char *collection, const char *name, struct error *err)
{
	char before[64];

	snprintf(before, sizeof(before), ROUTE_PREFIX "%s/", collection);
	reply->status = 201;
	reply->location = form_escape(before, name, "");
	return reply->location ? 0 : error_no_memory(err);
}

void reply_finish(struct reply *reply)
{
	free(reply->body);
	free(reply->location);
	free(reply->cookie);
	watch_destroy(reply->watch);
	memset(reply, 0, sizeof(*reply));
}
