// SPDX-License-Identifier: MIT
/* Placing the panels on the wall, as a grid or from a list. */
#include <stdlib.h>

#include "layout/layout.h"

enum {
	MAX_PANEL_SIDE = 1024
};

static const char *const corners[] = {
	[CORNER_TOP_LEFT] = "top-left",
	[CORNER_TOP_RIGHT] = "top-right",
	[CORNER_BOTTOM_LEFT] = "bottom-left",
	[CORNER_BOTTOM_RIGHT] = "bottom-right",
};
static const char *const orders[] = { "rows", "columns" };
static const char *const grid_keys[] = { "columns", "rows", "start", "serpentine", "order" };

struct grid {
	int columns, rows; /* of one chain's band */
	enum corner start;
	bool serpentine, by_columns, directional;
};

int layout_read_rotation(struct settings *group)
{
	const int rotate = settings_int(group, "rotate", 0, 270, 0);

	if (rotate % 90 == 0)
		return rotate;
	settings_fail(group, "rotate", "%d is not a quarter turn; use 0, 90, 180 or 270", rotate);
	return 0;
}

static struct panel grid_panel(const struct grid *grid, const struct wall *wall, int index)
{
	const int chain = index / wall->chain_length, position = index % wall->chain_length;
	const int run_length = grid->by_columns ? grid->rows : grid->columns;
	const int run = position / run_length, along = position % run_length;
	const bool back = grid->serpentine && run % 2;
	bool leftwards = grid->start == CORNER_TOP_RIGHT || grid->start == CORNER_BOTTOM_RIGHT;
	bool upwards = grid->start == CORNER_BOTTOM_LEFT || grid->start == CORNER_BOTTOM_RIGHT;
	int column = grid->by_columns ? run : along, row = grid->by_columns ? along : run;

	if (grid->by_columns)
		upwards ^= back;
	else
		leftwards ^= back;
	column = leftwards ? grid->columns - 1 - column : column;
	row = upwards ? grid->rows - 1 - row : row;

	return (struct panel){
		.chain = chain,
		.position = position,
		.x = column * wall->panel_width,
		.y = (chain * grid->rows + row) * wall->panel_height,
		.rotate = grid->directional && !grid->by_columns && !leftwards ? 180 : 0,
	};
}

static bool make_panels(struct settings *output, struct wall *wall, int count)
{
	if (count < 1 || count > LAYOUT_MAX_PANELS) {
		settings_fail(output, "layout", "it has %d panels; an output takes 1 to %d", count,
			      LAYOUT_MAX_PANELS);
		return false;
	}
	wall->count = count;
	wall->panels = settings_alloc(output, count * sizeof(*wall->panels));
	return wall->panels;
}

static bool read_grid(struct settings *output, struct settings *layout,
		      const struct wall_rules *rules, struct wall *wall)
{
	const int rows = settings_int(layout, "rows", 1, LAYOUT_MAX_PANELS, 1);
	const struct grid grid = {
		.columns = settings_int(layout, "columns", 1, LAYOUT_MAX_PANELS, 1),
		.rows = rows / wall->chains,
		.start = settings_choice(layout, "start", NAMES(corners), rules->start),
		.serpentine = settings_bool(layout, "serpentine", rules->serpentine),
		.by_columns = settings_choice(layout, "order", NAMES(orders), 0),
		.directional = rules->directional,
	};

	if (rows % wall->chains) {
		settings_fail(
			layout, "chains",
			"%d chains cannot share rows = %d evenly; change one, or list the panels",
			wall->chains, rows);
		return false;
	}
	if (!make_panels(output, wall, grid.columns * rows))
		return false;
	wall->chain_length = wall->count / wall->chains;
	for (int i = 0; i < wall->count; i++)
		wall->panels[i] = grid_panel(&grid, wall, i);
	return true;
}

