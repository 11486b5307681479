// SPDX-License-Identifier: MIT
/* The commands for the sign as an appliance. */
#include <stdlib.h>
#include <string.h>

#include "actions.h"

static int run_restore(const struct call *call, struct error *err)
{
	const struct request request = { "PUT", "backup", .type = "application/vnd.sqlite3" };

	return print_reply(call, client_upload(call->client, request, call->words[0], err), "",
			   NULL);
}

static int run_add_token(const struct call *call, struct error *err)
{
	const struct request request = { "POST", "tokens",
					 .json = json_pack("{s:s, s:s}", "name", call->words[0],
							   "role", call->words[1]) };

	return print_reply(call, client_json(call->client, &request, err), "token", NULL);
}

/* Prints the lines that are whole, and keeps the rest. */
static bool print_lines(void *context, const char *data, size_t size)
{
	struct bytes *rest = context;
	char *text = realloc(rest->data, rest->size + size + 1), *end;

	if (!text)
		return false;
	memcpy(text + rest->size, data, size);
	*rest = (struct bytes){ text, rest->size + size };
	end = memrchr(text, '\n', rest->size);
	if (end) {
		*end++ = '\0';
		print_text(text);
		rest->size -= end - text;
		memmove(text, end, rest->size);
	}
	return fflush(stdout) == 0;
}

static int run_events(const struct call *call, struct error *err)
{
	struct bytes rest = { 0 }, reply;
	const struct request request = { "GET", "events", .receive = print_lines,
					 .context = &rest };
	const int result = client_send(call->client, &request, &reply, err);

	free(reply.data);
	free(rest.data);
	return result;
}

static int run_api(const struct call *call, struct error *err)
{
	static const char *const methods[] = { "GET", "POST", "PUT", "PATCH", "DELETE" };
	const int method = names_find(NAMES(methods), call->words[0]);
	struct bytes body = { 0 }, reply = { 0 };
	struct request request = { .path = call->words[1], .body = call->count > 2 ? &body : NULL };
	int result;

	if (method < 0)
		return error_set(err, EUSAGE, "the method is GET, POST, PUT, PATCH or DELETE");
	if (request.body && file_read(call->words[2], &body, err) < 0)
		return -1;
	request.method = methods[method];
	result = client_send(call->client, &request, &reply, err);
	if (result == 0 && memchr(reply.data, '\0', reply.size))
		result = file_write("-", &reply, err);
	else if (result == 0)
		print_text(reply.data);
	free(reply.data);
	free(body.data);
	return result;
}

static const struct command commands[] = {
	{ "status", "", 0, 0, "print what the sign shows, and its health",
	  "signctl status\nsignctl status --json", .run = run_status },
	{ "discover", "", 0, 0, "find the signs on the local network",
	  "signctl discover --timeout 5s", run_discover, .options = " timeout " },
	{ "events", "", 0, 0, "print each change as it happens", "signctl events",
	  .run = run_events },
	{ "lighting", "", 0, 0, "print the settings for lighting software", "signctl lighting",
	  .run = run_lighting },
	{ "xmodel", "FILE", 1, 1, "save a model of the sign for xLights",
	  "signctl xmodel sign.xmodel", run_download, .path = "xlights.xmodel" },
	{ "backup", "FILE", 1, 1, "save messages, images, fonts, variables and settings",
	  "signctl backup shop.ledsign", run_download, .path = "backup" },
	{ "restore", "FILE", 1, 1, "replace all of that with a backup",
	  "signctl restore shop.ledsign", .run = run_restore },
	{ "tokens", "", 0, 0, "list the access tokens", "signctl tokens", run_list, NULL, "tokens",
	  "name role created" },
	{ "add-token", "NAME view|post|admin", 2, 2, "make a token, and print it this once",
	  "signctl add-token till post", .run = run_add_token },
	{ "remove-token", "NAME...", 1, ANY_COUNT, "revoke tokens", "signctl remove-token till",
	  run_delete, .path = "tokens/%s" },
	{ "api", "METHOD PATH [FILE]", 2, 3, "call any route, with a file as the body",
	  "signctl api GET /metrics\nsignctl api POST messages spans.json", .run = run_api },
};

const struct command_group sign_commands = { "The sign", NAMES_INIT(commands) };
