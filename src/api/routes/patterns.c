// SPDX-License-Identifier: MIT
/* Test patterns. One is held like any picture, until DELETE frame. */
#include "api/route.h"
#include "display/pattern.h"

static const struct pattern *pattern_at(size_t index)
{
	return (const struct pattern *)patterns.rows + index;
}

static json_t *describe(const struct pattern *pattern)
{
	return json_pack("{s:s, s:s}", "name", pattern->name, "description", pattern->description);
}

static int list_patterns(const struct request *request, struct reply *reply, struct error *err)
{
	json_t *list = json_array();

	for (size_t i = 0; i < patterns.count; i++)
		json_array_append_new(list, describe(pattern_at(i)));
	return reply_json(reply, json_pack("{s:o}", "patterns", list), err);
}

/* Returns the index of the pattern that the body names. */
static int read_pattern(const struct request *request, struct error *err)
{
	json_t *fields = request_fields(request, "name", err);
	json_error_t problem;
	const char *name;
	char hint[200];
	int index = -1;

	if (!fields)
		return -1;
	if (json_unpack_ex(fields, &problem, JSON_STRICT, "{s:s}", "name", &name) < 0)
		error_set(err, EINVAL, "send only \"name\", a string: %s", problem.text);
	else if (names_find(patterns, name) < 0)
		error_set(err, EINVAL, "name: unknown pattern \"%.40s\"; %s", name,
			  names_hint(patterns, name, hint, sizeof(hint)));
	else
		index = names_find(patterns, name);
	json_decref(fields);
	return index;
}

static int put_pattern(const struct request *request, struct reply *reply, struct error *err)
{
	const struct display_config *config = display_config(request->sign->display);
	const int index = read_pattern(request, err);
	struct image canvas;
	int result;

	if (index < 0 ||
	    image_init(&canvas, config->surface.width, config->surface.height, err) < 0)
		return -1;
	pattern_at(index)->draw(pattern_at(index), config, &canvas);
	result = display_hold(request->sign->display, &canvas, err);
	image_finish(&canvas);
	return result < 0 ? -1 : reply_json(reply, describe(pattern_at(index)), err);
}

static const struct route routes[] = {
	{ "GET", "patterns", ROLE_VIEW, 0, list_patterns, true },
	{ "PUT", "pattern", ROLE_POST, BODY_TEXT, put_pattern, false },
};

const struct route_table pattern_routes = { routes, ARRAY_SIZE(routes), NULL };
