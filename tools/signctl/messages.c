// SPDX-License-Identifier: MIT
/* The commands for messages. */
#include <stdlib.h>
#include <string.h>

#include "actions.h"
#include "base/text.h"

/* A new object of the fields that the options give, over the JSON in the command's @detail. */
static json_t *fields_of(const struct call *call)
{
	json_t *fields = json_loads(call->command->detail ?: "{}", 0, NULL);
	json_t *schedule = options_of(call, PLACE_SCHEDULE);

	json_object_update_new(fields, options_of(call, PLACE_MESSAGE));
	if (json_object_size(schedule))
		json_object_set(fields, "schedule", schedule);
	json_decref(schedule);
	return fields;
}

/* The same, with the words from number @first on as the text, if there are any. */
static json_t *fields_with_text(const struct call *call, int first, struct error *err)
{
	char *text = call->count > first ? call_text(call, first, err) : NULL;
	json_t *fields = text || call->count <= first ? fields_of(call) : NULL;

	if (text)
		json_object_set_new(fields, "text", json_string(text));
	free(text);
	return fields;
}

static int post(const struct call *call, json_t *fields, struct error *err)
{
	const struct request request = { "POST", "messages", .json = fields };

	return fields ? print_reply(call, client_json(call->client, &request, err), "id", NULL) :
			-1;
}

static int post_line(const struct call *call, const char *line, size_t size, struct error *err)
{
	char *text = text_decode(line, size, NULL, err);
	json_t *fields;

	if (!text)
		return -1;
	if (!text[strspn(text, " \t\n")]) {
		free(text);
		return 0;
	}
	fields = fields_of(call);
	json_object_set_new(fields, "text",
			    json_stringn(text, strlen(text) - (line[size - 1] == '\n')));
	free(text);
	/* With an id each line replaces the last. Without one they would pile up. */
	if (!call_flag(call, "id") && !call_flag(call, "repeat"))
		json_object_set_new(fields, "repeat", json_integer(1));
	return post(call, fields, err);
}

/* A line that fails is reported, and the rest still go. */
static int follow(const struct call *call, struct error *err)
{
	char *line = NULL;
	size_t room = 0;
	int failures = 0;

	if (call->count != 1 || strcmp(call->words[0], "-") != 0)
		return error_set(err, EUSAGE, "--follow reads standard input; give - as the text");
	for (ssize_t size, number = 1; (size = getline(&line, &room, stdin)) > 0; number++) {
		if (post_line(call, line, size, err) < 0) {
			fprintf(stderr, "signctl: input line %zd: %s\n", number, err->text);
			failures++;
		}
		fflush(stdout);
	}
	free(line);
	return failures ? error_set(err, EIO, "%d of the lines were not shown", failures) : 0;
}

static int run_post(const struct call *call, struct error *err)
{
	if (call_flag(call, "follow"))
		return follow(call, err);
	return post(call, fields_with_text(call, 0, err), err);
}

static int run_image(const struct call *call, struct error *err)
{
	json_t *fields = fields_with_text(call, 1, err);
	json_t *image = fields ? upload_asset(call, "images/%s", err) : NULL;

	if (!image) {
		json_decref(fields);
		return -1;
	}
	json_object_set(fields, "image", json_at(image, "name"));
	json_decref(image);
	return post(call, fields, err);
}

/* The sign replaces a schedule as a whole, so the parts that no option names are sent back. */
static int complete_schedule(const struct call *call, json_t *schedule, struct error *err)
{
	const struct request request = { "GET", "messages/%s", .name = call->words[0] };
	json_t *message = client_json(call->client, &request, err);

	if (!message)
		return -1;
	json_object_update_missing(schedule, json_at(message, "schedule"));
	json_decref(message);
	return 0;
}

static int run_edit(const struct call *call, struct error *err)
{
	json_t *fields = fields_with_text(call, 1, err), *schedule = json_at(fields, "schedule");

	if (!fields)
		return -1;
	if (!json_object_size(fields))
		error_set(err, EUSAGE, "give new text or an option; see signctl edit --help");
	else if (!schedule || complete_schedule(call, schedule, err) == 0)
		return send_quietly(call, "PATCH", "messages/%s", call->words[0], fields, err);
	json_decref(fields);
	return -1;
}

