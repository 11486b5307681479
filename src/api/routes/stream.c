// SPDX-License-Identifier: MIT
/* What the API tells of pixel streams, and what lighting software needs to know. */
#include <math.h>
#include <string.h>

#include "api/route.h"
#include "base/clock.h"
#include "base/text.h"
#include "stream/status.h"
#include "stream/stream.h"

static void set_count(json_t *object, const char *key, uint64_t count)
{
	json_object_set_new(object, key, json_integer(count));
}

/* Also keeps a running total in @totals. */
static void add_count(json_t *object, json_t *totals, const char *key, uint64_t count)
{
	set_count(object, key, count);
	set_count(totals, key, json_integer_value(json_object_get(totals, key)) + count);
}

static json_t *input_json(const struct input_config *config, const struct input_status *input,
			  json_t *totals)
{
	json_t *json =
		json_pack("{ss si si si sI sI}", "protocol", config->protocol->name, "port",
			  config->port, "buffer_bytes", input->buffer_size, "multicast_groups",
			  input->groups, "queries_answered", (json_int_t)input->replies,
			  "queries_throttled", (json_int_t)input->throttled);

	add_count(json, totals, "packets", input->packets);
	add_count(json, totals, "rejected", input->rejected);
	add_count(json, totals, "ignored", input->ignored);
	add_count(json, totals, "kernel_drops", input->kernel_drops);
	return json;
}

static void add_coverage(json_t *json, const struct source_status *source)
{
	const bool by_universe = source->input->universes;
	json_t *missing = json_array();

	for (int i = 0; i < MIN(source->missing_count, STREAM_MAX_MISSING); i++)
		json_array_append_new(missing, json_integer(source->missing[i]));
	json_object_set_new(json, "missing_universes", missing);
	set_count(json, "missing_count", source->missing_count);
	set_count(json, "packet_channels", source->packet_size);
	if (by_universe)
		set_count(json, "expected_channels", source->input->channels);
	if (source->first <= source->last) {
		set_count(json, by_universe ? "first_universe" : "first_offset", source->first);
		set_count(json, by_universe ? "last_universe" : "last_offset", source->last);
	}
}

static json_t *source_json(const struct source_status *source, const struct input_status *input)
{
	json_t *json = json_pack(
		"{ss ss ss ss si sb sf sf ss?}", "protocol", source->input->protocol->name, "name",
		source->name, "address", source->address.text, "state", source->state, "priority",
		source->priority, "synchronized", source->synchronized, "fps",
		round(source->fps * 10) / 10, "age", round(source->age_s * 1e3) / 1e3, "hint",
		source->hint[0] ? source->hint : NULL);

	set_count(json, "packets", source->packets);
	set_count(json, "frames", source->frames);
	set_count(json, "incomplete", source->incomplete);
	set_count(json, "late", source->late);
	set_count(json, "kernel_drops", input->kernel_drops);
	add_coverage(json, source);
	return json;
}

static void add_status(const struct sign *sign, json_t *reply)
{
	const struct stream_config *config = stream_config(sign->stream);
	json_t *inputs = json_array(), *sources = json_array(), *hints = json_array(), *json;
	struct stream_status status;

	stream_status(sign->stream, &status);
	json = json_pack("{sb sI si si si si}", "live", status.live, "frames",
			 (json_int_t)status.frames, "packets", 0, "rejected", 0, "ignored", 0,
			 "kernel_drops", 0);
	for (int i = 0; i < status.source_count; i++) {
		const struct source_status *source = &status.sources[i];

		json_array_append_new(
			sources,
			source_json(source, &status.inputs[source->input - config->inputs]));
		if (source->hint[0])
			json_array_append_new(hints,
					      json_sprintf("%s from %s: %s",
							   source->input->protocol->title,
							   source->address.text, source->hint));
	}
	for (int i = 0; i < config->input_count; i++) {
		const struct input_config *input = &config->inputs[i];

		json_array_append_new(inputs, input_json(input, &status.inputs[i], json));
		if (status.inputs[i].hint[0])
			json_array_append_new(hints, json_sprintf("%s: %s", input->protocol->title,
								  status.inputs[i].hint));
	}
	json_object_set_new(json, "inputs", inputs);
	json_object_set_new(json, "sources", sources);
	json_object_set_new(json, "hints", hints);
	json_object_set_new(reply, "stream", json);
}

static json_t *settings_json(const struct stream_config *config, const struct input_config *input)
{
	const struct protocol *protocol = input->protocol;
	json_t *json =
		json_pack("{ss ss si sf sb}", "protocol", protocol->name, "title", protocol->title,
			  "port", input->port, "timeout", (double)input->timeout_ns / NS_PER_S,
			  "multicast", protocol->group && address_is_wildcard(&config->listen));

	if (input->universes) {
		set_count(json, "universe", input->universe);
		set_count(json, "universes", input->universes);
		set_count(json, "channels", input->channels);
	} else {
		set_count(json, "offset", input->offset);
	}
	return json;
}

static int get_stream(const struct request *request, struct reply *reply, struct error *err)
{
	const struct stream_config *config = stream_config(request->sign->stream);
	const struct rect area = config->area;
	json_t *inputs = json_array();

	for (int i = 0; i < config->input_count; i++)
		json_array_append_new(inputs, settings_json(config, &config->inputs[i]));
	return reply_json(reply,
			  json_pack("{ss sb ss? si si si si si ss so}", "listen",
				    address_format(&config->listen).text, "local_only",
				    address_is_loopback(&config->listen), "zone", config->zone, "x",
				    area.x, "y", area.y, "width", area.width, "height", area.height,
				    "channels", stream_channels(config), "color_order",
				    config->color_order, "inputs", inputs),
			  err);
}

static int delete_stream(const struct request *request, struct reply *reply, struct error *err)
{
	stream_release(request->sign->stream);
	return 0;
}

static void write_xml_text(FILE *file, const char *text)
{
	char printable[256];

	for (text = text_printable(printable, sizeof(printable), text); *text; text++) {
		if (strchr("&<>\"'", *text))
			fprintf(file, "&#%d;", *text);
		else
			fputc(*text, file);
	}
}

/* With one string for each row, old and new versions of xLights agree that nothing zig-zags. */
static int get_xmodel(const struct request *request, struct reply *reply, struct error *err)
{
	const struct stream_config *config = stream_config(request->sign->stream);
	FILE *file = reply_open(reply, "application/xml", err);

	if (!file)
		return -1;
	reply->filename = "ledsign.xmodel";
	fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<matrixmodel name=\"", file);
	write_xml_text(file, request->sign->name);
	fprintf(file,
		"\" DisplayAs=\"Horiz Matrix\"\n"
		"  parm1=\"%d\" parm2=\"%d\" parm3=\"1\" StringType=\"%s Nodes\"\n"
		"  StartSide=\"T\" Dir=\"L\" NoZig=\"true\" AlternateNodes=\"false\"\n"
		"  PixelSize=\"2\" Transparency=\"0\" ModelBrightness=\"0\" Antialias=\"1\"\n"
		"  StrandNames=\"\" NodeNames=\"\"/>\n",
		config->area.height, config->area.width, config->color_order);
	return reply_close(file, err);
}

static const struct route routes[] = {
	{ "GET", "stream", ROLE_VIEW, .handle = get_stream },
	{ "DELETE", "stream", ROLE_POST, .handle = delete_stream },
	{ "GET", "xlights.xmodel", ROLE_VIEW, .handle = get_xmodel },
};

const struct route_table stream_routes = { routes, ARRAY_SIZE(routes), add_status };
