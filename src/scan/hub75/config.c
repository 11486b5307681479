// SPDX-License-Identifier: MIT
#include "scan/hub75/config.h"

#include <ctype.h>
#include <string.h>

#include "base/clock.h"
#include "scan/hub75/pins.h"
#include "scan/hub75/plan.h"

/* A row that is lit for longer than this blinks, and carries its peak current for too long. */
#define MAX_ROW_NS (20 * NS_PER_MS)

static const char *const color_orders[] = { "rgb", "rbg", "grb", "gbr", "brg", "bgr" };

static int64_t white_ns(const struct hub75_config *config)
{
	return (int64_t)config->lsb_ns * ((1 << config->depth) - 1);
}

static void read_timing(struct settings *output, struct hub75_config *config)
{
	config->depth = settings_int(output, "depth", 1, HUB75_MAX_DEPTH, HUB75_MAX_DEPTH);
	config->lsb_ns = settings_int(output, "lsb_ns", MATRIX_MIN_PULSE_NS, MAX_ROW_NS, 130);
	config->spread = settings_int(output, "spread", 1, HUB75_MAX_SPREAD, 0);
	config->matrix.clock_hz = settings_int(output, "clock_hz", 10000, 30000000, 10000000);
	config->matrix.blank_ns = settings_int(output, "blank_ns", 0, NS_PER_MS, 2000);

	if (config->spread & (config->spread - 1))
		settings_fail(output, "spread", "%d is not a power of two; choose from 1, 2, 4, 8",
			      config->spread);
	if (white_ns(config) > MAX_ROW_NS)
		settings_fail(
			output, "lsb_ns",
			"with %d planes, each row would stay lit for %.0f ms; lower depth, or use at most %d",
			config->depth, (double)white_ns(config) / NS_PER_MS,
			(int)(MAX_ROW_NS / ((1 << config->depth) - 1)));
}

static void read_rows(struct settings *output, struct hub75_config *config)
{
	const struct names names = hub75_rows_names();
	const bool by_number = settings_type(output, "row_address") == SETTINGS_NUMBER;
	const int hold_ns = settings_int(output, "row_clock_ns", 20, 100000, 200);

	config->rows = hub75_rows_at(
		by_number ? settings_int(output, "row_address", 0, names.count - 1, 0) :
			    settings_choice(output, "row_address", names, 0));
	config->matrix.select_ns = config->rows->clocked ? hold_ns : 0;
	if (config->multiplex.addresses > config->rows->max_addresses)
		settings_fail(
			output, "row_address",
			"\"%s\" reaches %d rows, but these panels have %d addresses; set scan, or choose another type",
			config->rows->name, config->rows->max_addresses,
			config->multiplex.addresses);
}

static void read_chip(struct settings *output, struct hub75_config *config)
{
	const int columns = config->matrix.columns;

	config->chip = hub75_chip_read(output);
	config->latch_clocks =
		settings_int(output, "latch_clocks", 0, CLAMP(columns - 1, 0, HUB75_CHIP_BITS), 0);
	if (config->latch_clocks > config->chip->max_latch_clocks)
		settings_fail(output, "latch_clocks",
			      "the %s takes %d clocks under LAT for a command; use at most %d",
			      config->chip->name, config->latch_clocks,
			      config->chip->max_latch_clocks);
	if (config->chip->register_count && columns < HUB75_CHIP_BITS)
		settings_fail(output, "chip",
			      "the %s has %d outputs, but a row has only %d; check panel.width",
			      config->chip->name, HUB75_CHIP_BITS, columns);
}

static unsigned int read_dead_lines(struct settings *output)
{
	unsigned int lines = 0;

	for (const char *at = settings_string(output, "dead_lines", ""); *at; at++) {
		const int line = toupper((unsigned char)*at) - 'A';

		if (line >= 0 && line < MATRIX_ADDRESS_LINES)
			lines |= 1U << line;
		else if (!strchr(" ,", *at))
			settings_fail(output, "dead_lines",
				      "not a list of address lines; write letters from A to E");
	}
	return lines;
}