static int run_inspect(const struct call *call, struct error *err)
{
	const struct request request = { "GET", "messages/%s", .name = call->words[0] };
	json_t *message = client_json(call->client, &request, err), *value;
	const char *key;
	char name[40];

	json_object_foreach(call_flag(call, "json") ? NULL : message, key, value)
		printf("%-11s %s\n", text_printable(name, sizeof(name), key), TEXT_AT(value, ""));
	return print_reply(call, message, NULL, NULL);
}

static int run_order(const struct call *call, struct error *err)
{
	json_t *order = json_array();

	for (int i = 0; i < call->count; i++)
		json_array_append_new(order, json_string(call->words[i]) ?: json_null());
	return send_quietly(call, "PATCH", "messages", NULL, json_pack("{s:o}", "order", order),
			    err);
}

static int run_preview(const struct call *call, struct error *err)
{
	const struct request request = { "POST", "preview.png", .query_key = "at",
					 .query_value = call_option(call, "at"),
					 .json = fields_with_text(call, 1, err) };

	return request.json ? client_download(call->client, &request, call->words[0], err) : -1;
}

#define FIELDS " MESSAGE SCHEDULE "

static const struct command commands[] = {
	{ "scroll", "TEXT...", 1, ANY_COUNT, "scroll text across the sign; - reads standard input",
	  "signctl scroll Hello, world --color red --speed 40\n"
	  "tail -f log | signctl scroll --follow -",
	  run_post, FIELDS "follow ", .detail = "{\"effect\": \"scroll\"}" },
	{ "show", "TEXT...", 1, ANY_COUNT, "show text standing still",
	  "signctl show Open --days mon-fri --times 9:00-17:30\n"
	  "signctl show '{{time}}' --template --id clock",
	  run_post, FIELDS "follow ", .detail = "{\"effect\": \"static\"}" },
	{ "alert", "TEXT...", 1, ANY_COUNT, "interrupt everything with text",
	  "signctl alert Fire drill --repeat 3", run_post, FIELDS "follow ",
	  .detail = "{\"priority\": \"alert\"}" },
	{ "image", "FILE [TEXT...]", 1, ANY_COUNT, "upload a picture and show it",
	  "signctl image logo.png --ttl 2h\nsignctl image sun.gif Sunny all day", run_image,
	  .options = FIELDS "name " },
	{ "list", "", 0, 0, "list the messages in playing order", "signctl list --zone main",
	  run_list, " zone ", "messages",
	  "id zone status.state:state status.expires_in:expires_in image text" },
	{ "inspect", "ID", 1, 1, "print every field of a message", "signctl inspect clock",
	  .run = run_inspect },
	{ "edit", "ID [TEXT...]", 1, ANY_COUNT,
	  "change a message; an empty value restores a default",
	  "signctl edit clock --color lime --ttl ''", run_edit, .options = FIELDS },
	{ "enable", "ID", 1, 1, "show a disabled message again", "signctl enable clock", run_edit,
	  .detail = "{\"enabled\": true}" },
	{ "disable", "ID", 1, 1, "keep a message without showing it", "signctl disable clock",
	  run_edit, .detail = "{\"enabled\": false}" },
	{ "order", "ID ID...", 2, ANY_COUNT, "put messages in this order",
	  "signctl order clock news", .run = run_order },
	{ "remove", "ID...", 1, ANY_COUNT, "remove messages", "signctl remove clock", run_delete,
	  .path = "messages/%s" },
	{ "clear", "", 0, 0, "remove all messages", "signctl clear", run_delete, " zone ",
	  .path = "messages" },
	{ "dismiss", "", 0, 0, "end every alert", "signctl dismiss", run_delete, .path = "alerts" },
	{ "preview", "FILE.png TEXT...", 2, ANY_COUNT, "draw a message without posting it",
	  "signctl preview sale.png Half price --color yellow", run_preview,
	  .options = FIELDS "at " },
	{ "history", "", 0, 0, "list what was shown, and who posted it",
	  "signctl history --limit 20", run_list, " limit ", "history",
	  "time event id by image text" },
};

const struct command_group message_commands = { "Messages", NAMES_INIT(commands) };
