// SPDX-License-Identifier: MIT
#include "display/power.h"

#include <math.h>
#include <stdlib.h>

#include "base/gamma.h"

enum {
	FULL = 65535
};

struct power_meter {
	const struct display_config *config;
	uint16_t light[][256]; /* of each value, on each output */
};

/* Panels with few shades round to them. Rounding up keeps the estimate on the safe side. */
static double light_of(struct shades shades, double gamma, int value)
{
	const int steps = shades.levels - 1;

	if (!shades.color && steps == 1)
		return value >= 128;
	if (steps < 255)
		return ceil(gamma_to_light(gamma, value) * steps) / steps;
	return gamma_to_light(gamma, value);
}

struct power_meter *power_meter_create(const struct display_config *config, struct error *err)
{
	struct power_meter *meter =
		malloc(sizeof(*meter) + config->output_count * sizeof(meter->light[0]));

	if (!meter) {
		error_no_memory(err);
		return NULL;
	}
	meter->config = config;
	for (int i = 0; i < config->output_count; i++)
		for (int value = 0; value < 256; value++)
			meter->light[i][value] =
				lround(FULL * light_of(config->outputs[i].panels.traits.shades,
						       config->gamma, value));
	return meter;
}

void power_meter_destroy(struct power_meter *meter)
{
	free(meter);
}

/* The share of its full-white draw that a panel takes to show @picture. */
static double load_of(const struct image *picture, const uint16_t light[256], bool color)
{
	uint64_t sum = 0;

	for (int y = 0; y < picture->height; y++) {
		const uint8_t *p = image_pixel(picture, 0, y);

		for (int x = 0; x < picture->width; x++, p += 3)
			sum += color ? light[p[0]] + light[p[1]] + light[p[2]] :
				       3 * light[MAX(p[0], MAX(p[1], p[2]))];
	}
	return sum / (3.0 * FULL * picture->width * picture->height);
}

double power_meter_read(const struct power_meter *meter, const struct image *canvas)
{
	double watts = 0;

	for (int i = 0; i < meter->config->output_count; i++) {
		const struct output_config *output = &meter->config->outputs[i];
		const struct wall *wall = &output->panels.wall;

		for (int n = 0; output->panel_watts && n < wall->count; n++) {
			const struct image picture = image_view(
				canvas, layout_panel_area(wall, &wall->panels[n], canvas->width));

			watts += output->panel_watts * load_of(&picture, meter->light[i],
							       output->panels.traits.shades.color);
		}
	}
	return watts;
}
