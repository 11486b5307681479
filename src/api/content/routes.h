/* SPDX-License-Identifier: MIT */
/* The handlers of the content's routes, which routes.c lists. */
#pragma once

#include "api/route.h"
#include "content/requests.h"

typedef int route_handler(const struct request *request, struct reply *reply, struct error *err);

route_handler messages_list, messages_get, messages_put, messages_patch, messages_order,
	messages_delete, messages_dismiss, messages_preview, messages_preview_png;

route_handler variables_list, variables_get, variables_put, variables_delete;
route_handler images_list, images_get, images_put, images_delete;
route_handler uploaded_fonts_list, uploaded_fonts_get, uploaded_fonts_put, uploaded_fonts_delete;

/* The query string, read by @table, as a new object. */
json_t *routes_read_query(const struct request *request, struct names table, struct error *err);

/* These take over @json. NULL is a failure that @err already describes. */
int routes_reply_list(struct reply *reply, const char *name, json_t *json, struct error *err);
/* A 201 has the Location in @collection that the member @key of @json gives. */
int routes_reply_stored(struct reply *reply, const char *collection, const char *key, json_t *json,
			bool created, struct error *err);
