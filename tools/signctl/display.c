// SPDX-License-Identifier: MIT
/* The commands for the display as a whole, and for its panels. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "actions.h"

static int print_setting(const struct call *call, struct error *err)
{
	json_t *display = client_get(call->client, "display", err);

	if (json_is_boolean(json_at(display, call->command->name)) && !call_flag(call, "json"))
		json_object_set_new(
			display, "power",
			json_string(json_is_true(json_at(display, "power")) ? "on" : "off"));
	return print_reply(call, display, call->command->name, NULL);
}

static int patch_display(const struct call *call, const char *key, json_t *value, struct error *err)
{
	return send_quietly(call, "PATCH", "display", NULL, json_pack("{s:o}", key, value), err);
}

static json_t *read_percent(char *word, struct error *err)
{
	double percent;

	if (*word && word[strlen(word) - 1] == '%')
		word[strlen(word) - 1] = '\0';
	return call_number(word, "brightness", 0, 100, &percent, err) < 0 ? NULL :
									    json_string(word);
}

static int run_brightness(const struct call *call, struct error *err)
{
	json_t *percent;

	if (!call->count)
		return print_setting(call, err);
	percent = read_percent(call->words[0], err);
	return percent ? patch_display(call, "brightness", percent, err) : -1;
}

static int run_power(const struct call *call, struct error *err)
{
	static const char *const states[] = { "off", "on" };
	const int on = call->count ? names_find(NAMES(states), call->words[0]) : 0;

	if (on < 0)
		return error_set(err, EUSAGE, "usage: signctl power [on|off]");
	return call->count ? patch_display(call, "power", json_boolean(on), err) :
			     print_setting(call, err);
}

static int add_dimming(const struct call *call, json_t *rule, struct error *err)
{
	const bool off = strcasecmp(call->words[0], "off") == 0;
	json_t *display, *rules;

	if (!json_object_size(rule))
		return error_set(err, EUSAGE, "say when, such as with --times 22:00-06:00");
	if (json_object_set_new(rule, off ? "power" : "brightness",
				off ? json_false() : read_percent(call->words[0], err)) < 0)
		return -1;
	display = client_get(call->client, "display", err);
	if (!display)
		return -1;
	rules = json_incref(json_at(display, "schedule")) ?: json_array();
	json_decref(display);
	json_array_append(rules, rule);
	return patch_display(call, "schedule", rules, err);
}

static int run_dim(const struct call *call, struct error *err)
{
	json_t *rule;
	int result;

	if (!call->count)
		return print_reply(call, client_get(call->client, "display", err), "schedule",
				   "from until days times brightness power");
	if (strcasecmp(call->words[0], "never") == 0)
		return patch_display(call, "schedule", json_array(), err);
	rule = options_of(call, PLACE_SCHEDULE);
	result = add_dimming(call, rule, err);
	json_decref(rule);
	return result;
}

static int run_screenshot(const struct call *call, struct error *err)
{
	const char *output = call_option(call, "output");
	const struct request request = { "GET", output ? "outputs/%s/panels.png" : "frame.png",
					 .name = output };

	return client_download(call->client, &request, call->words[0], err);
}

static int run_hold(const struct call *call, struct error *err)
{
	const struct request request = { "PUT", "frame", .type = "application/octet-stream" };

	return print_reply(call, client_upload(call->client, request, call->words[0], err), NULL,
			   NULL);
}

static int send_delete(const struct call *call, const char *path, const char *name,
		       struct error *err)
{
	const struct request request = { "DELETE", path, .name = name };
	json_t *reply = client_json(call->client, &request, err);

	json_decref(reply);
	return reply ? 0 : -1;
}

static int run_release(const struct call *call, struct error *err)
{
	return send_delete(call, "frame", NULL, err) < 0 ? -1 :
							   send_delete(call, "stream", NULL, err);
}

static int run_test(const struct call *call, struct error *err)
{
	struct request request = { "PUT", .path = "pattern" };
	json_t *reply, *pattern;
	size_t index;

	if (call->count && strcasecmp(call->words[0], "off") == 0)
		return send_delete(call, "frame", NULL, err);
	if (call->count) {
		request.json = json_pack("{s:s}", "name", call->words[0]);
		return print_reply(call, client_json(call->client, &request, err), "description",
				   NULL);
	}
	reply = client_get(call->client, "patterns", err);
	json_array_foreach(call_flag(call, "json") ? NULL : json_at(reply, "patterns"), index,
			   pattern)
		printf("%-9s %s\n", TEXT_AT(pattern, "name"), TEXT_AT(pattern, "description"));
	return print_reply(call, reply, NULL, NULL);
}

static int run_try(const struct call *call, struct error *err)
{
	const struct request request = { "PUT", "outputs/%s/trial", call->words[0],
					 .type = "text/plain" };

	if (call->count == 1)
		return send_delete(call, request.path, request.name, err);
	return print_reply(call, client_upload(call->client, request, call->words[1], err), NULL,
			   NULL);
}

/* The name of the only 10LOL output, as a new string. */
static json_t *find_boards(const struct call *call, struct error *err)
{
	json_t *reply = client_get(call->client, "outputs", err), *output, *name = NULL;
	size_t index, count = 0;

	json_array_foreach(json_at(reply, "outputs"), index, output)
		if (strcmp(TEXT_AT(output, "driver"), "10lol") == 0 && !count++)
			name = json_incref(json_at(output, "name"));
	if (reply && (count != 1 || !name)) {
		error_set(err, EUSAGE, "the sign has %zu 10LOL outputs; name one with --output",
			  count);
		json_decref(name);
		name = NULL;
	}
	json_decref(reply);
	return name;
}

