// SPDX-License-Identifier: MIT
/*
 * A chain is one long shift register, and the chains run side by side, so a cell holds a bit for
 * every colour wire. Cell 0 is the farthest from the controller.
 */
#include "sim/hub75.h"

#include <stdlib.h>
#include <string.h>

#include "sim/hub75_board.h"
#include "sim/vcd.h"

#define CLK (1U << MATRIX_CLK)
#define LAT (1U << MATRIX_LAT)
#define OE (1U << MATRIX_OE)
#define ADDRESS (0x1fU << MATRIX_A)
#define COLORS (((1U << MATRIX_SIGNALS) - 1) & ~(ADDRESS | CLK | LAT | OE))

/* From the data sheets of the FM6124, FM6126A, ICN2037, ICN2038S and MBI5124. */
enum {
	SETUP_NS = 5,
	WIDTH_NS = 20, /* of CLK high, of CLK low and of LAT */
	PULSE_NS = 50,
	SETTLE_NS = 50, /* for LED outputs to turn off */
	CHIP_CELLS = 16,
	MAX_DATA_CLOCKS = 3, /* under LAT; more are a command to an FM612x */
	OUTPUTS_ON = 6,	     /* the bit of its second register */
};

typedef uint32_t cells_t __attribute__((vector_size(16), aligned(4), may_alias));
typedef float times_t __attribute__((vector_size(16), aligned(4), may_alias));

enum {
	AT_ONCE = sizeof(cells_t) / sizeof(uint32_t)
};

/* The wires whose chip at one place has had each of its registers written well. */
struct chip {
	uint32_t gain, outputs, third;
};

struct model {
	struct sim sim;
	struct hub75_sim_panel panel;
	int channels[3]; /* which of R, G and B each wire of a lane lights */
	int panel_cells, cells, padded_cells, wires;
	struct hub75_led *leds; /* of one panel, by row and column */
	struct vcd vcd;

	uint32_t inverted; /* makes a set bit of @levels mean lit, or the clock's active half */
	uint32_t levels;
	int64_t now_ns, clock_ns, data_ns, latch_ns, lit_ns, dark_ns;

	uint32_t *ring; /* the shift register, whose cell 0 is at @oldest */
	int oldest;
	int latch_clocks;
	uint32_t *latched;
	uint32_t latched_wires; /* those with any cell set */
	struct chip *chips;	/* from the controller's end */
	struct hub75_row_driver driver;
	uint32_t rows;

	int64_t counted_ns;
	float *times; /* in nanoseconds, by address, colour wire and cell */
};

static const char *const wire_names[MATRIX_SIGNALS] = {
	"R1",	"G1",	"B1",	"R2",	"G2",	"B2",	"A",	"B",	"C",
	"D",	"E",	"CLK",	"LAT",	"OE",	"R1_1", "G1_1", "B1_1", "R2_1",
	"G2_1", "B2_1", "R1_2", "G1_2", "B1_2", "R2_2", "G2_2", "B2_2",
};

static struct model *to_model(const struct sim *sim)
{
	return container_of(sim, struct model, sim);
}

static float *times_of(const struct model *model, int address, int wire)
{
	return model->times + ((size_t)address * model->wires + wire) * model->padded_cells;
}

static void add_light(struct model *model, int address, float ns)
{
	const cells_t amount = (cells_t)(times_t){ ns, ns, ns, ns };
	const cells_t *cells = (const cells_t *)model->latched;
	const int count = model->padded_cells / AT_ONCE;

	for (int wire = 0; wire < model->wires; wire++) {
		const uint32_t bit = 1U << matrix_color_signal(wire / MATRIX_COLOR_LINES,
							       wire % MATRIX_COLOR_LINES);
		times_t *times = (times_t *)times_of(model, address, wire);

		if (!(model->latched_wires & bit))
			continue;
		for (int i = 0; i < count; i++)
			times[i] += (times_t)(amount & (cells_t)((cells[i] & bit) == bit));
	}
}

/* Call it before anything changes that decides which LEDs are lit. */
static void count_light(struct model *model)
{
	if (model->levels & OE && model->now_ns > model->counted_ns)
		for (uint32_t rows = model->rows; rows; rows &= rows - 1)
			add_light(model, __builtin_ctz(rows), model->now_ns - model->counted_ns);
	model->counted_ns = model->now_ns;
}

static bool has_registers(const struct model *model)
{
	return model->panel.chip == HUB75_SIM_FM6126A || model->panel.chip == HUB75_SIM_FM6127;
}

