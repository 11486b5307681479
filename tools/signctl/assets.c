// SPDX-License-Identifier: MIT
/* The commands for what messages draw on: variables, images and fonts. */
#include <stdlib.h>
#include <string.h>

#include "actions.h"

static int run_set(const struct call *call, struct error *err)
{
	struct bytes value = { .data = call_text(call, 1, err) };
	const struct request request = { "PUT",
					 "variables/%s",
					 call->words[0],
					 "ttl",
					 call_option(call, "ttl"),
					 .body = &value,
					 .type = "text/plain; charset=utf-8" };
	json_t *reply;

	if (!value.data)
		return -1;
	value.size = strlen(value.data);
	reply = client_json(call->client, &request, err);
	free(value.data);
	return print_reply(call, reply, NULL, NULL);
}

static int run_get(const struct call *call, struct error *err)
{
	const struct request request = { "GET", "variables/%s", .name = call->words[0] };
	struct bytes value;
	json_t *reply;

	if (client_send(call->client, &request, &value, err) < 0)
		return -1;
	if (!call_flag(call, "json"))
		print_text(value.data);
	reply = json_pack("{s:s, s:s}", "name", request.name, "value", value.data);
	free(value.data);
	return print_reply(call, reply ?: json_object(), NULL, NULL);
}

static int run_upload(const struct call *call, struct error *err)
{
	return print_reply(call, upload_asset(call, call->command->path, err), "name", NULL);
}

static const struct command commands[] = {
	{ "set", "NAME VALUE", 2, ANY_COUNT, "set a variable, for {{NAME}} in messages",
	  "signctl set outside 21.5 --ttl 15m\nuptime -p | signctl set uptime -", run_set,
	  .options = " ttl " },
	{ "get", "NAME", 1, 1, "print a variable", "signctl get outside", .run = run_get },
	{ "unset", "NAME...", 1, ANY_COUNT, "remove variables", "signctl unset outside", run_delete,
	  .path = "variables/%s" },
	{ "variables", "", 0, 0, "list the variables", "signctl variables", run_list, NULL,
	  "variables", "name expires_in value" },
	{ "images", "", 0, 0, "list the uploaded images", "signctl images", run_list, NULL,
	  "images", "name format width height frames bytes" },
	{ "add-image", "FILE", 1, 1, "upload a PNG, JPEG, GIF or WebP image",
	  "signctl add-image logo.png --name logo", run_upload, " name ", .path = "images/%s" },
	{ "save-image", "NAME FILE", 2, 2, "download an image", "signctl save-image logo logo.png",
	  run_download, .path = "images/%s" },
	{ "remove-image", "NAME...", 1, ANY_COUNT, "remove images", "signctl remove-image logo",
	  run_delete, .path = "images/%s" },
	{ "fonts", "", 0, 0, "list the fonts", "signctl fonts", run_list, NULL, "fonts",
	  "name uploaded sizes" },
	{ "add-font", "FILE", 1, 1, "upload a BDF, PCF, TTF or OTF font",
	  "signctl add-font Shop.ttf --name shop", run_upload, " name ", .path = "fonts/%s" },
	{ "save-font", "NAME FILE", 2, 2, "download an uploaded font",
	  "signctl save-font shop Shop.ttf", run_download, .path = "fonts/%s" },
	{ "remove-font", "NAME...", 1, ANY_COUNT, "remove uploaded fonts",
	  "signctl remove-font shop", run_delete, .path = "fonts/%s" },
};

const struct command_group asset_commands = { "Variables, images and fonts", NAMES_INIT(commands) };
