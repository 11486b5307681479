// SPDX-License-Identifier: MIT
/* "signctl status" and "signctl lighting". */

#include "actions.h"

/* Prints a line about @json's member at @path, if it has one. */
static void warn(json_t *json, const char *path, const char *prefix)
{
	if (json_at(json, path))
		printf("%s%s%s%s\n", print_in_color() ? "\033[33m" : "", prefix,
		       TEXT_AT(json, path), print_in_color() ? "\033[m" : "");
}

static void print_section(json_t *rows, const char *columns)
{
	if (json_array_size(rows))
		putchar('\n');
	print_table(rows, columns);
}

static void print_problems(json_t *status)
{
	json_t *item;
	size_t index;

	json_array_foreach(json_at(status, "outputs"), index, item) {
		char prefix[TEXT_AT_SIZE + 40];

		snprintf(prefix, sizeof(prefix), "output %s: ", TEXT_AT(item, "name"));
		warn(item, "error", prefix);
		warn(item, "last_fault", prefix);
		snprintf(prefix, sizeof(prefix), "output %s did not get: ", TEXT_AT(item, "name"));
		warn(item, "realtime", prefix);
	}
	json_array_foreach(json_at(status, "stream.hints"), index, item)
		warn(item, "", "hint: ");
	warn(status, "store.problem", "store: ");
	warn(status, "mqtt.error", "MQTT: ");
	if (json_is_false(json_at(status, "clock.set")))
		puts("the clock is not set, so schedules wait");
}

static void print_status(json_t *status)
{
	printf("sign      %s, %sx%s, version %s\n", TEXT_AT(status, "name"),
	       TEXT_AT(status, "width"), TEXT_AT(status, "height"), TEXT_AT(status, "version"));
	printf("source    %s\n", TEXT_AT(status, "source"));
	printf("messages  %s\n", TEXT_AT(status, "messages"));
	printf("light     %.0f%%%s\n", 100 * number_at(status, "light"),
	       json_is_true(json_at(status, "power_limited")) ? ", held by the power limit" : "");
	if (number_at(status, "watts"))
		printf("draw      about %s W\n", TEXT_AT(status, "watts"));
	if (json_at(status, "mqtt"))
		printf("mqtt      %s as %s\n",
		       json_is_true(json_at(status, "mqtt.connected")) ? "connected" :
									 "not connected",
		       TEXT_AT(status, "mqtt.id"));
	print_problems(status);

	print_section(json_at(status, "showing"), "zone id priority image text");
	print_section(json_at(status, "outputs"),
		      "name:output driver bus running frames faults expected_hz achieved_hz late");
	print_section(json_at(status, "stream.sources"),
		      "protocol name address state priority fps age kernel_drops:drops "
		      "missing_universes:missing");
}

int run_status(const struct call *call, struct error *err)
{
	json_t *status = client_get(call->client, "status", err);

	if (status && !call_flag(call, "json"))
		print_status(status);
	return print_reply(call, status, NULL, NULL);
}

static void print_lighting(json_t *stream)
{
	printf("%sx%s pixels in rows from the top left, %s, %s channels\n",
	       TEXT_AT(stream, "width"), TEXT_AT(stream, "height"), TEXT_AT(stream, "color_order"),
	       TEXT_AT(stream, "channels"));
	if (!json_array_size(json_at(stream, "inputs")))
		puts("no protocol is on; configure one, such as stream = { ddp = { }; };");
	else if (json_is_true(json_at(stream, "local_only")))
		puts("only this machine may send; stream.listen = \"0.0.0.0\" opens it to the network");
	print_section(
		json_at(stream, "inputs"),
		"title:protocol port universe:first_universe universes channels:channels_each "
		"offset multicast");
}

int run_lighting(const struct call *call, struct error *err)
{
	json_t *stream = client_get(call->client, "stream", err);

	if (stream && !call_flag(call, "json"))
		print_lighting(stream);
	return print_reply(call, stream, NULL, NULL);
}
