// SPDX-License-Identifier: MIT
/* What is put under a name: variables, images and fonts. */
#include <stdlib.h>

#include "api/content/routes.h"

int variables_list(const struct request *request, struct reply *reply, struct error *err)
{
	return reply_json(
		reply,
		json_pack("{so}", "variables", content_list_variables(request->sign->content)),
		err);
}

int variables_get(const struct request *request, struct reply *reply, struct error *err)
{
	json_t *value = content_get_variable(request->sign->content, request->name, err);
	const int result =
		value ? reply_copy(reply, "text/plain; charset=utf-8", json_string_value(value),
				   json_string_length(value), err) :
			-1;

	json_decref(value);
	return result;
}

int variables_put(const struct request *request, struct reply *reply, struct error *err)
{
	static const struct field parameters[] = {
		{ "ttl", field_seconds, .min = TTL_MIN, .max = TTL_MAX },
	};
	json_t *query = routes_read_query(request, NAMES(parameters), err), *variable = NULL;
	char *value = query ? request_text(request, err) : NULL;
	bool created = false;

	if (value)
		variable = content_put_variable(request->sign->content, request->name, value,
						fields_number(query, "ttl", 0), &created, err);
	free(value);
	json_decref(query);
	return routes_reply_stored(reply, "variables", "name", variable, created, err);
}

int variables_delete(const struct request *request, struct reply *reply, struct error *err)
{
	return content_remove_variable(request->sign->content, request->name, err);
}

static const char *const collections[ASSET_KINDS] = { "images", "fonts" };

static int list_assets(enum asset_kind kind, const struct request *request, struct reply *reply,
		       struct error *err)
{
	return routes_reply_list(reply, collections[kind],
				 content_list_assets(request->sign->content, kind, err), err);
}

static int get_asset(enum asset_kind kind, const struct request *request, struct reply *reply,
		     struct error *err)
{
	const char *type;
	size_t size;
	void *bytes =
		content_get_asset(request->sign->content, kind, request->name, &size, &type, err);

	return bytes ? reply_take(reply, type, bytes, size) : -1;
}

static int put_asset(enum asset_kind kind, const struct request *request, struct reply *reply,
		     struct error *err)
{
	bool created = false;
	json_t *asset = content_put_asset(request->sign->content, kind, request->name,
					  request->body, request->size, &created, err);

	return routes_reply_stored(reply, collections[kind], "name", asset, created, err);
}

int images_list(const struct request *request, struct reply *reply, struct error *err)
{
	return list_assets(ASSET_IMAGE, request, reply, err);
}

int images_get(const struct request *request, struct reply *reply, struct error *err)
{
	return get_asset(ASSET_IMAGE, request, reply, err);
}

int images_put(const struct request *request, struct reply *reply, struct error *err)
{
	return put_asset(ASSET_IMAGE, request, reply, err);
}

int images_delete(const struct request *request, struct reply *reply, struct error *err)
{
	return content_remove_asset(request->sign->content, ASSET_IMAGE, request->name, err);
}

int uploaded_fonts_list(const struct request *request, struct reply *reply, struct error *err)
{
	return list_assets(ASSET_FONT, request, reply, err);
}

int uploaded_fonts_get(const struct request *request, struct reply *reply, struct error *err)
{
	return get_asset(ASSET_FONT, request, reply, err);
}

int uploaded_fonts_put(const struct request *request, struct reply *reply, struct error *err)
{
	return put_asset(ASSET_FONT, request, reply, err);
}

int uploaded_fonts_delete(const struct request *request, struct reply *reply, struct error *err)
{
	return content_remove_asset(request->sign->content, ASSET_FONT, request->name, err);
}
