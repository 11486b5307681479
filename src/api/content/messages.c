// SPDX-License-Identifier: MIT
#include <stdlib.h>
#include <string.h>

#include <gnutls/gnutls.h>

#include "api/content/routes.h"
#include "render/picture.h"

/* Adds the query's members that are not in @own to @fields, where they must be new. */
static int add_query(const struct request *request, struct names own, json_t *fields,
		     struct error *err)
{
	const char *key;
	json_t *value;

	json_object_foreach(request->query, key, value) {
		if (names_find(own, key) >= 0)
			continue;
		if (fields_find(fields, key))
			return error_set(err, EINVAL, "%.64s: is in both the body and the query",
					 key);
		if (json_object_set(fields, key, value) < 0)
			return error_no_memory(err);
	}
	return 0;
}

/* A message's fields, from the body and from the query, less the route's @own parameters. */
static json_t *read_message(const struct request *request, struct names own, struct error *err)
{
	json_t *fields = !request->size && json_object_size(request->query) ?
				 json_object() :
				 request_fields(request, "text", err);

	if (fields && add_query(request, own, fields, err) < 0) {
		json_decref(fields);
		return NULL;
	}
	return fields;
}

static int reply_selection(const struct request *request, const char *zone, struct reply *reply,
			   struct error *err)
{
	const struct selection selection = { .zone = zone };

	return routes_reply_list(reply, "messages",
				 content_list_messages(request->sign->content, selection, err),
				 err);
}

/* A mistyped parameter must not widen a DELETE to every zone. */
static json_t *read_filter(const struct request *request, struct error *err)
{
	static const struct field filter[] = { { "zone", field_text, .max = NAME_MAX_BYTES } };

	return routes_read_query(request, NAMES(filter), err);
}

int messages_list(const struct request *request, struct reply *reply, struct error *err)
{
	return reply_selection(request, request_query(request, "zone"), reply, err);
}

int messages_get(const struct request *request, struct reply *reply, struct error *err)
{
	const struct selection selection = { .id = request->name };
	json_t *list = content_list_messages(request->sign->content, selection, err);
	const int result = list ? reply_json(reply, json_incref(json_array_get(list, 0)), err) : -1;

	json_decref(list);
	return result;
}

static int set_id(json_t *fields, const char *id, struct error *err)
{
	const json_t *given = fields_find(fields, "id");

	/* As a field, a blank id would mean "make one up". */
	if (strpbrk(id, " \t\n\r\v\f"))
		return error_set(err, EINVAL, "id: \"%.64s\" has a blank in it", id);
	if (!given || json_is_null(given))
		return json_object_set_new(fields, "id", json_string(id)) < 0 ?
			       error_no_memory(err) :
			       0;
	if (!json_is_string(given) || strcmp(json_string_value(given), id) != 0)
		return error_set(err, EINVAL, "id: differs from \"%.64s\" in the path", id);
	return 0;
}

int messages_put(const struct request *request, struct reply *reply, struct error *err)
{
	json_t *fields = read_message(request, (struct names){ 0 }, err), *message = NULL;
	bool created = false;

	if (fields && (!request->name || set_id(fields, request->name, err) == 0))
		message = content_put_message(request->sign->content, fields, request->who,
					      &created, err);
	json_decref(fields);
	return routes_reply_stored(reply, "messages", "id", message, created, err);
}

int messages_patch(const struct request *request, struct reply *reply, struct error *err)
{
	json_t *changes = read_message(request, (struct names){ 0 }, err), *message = NULL;

	if (changes)
		message = content_patch_message(request->sign->content, request->name, changes,
						request->who, err);
	json_decref(changes);
	return message ? reply_json(reply, message, err) : -1;
}

int messages_order(const struct request *request, struct reply *reply, struct error *err)
{
	json_t *fields = request_fields(request, NULL, err);
	const int result =
		fields ? content_order_messages(request->sign->content, fields, err) : -1;

	json_decref(fields);
	return result < 0 ? -1 : reply_selection(request, NULL, reply, err);
}

static int remove_selection(const struct request *request, bool alerts, struct error *err)
{
	json_t *filter = read_filter(request, err);
	const struct selection selection = { request->name, fields_string(filter, "zone"), alerts };
	const int result = filter ? content_remove_messages(request->sign->content, selection,
							    request->who, err) :
				    -1;

	json_decref(filter);
	return result;
}

int messages_delete(const struct request *request, struct reply *reply, struct error *err)
{
	return remove_selection(request, false, err);
}

int messages_dismiss(const struct request *request, struct reply *reply, struct error *err)
{
	return remove_selection(request, true, err);
}

static const struct field preview_parameters[] = {
	{ "at", field_seconds, .max = LOOK_MAX_DURATION },
	{ "fps", field_number, .min = 0.01, .max = 120 },
	{ "frames", field_integer, .min = 1, .max = 600 },
};

static int render(const struct request *request, bool still, struct preview *preview,
		  struct error *err)
{
	json_t *fields = read_message(request, NAMES(preview_parameters), err);
	json_t *given = json_object(), *query = NULL;
	int result = -1;

	for (size_t i = 0; i < ARRAY_SIZE(preview_parameters); i++)
		json_object_set(given, preview_parameters[i].name,
				fields_find(request->query, preview_parameters[i].name));
	if (fields)
		query = fields_read(NAMES(preview_parameters), NULL, given ?: json_null(), err);
	if (query) {
		*preview = (struct preview){
			.at = fields_number(query, "at", still ? -1 : 0),
			.fps = fields_number(query, "fps", 30),
			.frames = still ? 1 : (int)fields_number(query, "frames", 150),
		};
		result = content_preview(request->sign->content, fields, preview, err);
	}
	json_decref(query);
	json_decref(given);
	json_decref(fields);
	return result;
}

int messages_preview_png(const struct request *request, struct reply *reply, struct error *err)
{
	struct preview preview;
	int result = render(request, true, &preview, err);

	if (result < 0)
		return -1;
	result = reply_png(reply, &preview.film, err);
	image_finish(&preview.film);
	return result;
}

static json_t *base64_png(const struct image *image)
{
	struct error ignored;
	gnutls_datum_t text;
	size_t size;
	void *png = picture_encode_png(image, &size, &ignored);
	json_t *string = NULL;

	if (png && gnutls_base64_encode2(&(gnutls_datum_t){ png, size }, &text) == 0) {
		string = json_stringn_nocheck((char *)text.data, text.size);
		gnutls_free(text.data);
	}
	free(png);
	return string;
}

int messages_preview(const struct request *request, struct reply *reply, struct error *err)
{
	struct preview preview;
	json_t *json;

	if (render(request, false, &preview, err) < 0)
		return -1;
	json = json_pack("{si si si si so so si so}", "x", preview.area.x, "y", preview.area.y,
			 "width", preview.area.width, "height", preview.area.height, "duration",
			 fields_make_number(preview.duration), "fps",
			 fields_make_number(preview.fps), "frames", preview.frames, "png",
			 base64_png(&preview.film));
	image_finish(&preview.film);
	return reply_json(reply, json, err);
}
