// SPDX-License-Identifier: MIT
/* The wiring diagram. It is not to scale: each edge of a panel gets a line of the grid. */
#include <string.h>

#include "layout/layout.h"

enum {
	CELL_WIDTH = 10,
	CELL_HEIGHT = 3,
	MAX_CELLS_ACROSS = 32
};

/* For each pixel along one side of the wall, how many panel edges come before it. */
struct axis {
	short cell[LAYOUT_MAX_SIDE + 2];
};

static void count_edges(const struct wall *wall, struct axis *across, struct axis *down)
{
	for (int i = 0; i < wall->count; i++) {
		const struct rect box = layout_panel_box(wall, &wall->panels[i]);

		across->cell[box.x + 1] = across->cell[box.x + box.width + 1] = 1;
		down->cell[box.y + 1] = down->cell[box.y + box.height + 1] = 1;
	}
	for (int i = 1; i <= LAYOUT_MAX_SIDE + 1; i++) {
		across->cell[i] += across->cell[i - 1];
		down->cell[i] += down->cell[i - 1];
	}
}

static void write_label(const struct wall *wall, const struct wall_rules *rules,
			const struct panel *panel, int line, char label[CELL_WIDTH * 4])
{
	static const char *const tops[] = { "^", ">", "v", "<" };
	static const char *const flows[] = { "<---", "up", "--->", "down" };
	const size_t size = CELL_WIDTH * 4;

	if (line == 1 && wall->chains > 1)
		snprintf(label, size, "%d:%d %s", panel->chain, panel->position + 1,
			 tops[panel->rotate / 90]);
	else if (line == 1)
		snprintf(label, size, "%d %s", panel->position + 1, tops[panel->rotate / 90]);
	else if (line == 2)
		snprintf(label, size, "%s%s", rules->directional ? flows[panel->rotate / 90] : "",
			 panel->position    ? "" :
			 rules->directional ? " IN" :
					      "IN");
	else
		label[0] = '\0';
}

/* Draws one line of a box from column @left to column @right. Corners win over sides. */
static void draw_box_line(char *text, int left, int right, bool edge, const char *label)
{
	for (int x = left; x <= right; x++) {
		const bool side = x == left || x == right;

		if (text[x] != '+' && (edge || side))
			text[x] = !edge ? '|' : side ? '+' : '-';
	}
	for (int i = 0; !edge && label[i]; i++)
		text[(left + right + 1 - strlen(label)) / 2 + i] = label[i];
}

static void print_grid(const struct wall *wall, const struct wall_rules *rules,
		       const struct axis *across, const struct axis *down, FILE *out)
{
	for (int y = 0; y <= down->cell[wall->box.y + wall->box.height] * CELL_HEIGHT; y++) {
		char text[MAX_CELLS_ACROSS * CELL_WIDTH + 1], label[CELL_WIDTH * 4];
		int length = 0;

		memset(text, ' ', sizeof(text));
		for (const struct panel *p = wall->panels; p < wall->panels + wall->count; p++) {
			const struct rect box = layout_panel_box(wall, p);
			const int top = down->cell[box.y] * CELL_HEIGHT;
			const int bottom = down->cell[box.y + box.height] * CELL_HEIGHT;
			const int right = across->cell[box.x + box.width] * CELL_WIDTH;

			if (y < top || y > bottom)
				continue;
			write_label(wall, rules, p, y - top, label);
			draw_box_line(text, across->cell[box.x] * CELL_WIDTH, right,
				      y == top || y == bottom, label);
			length = MAX(length, right + 1);
		}
		fprintf(out, "  %.*s\n", length, text);
	}
	fprintf(out, "  From the front: %s from the controller (IN), where its top points%s\n",
		wall->chains > 1 ? "chain:number" : "number",
		rules->directional ? ", data flow" : "");
}

void layout_print(const struct wall *wall, const struct wall_rules *rules, FILE *out)
{
	struct axis across = { 0 }, down = { 0 };

	count_edges(wall, &across, &down);
	if (across.cell[wall->box.x + wall->box.width] <= MAX_CELLS_ACROSS) {
		print_grid(wall, rules, &across, &down, out);
		return;
	}
	for (const struct panel *p = wall->panels; p < wall->panels + wall->count; p++)
		fprintf(out, "  chain %d, panel %d: at (%d, %d), turned %d\n", p->chain,
			p->position + 1, p->x, p->y, p->rotate);
}