static void mute_unready_chips(struct model *model)
{
	const uint32_t no_third = model->panel.chip == HUB75_SIM_FM6127 ? 0 : COLORS;
	uint32_t muted = 0;

	for (int cell = 0; cell < model->cells; cell++) {
		const struct chip *chip = &model->chips[(model->cells - 1 - cell) / CHIP_CELLS];
		const uint32_t ready = chip->gain & chip->outputs & (chip->third | no_third);

		muted |= model->latched[cell] & ~ready;
		model->latched[cell] &= ready;
	}
	if (muted)
		sim_fault(&model->sim, "the driver chips have not been initialised");
}

static void latch_data(struct model *model)
{
	const int first = model->cells - model->oldest;
	uint32_t wires = 0;

	count_light(model);
	memcpy(model->latched, model->ring + model->oldest, first * sizeof(uint32_t));
	memcpy(model->latched + first, model->ring, model->oldest * sizeof(uint32_t));
	if (has_registers(model))
		mute_unready_chips(model);
	for (int cell = 0; cell < model->cells; cell++)
		wires |= model->latched[cell];
	model->latched_wires = wires;
}

/* A plain latch is transparent while LAT is high, which matters only if it is lit meanwhile. */
static void pass_through(struct model *model)
{
	if (model->levels & OE && !has_registers(model))
		latch_data(model);
}

static void write_registers(struct model *model)
{
	for (int back = 0; back < model->cells; back++) {
		const uint32_t cell =
			model->ring[(model->oldest + model->cells - 1 - back) % model->cells];
		struct chip *chip = &model->chips[back / CHIP_CELLS];
		const int bit = back % CHIP_CELLS;

		if (model->latch_clocks == 11)
			chip->gain = bit ? chip->gain | cell : cell;
		else if (model->latch_clocks == 12 && bit == OUTPUTS_ON)
			chip->outputs = cell;
		else if (model->latch_clocks == 10)
			chip->third = COLORS;
	}
}

static void check_age(struct model *model, int64_t since_ns, int least_ns, const char *fault)
{
	if (model->now_ns - since_ns < least_ns)
		sim_fault(&model->sim, fault);
}

static void on_clock(struct model *model, uint32_t levels)
{
	check_age(model, model->clock_ns, WIDTH_NS, "the clock is too fast");
	model->clock_ns = model->now_ns;
	if (!(levels & CLK))
		return;

	check_age(model, model->data_ns, SETUP_NS, "data changed at the clock's edge");
	model->ring[model->oldest] = levels & COLORS;
	if (++model->oldest == model->cells)
		model->oldest = 0;
	if (levels & LAT) {
		model->latch_clocks++;
		pass_through(model);
	}
}

static void on_latch(struct model *model, uint32_t levels)
{
	if ((levels | model->levels) & OE)
		sim_fault(&model->sim, "LAT moved while lit");
	else
		check_age(model, model->dark_ns, SETTLE_NS, "LAT moved before the LEDs were off");

	if (levels & LAT) {
		model->latch_clocks = 0;
		pass_through(model);
	} else {
		check_age(model, model->latch_ns, WIDTH_NS, "LAT was too short");
		if (has_registers(model) && model->latch_clocks > MAX_DATA_CLOCKS)
			write_registers(model);
		else if (model->panel.chip == HUB75_SIM_MBI5124 && model->latch_clocks > 1)
			sim_fault(&model->sim, "the driver chips took the latch for a command");
		else
			latch_data(model);
	}
	model->latch_ns = model->now_ns;
}

static void on_address(struct model *model, uint32_t levels)
{
	const uint32_t rows = hub75_row_driver_set(
		&model->driver, (levels & ADDRESS) >> MATRIX_A & ~model->panel.dead_lines);

	if (rows == model->rows)
		return;
	if ((levels | model->levels) & OE)
		sim_fault(&model->sim, "the address changed while lit");
	else
		check_age(model, model->dark_ns, SETTLE_NS,
			  "the address changed before the LEDs were off");
	count_light(model);
	model->rows = rows;
}

static void on_enable(struct model *model, uint32_t levels)
{
	count_light(model);
	if (!(levels & OE)) {
		check_age(model, model->lit_ns, PULSE_NS, "an OE pulse was too short");
		model->dark_ns = model->now_ns;
		return;
	}
	if (levels & LAT)
		sim_fault(&model->sim, "lit while LAT was high");
	if (model->rows & (model->rows - 1))
		sim_fault(&model->sim, "several rows were lit at once");
	model->lit_ns = model->now_ns;
}

void hub75_sim_set(struct sim *sim, int64_t time_ns, uint32_t levels)
{
	struct model *model = to_model(sim);
	const uint32_t active = levels ^ model->inverted, changed = active ^ model->levels;

	model->now_ns = time_ns;
	if (sim->params.trace)
		vcd_set(&model->vcd, time_ns, levels & ((1U << model->vcd.wires) - 1));
	if (changed & COLORS)
		model->data_ns = time_ns;
	if (changed & CLK)
		on_clock(model, active);
	if (changed & LAT)
		on_latch(model, active);
	if (changed & ADDRESS)
		on_address(model, active);
	if (changed & OE)
		on_enable(model, active);
	model->levels = active;
}

