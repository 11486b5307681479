// SPDX-License-Identifier: MIT
#include "sim/sim.h"

#include <math.h>

/* The inverse of the luminance curve, written apart from the one that the backends use. */
static double value_to_light(double value, double gamma)
{
	const double root = (value / 2.55 + 16) / 116;

	if (gamma)
		return pow(value / 255, gamma);
	return root > 6.0 / 29 ? root * root * root : value / 2.55 * 27 / 24389;
}

/* @bounds[v] is the least light that reads as v. */
static uint8_t light_to_value(const float bounds[256], float light)
{
	int value = 0;

	for (int step = 128; step; step /= 2)
		value += light >= bounds[value + step] ? step : 0;
	return value;
}

/* Where an LED of the upright panel ends up in the picture. */
static uint8_t *place(const struct wall *wall, const struct panel *panel, int u, int v,
		      const struct image *picture)
{
	const int left = panel->x - wall->box.x, top = panel->y - wall->box.y;
	const int back_u = wall->panel_width - 1 - u, back_v = wall->panel_height - 1 - v;
	const int x[] = { u, back_v, back_u, v }, y[] = { v, u, back_v, back_u };

	return image_pixel(picture, left + x[panel->rotate / 90], top + y[panel->rotate / 90]);
}

void sim_draw(const struct sim *sim, struct image *picture)
{
	const struct wall *wall = sim->params.wall;
	float bounds[256] = { 0 };

	for (int value = 1; value < 256; value++)
		bounds[value] = value_to_light(value - 0.5, sim->params.gamma);

	for (int index = 0; index < wall->count; index++) {
		for (int led = 0; led < wall->panel_width * wall->panel_height; led++) {
			const int u = led % wall->panel_width, v = led / wall->panel_width;
			uint8_t *pixel = place(wall, &wall->panels[index], u, v, picture);
			float light[3];

			sim->ops->light(sim, index, u, v, light);
			for (int color = 0; color < 3; color++)
				pixel[color] = light_to_value(bounds, light[color]);
		}
	}
}