/* Panels are kept in the list's order until all are checked, so that mistakes can name them. */
static void read_listed_panel(struct settings *list, int index, int chains, struct wall *wall)
{
	struct settings *item = settings_group(settings_item(list, index), NULL);
	struct panel *panel = &wall->panels[index];

	*panel = (struct panel){
		.chain = settings_int(item, "chain", 0, chains - 1, 0),
		.x = settings_int(item, "x", 0, LAYOUT_MAX_SIDE - 1, 0),
		.y = settings_int(item, "y", 0, LAYOUT_MAX_SIDE - 1, 0),
		.rotate = layout_read_rotation(item),
	};
	for (int i = 0; i < index; i++) {
		const struct rect other = layout_panel_box(wall, &wall->panels[i]);

		panel->position += wall->panels[i].chain == panel->chain;
		if (!rect_is_empty(rect_intersect(other, layout_panel_box(wall, panel))))
			settings_fail(
				item, NULL,
				"it overlaps panels[%d], which covers x %d to %d and y %d to %d; move one",
				i, other.x, other.x + other.width - 1, other.y,
				other.y + other.height - 1);
	}
	wall->chains = MAX(wall->chains, panel->chain + 1);
	wall->chain_length = MAX(wall->chain_length, panel->position + 1);
}

static int compare_panels(const void *left, const void *right)
{
	const struct panel *a = left, *b = right;

	return a->chain != b->chain ? a->chain - b->chain : a->position - b->position;
}

static bool read_list(struct settings *output, struct settings *layout,
		      const struct wall_rules *rules, struct wall *wall)
{
	struct settings *list = settings_list(layout, "panels");
	const int chains = settings_type(layout, "chains") ? wall->chains : rules->max_chains;

	for (size_t i = 0; i < ARRAY_SIZE(grid_keys); i++)
		if (settings_type(layout, grid_keys[i]))
			settings_fail(
				layout, grid_keys[i],
				"it is for a grid, but \"panels\" lists them; remove one of the two");
	if (!make_panels(output, wall, settings_count(list)))
		return false;
	for (int i = 0; i < wall->count; i++)
		read_listed_panel(list, i, chains, wall);
	qsort(wall->panels, wall->count, sizeof(*wall->panels), compare_panels);
	return true;
}

/* A family whose panels come in one size accepts that size, and no other. */
static int read_side(struct settings *size, const char *key, const struct wall_rules *rules,
		     int usual)
{
	const int side = settings_int(size, key, 1, MAX_PANEL_SIDE, usual);

	if (rules->sized || side == usual)
		return side;
	settings_fail(size, key, "these panels are always %d x %d; count them in \"layout\"",
		      rules->panel_width, rules->panel_height);
	return usual;
}

bool layout_read(struct settings *output, const struct wall_rules *rules, struct wall *wall)
{
	const int x = settings_int(output, "x", 0, LAYOUT_MAX_SIDE - 1, 0);
	const int y = settings_int(output, "y", 0, LAYOUT_MAX_SIDE - 1, 0);
	struct settings *size = settings_group(output, "panel");
	struct settings *layout = settings_group(output, "layout");

	*wall = (struct wall){
		.panel_width = read_side(size, "width", rules, rules->panel_width),
		.panel_height = read_side(size, "height", rules, rules->panel_height),
		.chains = settings_int(layout, "chains", 1, rules->max_chains, 1),
	};
	if (!(settings_type(layout, "panels") ? read_list : read_grid)(output, layout, rules, wall))
		return false;

	for (struct panel *panel = wall->panels; panel < wall->panels + wall->count; panel++) {
		panel->x += x;
		panel->y += y;
		wall->box = rect_union(wall->box, layout_panel_box(wall, panel));
	}
	if (rect_contains((struct rect){ 0, 0, LAYOUT_MAX_SIDE, LAYOUT_MAX_SIDE }, wall->box))
		return true;
	settings_fail(output, "layout", "the panels reach to (%d, %d); a side may have %d pixels",
		      wall->box.x + wall->box.width, wall->box.y + wall->box.height,
		      LAYOUT_MAX_SIDE);
	return false;
}
