// SPDX-License-Identifier: MIT
#include "actions.h"

#include <string.h>

int run_list(const struct call *call, struct error *err)
{
	const char *key = call_flag(call, "zone") ? "zone" : "limit";
	const struct request request = { "GET", call->command->path, .query_key = key,
					 .query_value = call_option(call, key) };

	return print_reply(call, client_json(call->client, &request, err), call->command->path,
			   call->command->detail);
}

int run_delete(const struct call *call, struct error *err)
{
	struct request request = { "DELETE", call->command->path, .query_key = "zone",
				   .query_value = call_option(call, "zone") };

	for (int i = 0; i < MAX(call->count, 1); i++) {
		request.name = call->count ? call->words[i] : NULL;
		if (print_reply(call, client_json(call->client, &request, err), NULL, NULL) < 0)
			return -1;
	}
	return 0;
}

int run_download(const struct call *call, struct error *err)
{
	const struct request request = { "GET", call->command->path,
					 .name = call->count > 1 ? call->words[0] : NULL };

	return client_download(call->client, &request, call->words[call->count - 1], err);
}

int send_quietly(const struct call *call, const char *method, const char *path, const char *name,
		 json_t *json, struct error *err)
{
	const struct request request = { method, path, name, .json = json };

	if (!json)
		return error_set(err, EUSAGE, "the words are not UTF-8");
	return print_reply(call, client_json(call->client, &request, err), NULL, NULL);
}

json_t *upload_asset(const struct call *call, const char *path, struct error *err)
{
	const struct request request = { "PUT", path,
					 .name = call_option(call, "name") ?:
									     basename(call->words[0]),
					 .type = "application/octet-stream" };

	if (strcmp(request.name, "-") == 0) {
		error_set(err, EUSAGE, "standard input has no name; give one with --name");
		return NULL;
	}
	return client_upload(call->client, request, call->words[0], err);
}

json_t *options_of(const struct call *call, enum option_place place)
{
	json_t *object = json_object();
	const struct option *option;

	for (size_t i = 0; (option = option_at(i)); i++)
		if (option->place == place && call_flag(call, option->name))
			json_object_set(object, option->name,
					json_object_get(call->options, option->name));
	return object;
}
