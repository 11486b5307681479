// SPDX-License-Identifier: MIT
#include "api/content/routes.h"

#include "render/picture.h"

json_t *routes_read_query(const struct request *request, struct names table, struct error *err)
{
	json_t *query = json_incref(request->query) ?: json_object();
	json_t *read = fields_read(table, NULL, query ?: json_null(), err);

	json_decref(query);
	return read;
}

int routes_reply_list(struct reply *reply, const char *name, json_t *json, struct error *err)
{
	return json ? reply_json(reply, json_pack("{so}", name, json), err) : -1;
}

int routes_reply_stored(struct reply *reply, const char *collection, const char *key, json_t *json,
			bool created, struct error *err)
{
	if (!json ||
	    (created && reply_created(reply, collection, fields_string(json, key), err) < 0)) {
		json_decref(json);
		return -1;
	}
	return reply_json(reply, json, err);
}

static int get_display(const struct request *request, struct reply *reply, struct error *err)
{
	return reply_json(reply, content_get_display(request->sign->content), err);
}

static int patch_display(const struct request *request, struct reply *reply, struct error *err)
{
	json_t *changes = request_fields(request, NULL, err);
	const int result =
		changes ? content_patch_display(request->sign->content, changes, err) : -1;

	json_decref(changes);
	return result < 0 ? -1 : get_display(request, reply, err);
}

static int get_zones(const struct request *request, struct reply *reply, struct error *err)
{
	return reply_json(
		reply, json_pack("{so}", "zones", content_list_zones(request->sign->content)), err);
}

static int get_history(const struct request *request, struct reply *reply, struct error *err)
{
	static const struct field parameters[] = {
		{ "limit", field_integer, .min = 1, .max = HISTORY_EVENTS },
	};
	json_t *query = routes_read_query(request, NAMES(parameters), err), *events;

	if (!query)
		return -1;
	events = content_list_history(request->sign->content,
				      (int)fields_number(query, "limit", HISTORY_EVENTS));
	json_decref(query);
	return reply_json(reply, json_pack("{so}", "history", events), err);
}

static int get_backup(const struct request *request, struct reply *reply, struct error *err)
{
	size_t size;
	void *bytes = content_backup(request->sign->content, &size, err);

	if (!bytes)
		return -1;
	reply->filename = "ledsign-backup.db";
	return reply_take(reply, "application/vnd.sqlite3", bytes, size);
}

static int put_backup(const struct request *request, struct reply *reply, struct error *err)
{
	json_t *counts = content_restore(request->sign->content, request->body, request->size, err);

	return counts ? reply_json(reply, counts, err) : -1;
}

static void add_status(const struct sign *sign, json_t *status)
{
	content_add_status(sign->content, status);
}

static const struct route routes[] = {
	{ "GET", "messages", ROLE_VIEW, 0, messages_list, false },
	{ "POST", "messages", ROLE_POST, BODY_TEXT, messages_put, false },
	{ "PATCH", "messages", ROLE_POST, BODY_TEXT, messages_order, false },
	{ "DELETE", "messages", ROLE_POST, 0, messages_delete, false },
	{ "GET", "messages/{id}", ROLE_VIEW, 0, messages_get, false },
	{ "PUT", "messages/{id}", ROLE_POST, BODY_TEXT, messages_put, false },
	{ "PATCH", "messages/{id}", ROLE_POST, BODY_TEXT, messages_patch, false },
	{ "DELETE", "messages/{id}", ROLE_POST, 0, messages_delete, false },
	{ "DELETE", "alerts", ROLE_POST, 0, messages_dismiss, false },
	{ "POST", "preview", ROLE_VIEW, BODY_TEXT, messages_preview, false },
	{ "POST", "preview.png", ROLE_VIEW, BODY_TEXT, messages_preview_png, false },
	{ "GET", "zones", ROLE_VIEW, 0, get_zones, false },
	{ "GET", "display", ROLE_VIEW, 0, get_display, false },
	{ "PATCH", "display", ROLE_POST, BODY_TEXT, patch_display, false },
	{ "GET", "variables", ROLE_VIEW, 0, variables_list, false },
	{ "GET", "variables/{name}", ROLE_VIEW, 0, variables_get, false },
	{ "PUT", "variables/{name}", ROLE_POST, BODY_TEXT, variables_put, false },
	{ "DELETE", "variables/{name}", ROLE_POST, 0, variables_delete, false },
	{ "GET", "images", ROLE_VIEW, 0, images_list, false },
	{ "GET", "images/{name}", ROLE_VIEW, 0, images_get, false },
	{ "PUT", "images/{name}", ROLE_POST, PICTURE_MAX_BYTES, images_put, false },
	{ "DELETE", "images/{name}", ROLE_POST, 0, images_delete, false },
	{ "GET", "fonts", ROLE_VIEW, 0, uploaded_fonts_list, false },
	{ "GET", "fonts/{name}", ROLE_VIEW, 0, uploaded_fonts_get, false },
	{ "PUT", "fonts/{name}", ROLE_POST, FONT_MAX_BYTES, uploaded_fonts_put, false },
	{ "DELETE", "fonts/{name}", ROLE_POST, 0, uploaded_fonts_delete, false },
	{ "GET", "history", ROLE_ADMIN, 0, get_history, false },
	{ "GET", "backup", ROLE_ADMIN, 0, get_backup, false },
	{ "PUT", "backup", ROLE_ADMIN, CONTENT_MAX_BACKUP_BYTES, put_backup, false },
};

const struct route_table content_routes = { routes, ARRAY_SIZE(routes), add_status };