static void read_panel(struct settings *output, const struct wall *wall,
		       struct hub75_config *config)
{
	int64_t columns;

	hub75_multiplex_read(output, wall->panel_width, wall->panel_height, &config->multiplex);
	columns = (int64_t)wall->chain_length * hub75_multiplex_clocks(&config->multiplex);
	if (columns > HUB75_MAX_COLUMNS)
		settings_fail(
			output, "layout",
			"a row of this chain takes %lld clocks, and the limit is %d; use more chains, or more boards",
			(long long)columns, HUB75_MAX_COLUMNS);
	config->matrix.columns = MIN(columns, HUB75_MAX_COLUMNS);
	config->matrix.chains = wall->chains;
	config->matrix.max_steps = MAX(HUB75_MAX_PIECES * config->multiplex.addresses, 1);

	read_rows(output, config);
	read_chip(output, config);
	config->color_order =
		color_orders[settings_choice(output, "color_order", NAMES(color_orders), 0)];
	config->invert_data = settings_bool(output, "invert_data", false);
	config->matrix.invert_oe = settings_bool(output, "invert_oe", false);
	config->matrix.invert_clock = settings_bool(output, "invert_clock", false);
	config->dead_lines = read_dead_lines(output);
}

void hub75_config_read(struct settings *output, const struct wall *wall, const char *bus,
		       void *data, struct scan_traits *traits)
{
	struct hub75_config *config = data;
	unsigned int address_lines = 0;
	struct hub75_plan plan;

	read_timing(output, config);
	read_panel(output, wall, config);
	if (!settings_failed(output))
		address_lines = hub75_rows_lines(config->rows, config->multiplex.addresses);
	hub75_pins_read(output, bus, address_lines, config, traits);
	if (settings_failed(output))
		return;

	hub75_plan_init(&plan, config, NULL);
	traits->refresh_hz = hub75_plan_refresh_hz(&plan);
	traits->shades = (struct shades){ .levels = MIN(1 << config->depth, 256), .color = true };
}

void hub75_config_describe(const void *data, const struct wall *wall, FILE *out)
{
	const struct hub75_config *config = data;
	const struct hub75_multiplex *mux = &config->multiplex;
	struct hub75_plan plan;

	hub75_plan_init(&plan, config, NULL);
	fprintf(out, "  1/%d scan, multiplex %s, row address %s, chip %s, colour order %s\n",
		mux->addresses, mux->name, config->rows->name, config->chip->name,
		config->color_order);
	fprintf(out,
		"  %d clocks a row at %g MHz, %d planes from %d ns, spread %d: lit %.0f %% of the time, if the bus keeps up\n",
		config->matrix.columns, config->matrix.clock_hz / 1e6, config->depth, plan.lsb_ns,
		plan.passes, 100.0 * white_ns(config) * mux->addresses / plan.refresh_ns);
	fprintf(out, "  GPIO lines (%s):\n", config->wiring);
	hub75_pins_describe(&config->matrix, out);
}

struct sim *hub75_config_simulate(const void *data, const struct sim_params *params,
				  struct error *err)
{
	const struct hub75_config *config = data;
	const struct hub75_multiplex *mux = &config->multiplex;
	struct hub75_sim_block order[HUB75_MAX_ORDER];
	const struct hub75_sim_panel panel = {
		.full_ns = white_ns(config),
		.addresses = mux->addresses,
		.rows = config->rows->model,
		.chip = config->chip->model,
		.color_order = config->color_order,
		.invert_oe = config->matrix.invert_oe,
		.invert_data = config->invert_data,
		.invert_clock = config->matrix.invert_clock,
		.dead_lines = config->dead_lines,
		.block = mux->block,
		.order_count = mux->order_count,
		.order = order,
		.rot180 = mux->rot180,
		.lanes = mux->lanes,
		.tile = mux->tile,
	};

	for (int i = 0; i < mux->order_count; i++)
		order[i] = (struct hub75_sim_block){ mux->order[i].band, mux->order[i].reversed };
	return hub75_sim_create(&panel, params, err);
}
