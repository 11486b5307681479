// SPDX-License-Identifier: MIT
/* From a panel to the wall, and from the wall to the canvas. */
#include <string.h>

#include "layout/layout.h"

struct point {
	int x, y;
};

/* Where @point of a @width by @height rectangle goes when that is turned clockwise. */
static struct point turn(struct point point, int width, int height, int degrees)
{
	const struct point turned[] = {
		point,
		{ height - 1 - point.y, point.x },
		{ width - 1 - point.x, height - 1 - point.y },
		{ point.y, width - 1 - point.x },
	};

	return turned[degrees / 90 % 4];
}

static struct rect turned_size(int width, int height, int degrees)
{
	return degrees % 180 ? (struct rect){ 0, 0, height, width } :
			       (struct rect){ 0, 0, width, height };
}

struct rect layout_canvas(const struct view *view)
{
	return turned_size(view->wall_width, view->wall_height, view->rotate);
}

/* The number of the pixel at (@x, @y) of the wall. It is linear, even beyond the edges. */
static int pixel_at(const struct view *view, int x, int y)
{
	const int width = layout_canvas(view).width;
	const struct point point = turn((struct point){ x, y }, view->wall_width, view->wall_height,
					360 - view->rotate);

	return point.y * width + (view->mirror ? width - 1 - point.x : point.x);
}

static int pixel_of_led(const struct view *view, const struct wall *wall, const struct panel *panel,
			int u, int v)
{
	const struct point point =
		turn((struct point){ u, v }, wall->panel_width, wall->panel_height, panel->rotate);

	return pixel_at(view, panel->x + point.x, panel->y + point.y);
}

void layout_project(struct wall *wall, const struct view *view)
{
	wall->area = (struct rect){ 0 };
	for (struct panel *panel = wall->panels; panel < wall->panels + wall->count; panel++) {
		panel->origin = pixel_of_led(view, wall, panel, 0, 0);
		panel->step_u = pixel_of_led(view, wall, panel, 1, 0) - panel->origin;
		panel->step_v = pixel_of_led(view, wall, panel, 0, 1) - panel->origin;
		wall->area = rect_union(wall->area,
					layout_panel_area(wall, panel, layout_canvas(view).width));
	}
}

void layout_draw(const struct view *view, const struct image *canvas, struct rect box,
		 struct image *picture)
{
	const int step = pixel_at(view, 1, 0) - pixel_at(view, 0, 0);

	for (int y = box.y; y < box.y + box.height; y++) {
		const uint8_t *from = canvas->pixels + 3 * pixel_at(view, box.x, y);

		for (int x = 0; x < box.width; x++)
			memcpy(image_pixel(picture, box.x + x, y), from + 3 * x * step, 3);
	}
}

struct rect layout_panel_box(const struct wall *wall, const struct panel *panel)
{
	const struct rect size = turned_size(wall->panel_width, wall->panel_height, panel->rotate);

	return (struct rect){ panel->x, panel->y, size.width, size.height };
}

struct rect layout_panel_area(const struct wall *wall, const struct panel *panel, int canvas_width)
{
	const int first = panel->origin;
	const int last = first + (wall->panel_width - 1) * panel->step_u +
			 (wall->panel_height - 1) * panel->step_v;

	return rect_union((struct rect){ first % canvas_width, first / canvas_width, 1, 1 },
			  (struct rect){ last % canvas_width, last / canvas_width, 1, 1 });
}