static int run_set_address(const struct call *call, struct error *err)
{
	json_t *output;
	double address;
	int result;

	if (call_number(call->words[0], "address", 0, 254, &address, err) < 0)
		return -1;
	if (address != (int)address)
		return error_set(err, EUSAGE, "address: %g is not a whole number", address);
	output = json_incref(json_at(call->options, "output")) ?: find_boards(call, err);
	if (!output)
		return -1;
	result = send_quietly(call, "POST", "outputs/%s/address", json_string_value(output),
			      json_pack("{s:i}", "address", (int)address), err);
	json_decref(output);
	return result;
}

static const struct command commands[] = {
	{ "brightness", "[N]", 0, 1, "set the brightness in percent, or print it",
	  "signctl brightness 40", .run = run_brightness },
	{ "power", "[on|off]", 0, 1, "switch the display on or off, or print which it is",
	  "signctl power off", .run = run_power },
	{ "dim", "[N|off|never]", 0, 1, "dim or switch off by the clock, or list those rules",
	  "signctl dim off --times 01:00-06:00\nsignctl dim 20 --times 20:00-07:00\nsignctl dim never",
	  run_dim, .options = " SCHEDULE " },
	{ "screenshot", "FILE.png", 1, 1, "save the canvas, or what a simulated output's LEDs show",
	  "signctl screenshot sign.png\nsignctl screenshot --output main panels.png",
	  run_screenshot, .options = " output " },
	{ "watch", "", 0, 0, "draw the live sign in the terminal, until Ctrl-C", "signctl watch",
	  run_watch, .options = " fps " },
	{ "hold", "FILE", 1, 1, "hold a picture over the messages", "signctl hold closed.png",
	  .run = run_hold },
	{ "stream", "", 0, 0, "play raw RGB frames from standard input; --fps 0 does not pace them",
	  "ffmpeg -i film.mp4 -s 64x32 -r 30 -pix_fmt rgb24 -f rawvideo - | signctl stream",
	  run_stream, .options = " fps " },
	{ "release", "", 0, 0, "end a held picture, test pattern or stream", "signctl release",
	  .run = run_release },
	{ "test", "[PATTERN|off]", 0, 1, "show a test pattern, or list them",
	  "signctl test panels\nsignctl test off", .run = run_test },
	{ "zones", "", 0, 0, "list the zones", "signctl zones", run_list, NULL, "zones",
	  "name x y width height" },
	{ "outputs", "", 0, 0, "list the outputs", "signctl outputs", run_list, NULL, "outputs",
	  "name driver x y width height chains simulated on_trial" },
	{ "trace", "OUTPUT FILE.vcd", 2, 2, "save an output's signals for the current frame",
	  "signctl trace main main.vcd", run_download, .path = "outputs/%s/trace.vcd" },
	{ "try", "OUTPUT [FILE]", 1, 2, "lay settings over an output's own; with no file, end that",
	  "echo 'layout = { columns = 2; };' | signctl try main -\nsignctl try main",
	  .run = run_try },
	{ "set-address", "N", 1, 1, "give an address to the 10LOL board whose SDA pin is held low",
	  "signctl set-address 3", run_set_address, .options = " output " },
};

const struct command_group display_commands = { "Display and panels", NAMES_INIT(commands) };
