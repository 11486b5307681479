// SPDX-License-Identifier: MIT
#include "sim/hub75_board.h"

static uint32_t decode(const struct hub75_row_driver *driver)
{
	unsigned int outputs = 1;

	/* The decoder has no more inputs than it needs. */
	while (outputs < (unsigned int)driver->count)
		outputs *= 2;
	return 1U << driver->lines % outputs;
}

static uint32_t outputs(struct hub75_row_driver *driver, bool clocked)
{
	const bool b = driver->lines & 2, c = driver->lines & 4;

	switch (driver->type) {
	case HUB75_SIM_BINARY:
		return decode(driver);
	case HUB75_SIM_DIRECT:
		return ~driver->lines & 0xf;
	case HUB75_SIM_AB_SHIFT:
		if (clocked) {
			driver->stored = driver->shifted;
			driver->shifted = driver->shifted << 1 | !b;
		}
		return driver->stored;
	case HUB75_SIM_SM5266:
		if (clocked && c)
			driver->shifted = (driver->shifted << 1 | b) & 0xff;
		return driver->shifted << 8 * (driver->lines >> 3);
	case HUB75_SIM_ABC_SHIFT:
	case HUB75_SIM_SM5368:
		if (clocked && (b || driver->type == HUB75_SIM_ABC_SHIFT))
			driver->shifted = driver->shifted << 1 | c;
		return driver->shifted;
	}
	return 0;
}

uint32_t hub75_row_driver_set(struct hub75_row_driver *driver, unsigned int lines)
{
	const bool clocked = lines & ~driver->lines & 1;

	driver->lines = lines;
	return outputs(driver, clocked) & UINT32_MAX >> (32 - driver->count);
}

/* Follows the register along one @row, which is in @band. */
static void route_row(const struct hub75_sim_panel *panel, const struct wall *wall, int row,
		      int band, struct hub75_led led, struct hub75_led *leds)
{
	const int last = wall->panel_width * wall->panel_height - 1;
	const int end = (row + 1) * wall->panel_width;

	for (int block = 0, first = row * wall->panel_width; first < end; block++) {
		const struct hub75_sim_block *entry = &panel->order[block % panel->order_count];

		if (entry->band != band)
			continue;
		for (int i = 0; i < panel->block; i++) {
			const int at = first + (entry->reversed ? panel->block - 1 - i : i);

			led.cell = block * panel->block + i;
			leds[panel->rot180 ? last - at : at] = led;
		}
		first += panel->block;
	}
}

void hub75_route_leds(const struct hub75_sim_panel *panel, const struct wall *wall,
		      struct hub75_led *leds)
{
	const int bands = wall->panel_height / (panel->lanes * panel->addresses);
	int row = 0;

	for (int lane = 0; lane < panel->lanes; lane++)
		for (int first = 0; first < panel->addresses; first += panel->tile)
			for (int band = 0; band < bands; band++)
				for (int i = 0; i < panel->tile; i++)
					route_row(panel, wall, row++, band,
						  (struct hub75_led){ lane, first + i, 0 }, leds);
}
