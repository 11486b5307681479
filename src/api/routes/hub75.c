// SPDX-License-Identifier: MIT
/* The HUB75 panels that the driver knows, for the wizard to choose among. */
#include "api/route.h"
#include "scan/hub75/chips.h"
#include "scan/hub75/multiplex.h"
#include "scan/hub75/rows.h"

static json_t *list_names(struct names names)
{
	json_t *list = json_array();

	for (size_t i = 0; i < names.count; i++)
		json_array_append_new(list, json_string(names_at(names, i)));
	return list;
}

static json_t *describe_preset(const struct hub75_preset *preset)
{
	return json_pack("{ss si si ss sb si si}", "name", preset->name, "block", preset->block,
			 "width_parts", preset->width_parts, "order", preset->order, "rot180",
			 preset->rot180, "lanes", preset->lanes, "tile", preset->tile);
}

static int get_hub75(const struct request *request, struct reply *reply, struct error *err)
{
	const struct hub75_preset *preset;
	json_t *presets = json_array();

	for (size_t i = 0; (preset = hub75_preset_at(i)); i++)
		json_array_append_new(presets, describe_preset(preset));
	return reply_json(reply,
			  json_pack("{so so so}", "presets", presets, "chips",
				    list_names(hub75_chip_names()), "row_addresses",
				    list_names(hub75_rows_names())),
			  err);
}

static const struct route routes[] = {
	{ "GET", "hub75", ROLE_VIEW, 0, get_hub75, true },
};

const struct route_table hub75_routes = { routes, ARRAY_SIZE(routes), NULL };