int64_t hub75_sim_time(const struct sim *sim)
{
	return to_model(sim)->now_ns;
}

static size_t time_count(const struct model *model)
{
	return (size_t)model->panel.addresses * model->wires * model->padded_cells;
}

static void model_expose(struct sim *sim)
{
	struct model *model = to_model(sim);

	memset(model->times, 0, time_count(model) * sizeof(*model->times));
	model->counted_ns = model->now_ns;
}

static void model_light(const struct sim *sim, int index, int u, int v, float light[3])
{
	const struct model *model = to_model(sim);
	const struct wall *wall = sim->params.wall;
	const struct panel *panel = &wall->panels[index];
	const struct hub75_led *led = &model->leds[v * wall->panel_width + u];
	const int cell = model->cells - (panel->position + 1) * model->panel_cells + led->cell;
	const int wire = panel->chain * MATRIX_COLOR_LINES + 3 * led->lane;

	for (int i = 0; i < 3; i++)
		light[model->channels[i]] =
			times_of(model, led->address, wire + i)[cell] / model->panel.full_ns;
}

static void model_destroy(struct sim *sim)
{
	struct model *model = to_model(sim);

	vcd_end(&model->vcd, model->now_ns);
	free(model->leds);
	free(model->ring);
	free(model->latched);
	free(model->chips);
	free(model->times);
	free(model);
}

static const struct sim_ops model_ops = { model_expose, model_light, model_destroy };

static struct hub75_sim_panel with_defaults(struct hub75_sim_panel panel, const struct wall *wall)
{
	static const struct hub75_sim_block one_band;

	panel.lanes = panel.lanes ?: 2;
	panel.addresses = panel.addresses ?: wall->panel_height / panel.lanes;
	panel.tile = panel.tile ?: panel.addresses;
	panel.block = panel.block ?: wall->panel_width;
	panel.color_order = panel.color_order ?: "rgb";
	if (!panel.order_count) {
		panel.order = &one_band;
		panel.order_count = 1;
	}
	return panel;
}

static void power_up(struct model *model)
{
	const struct hub75_sim_panel *panel = &model->panel;
	const uint32_t rest = (panel->invert_oe ? 0 : OE) | (panel->invert_clock ? CLK : 0);
	struct names names = NAMES(wire_names);

	model->inverted = rest | (panel->invert_data ? COLORS : 0);
	model->levels = rest ^ model->inverted;
	model->clock_ns = model->data_ns = model->latch_ns = model->dark_ns = INT32_MIN;
	model->driver = (struct hub75_row_driver){ .type = panel->rows, .count = panel->addresses };
	model->rows = hub75_row_driver_set(&model->driver, 0);

	names.count = MATRIX_MORE_COLORS + model->wires - MATRIX_COLOR_LINES;
	vcd_begin(&model->vcd, model->sim.params.trace, "hub75", names, rest);
}

struct sim *hub75_sim_create(const struct hub75_sim_panel *panel, const struct sim_params *params,
			     struct error *err)
{
	const struct wall *wall = params->wall;
	struct model *model = calloc(1, sizeof(*model));

	if (!model)
		goto no_memory;
	model->sim = (struct sim){ .ops = &model_ops, .params = *params };
	model->panel = with_defaults(*panel, wall);
	model->panel_cells = wall->panel_width * wall->panel_height /
			     (model->panel.lanes * model->panel.addresses);
	model->cells = model->panel_cells * wall->chain_length;
	model->padded_cells = DIV_ROUND_UP(model->cells, AT_ONCE) * AT_ONCE;
	model->wires = wall->chains * MATRIX_COLOR_LINES;
	for (int i = 0; i < 3; i++)
		model->channels[strchr(model->panel.color_order, "rgb"[i]) -
				model->panel.color_order] = i;

	model->leds = calloc(wall->panel_width * wall->panel_height, sizeof(*model->leds));
	model->ring = calloc(model->cells, sizeof(*model->ring));
	model->latched = calloc(model->padded_cells, sizeof(*model->latched));
	model->chips = calloc(DIV_ROUND_UP(model->cells, CHIP_CELLS), sizeof(*model->chips));
	model->times = calloc(time_count(model), sizeof(*model->times));
	if (!model->leds || !model->ring || !model->latched || !model->chips || !model->times) {
		model_destroy(&model->sim);
		goto no_memory;
	}
	hub75_route_leds(&model->panel, wall, model->leds);
	power_up(model);
	return &model->sim;

no_memory:
	error_no_memory(err);
	return NULL;
}
