// SPDX-License-Identifier: MIT
/* Each output: where its panels are, what they show, its signals, and trials of its settings. */
#include <stdlib.h>
#include <string.h>

#include "api/parts.h"
#include "display/display.h"
#include "layout/layout.h"

enum {
	MAX_TRIAL_BYTES = 64 << 10
};

static struct output *find_output(const struct request *request, struct error *err)
{
	const struct display_config *config = display_config(request->sign->display);
	const struct names names = { config->outputs, config->output_count,
				     sizeof(*config->outputs) };
	const int index = names_find(names, request->name);
	char hint[200];

	if (index >= 0)
		return display_output(request->sign->display, index);
	error_set(err, ENOENT, "no output \"%.60s\"; %s", request->name,
		  names_hint(names, request->name, hint, sizeof(hint)));
	return NULL;
}

static json_t *describe_wall(const struct wall *wall)
{
	json_t *panels = json_array();

	for (int i = 0; i < wall->count; i++) {
		const struct panel *panel = &wall->panels[i];
		const struct rect box = layout_panel_box(wall, panel);

		json_array_append_new(panels,
				      json_pack("{si si si si si si si}", "chain", panel->chain,
						"position", panel->position, "x", box.x, "y", box.y,
						"width", box.width, "height", box.height, "rotate",
						panel->rotate));
	}
	return json_pack("{si si si si si s{si si} so}", "x", wall->box.x, "y", wall->box.y,
			 "width", wall->box.width, "height", wall->box.height, "chains",
			 wall->chains, "panel", "width", wall->panel_width, "height",
			 wall->panel_height, "panels", panels);
}

static json_t *describe_output(struct output *output)
{
	const struct output_config *config = output_config(output);
	struct output_status status;
	json_t *json;

	output_status(output, &status);
	/* clang-format off */
	json = json_pack("{ss ss sb sb si sb si sb so?}",
		"name", config->name,
		"driver", config->backend->name,
		"simulated", status.simulated,
		"on_trial", config->on_trial,
		"levels", config->panels.traits.shades.levels,
		"color", config->panels.traits.shades.color,
		"max_chains", config->backend->rules.max_chains,
		"directional", config->backend->rules.directional,
		"wired", status.simulated ? describe_wall(&config->wired.wall) : NULL);
	/* clang-format on */
	json_object_update_new(json, describe_wall(&config->panels.wall));
	return json;
}

static int get_outputs(const struct request *request, struct reply *reply, struct error *err)
{
	const struct display_config *config = display_config(request->sign->display);
	json_t *outputs = json_array();
	struct output *output;

	for (int i = 0; (output = display_output(request->sign->display, i)); i++)
		json_array_append_new(outputs, describe_output(output));
	return reply_json(reply,
			  json_pack("{si si si sb so}", "width", config->surface.width, "height",
				    config->surface.height, "rotate", config->view.rotate, "mirror",
				    config->view.mirror, "outputs", outputs),
			  err);
}

static int get_output(const struct request *request, struct reply *reply, struct error *err)
{
	struct output *output = find_output(request, err);

	return output ? reply_json(reply, describe_output(output), err) : -1;
}

static int get_panels(const struct request *request, struct reply *reply, struct error *err)
{
	struct output *output = find_output(request, err);
	struct image picture;
	int result;

	if (!output)
		return -1;
	display_sync(request->sign->display);
	if (output_picture(output, &picture, err) < 0)
		return -1;
	result = reply_png(reply, &picture, err);
	image_finish(&picture);
	return result;
}

static int get_trace(const struct request *request, struct reply *reply, struct error *err)
{
	struct display *display = request->sign->display;
	struct output *output = find_output(request, err);
	struct display_status status;
	struct image canvas;
	int result = -1;
	FILE *out;

	if (!output)
		return -1;
	display_sync(display);
	display_status(display, &status);
	if (display_snapshot(display, &canvas, err) < 0)
		return -1;
	reply->filename = "trace.vcd";
	out = reply_open(reply, "text/plain; charset=utf-8", err);
	if (out) {
		result = output_trace(output, &canvas, status.brightness, out, err);
		result |= reply_close(out, err);
	}
	image_finish(&canvas);
	return result;
}

static int read_address(const struct request *request, struct error *err)
{
	static const char *const keys[] = { "address" };
	json_t *fields = request_only_fields(request, NAMES(keys), err);
	const json_t *value = json_object_get(fields, "address");
	const char *text = json_string_value(value);
	double address = json_is_number(value) ? json_number_value(value) : -1;
	char *end;

	if (!fields)
		return -1;
	if (text) {
		address = strtod(text, &end);
		if (end == text || *end)
			address = -1;
	}
	json_decref(fields);
	if (!(address >= 0 && address <= UINT16_MAX) || address != (int)address)
		return error_set(err, EINVAL,
				 "address: give a board's address, a small whole number");
	return address;
}

static int post_address(const struct request *request, struct reply *reply, struct error *err)
{
	struct output *output = find_output(request, err);
	const int address = output ? read_address(request, err) : -1;

	return address < 0 ? -1 : output_set_address(output, address, err);
}

static int put_trial(const struct request *request, struct reply *reply, struct error *err)
{
	struct api *api = request->api;
	char *text = request_text(request, err);
	const int result = text ? api->trial(api->context, request->name, text, err) : -1;

	free(text);
	return result;
}

static int delete_trial(const struct request *request, struct reply *reply, struct error *err)
{
	return request->api->trial(request->api->context, request->name, NULL, err);
}

static const struct route routes[] = {
	{ "GET", "outputs", ROLE_VIEW, 0, get_outputs, false },
	{ "GET", "outputs/{name}", ROLE_VIEW, 0, get_output, false },
	{ "GET", "outputs/{name}/panels.png", ROLE_VIEW, 0, get_panels, false },
	{ "GET", "outputs/{name}/trace.vcd", ROLE_VIEW, 0, get_trace, false },
	{ "POST", "outputs/{name}/address", ROLE_ADMIN, BODY_SMALL, post_address, false },
	{ "PUT", "outputs/{name}/trial", ROLE_ADMIN, MAX_TRIAL_BYTES, put_trial, true },
	{ "DELETE", "outputs/{name}/trial", ROLE_ADMIN, 0, delete_trial, true },
};

const struct route_table output_routes = { routes, ARRAY_SIZE(routes), NULL };
