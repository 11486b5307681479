// SPDX-License-Identifier: MIT
/*
 * A panel is sixteen 74HC595 shift registers in a row, whose latches sink the columns, and a
 * decoder that powers every fourth row. Bits are counted by age here: 0 is the last one in.
 */
#include "sim/dmd.h"

#include <stdlib.h>
#include <string.h>

#include "base/clock.h"

#define PANEL_BITS 128
#define ROW_GROUPS 4
#define ADDRESS (PORT_BIT(PORT_A) | PORT_BIT(PORT_B))

/* The model's registers miss an edge that comes sooner after the last: above 20 MHz. */
#define MIN_CLOCK_PERIOD_NS 50
/* Four times the slowest usual pace. The LEDs are driven for a quarter of the time at most. */
#define MAX_LIT_NS (20 * NS_PER_MS)

struct dmd_sim {
	struct sim_connector connector;
	struct dmd_sim_panels panels;
	int bits;
	uint8_t *shifted; /* a ring */
	int newest;
	int since_latch; /* bits, up to a full chain */
	int64_t clock_edge_ns;
	uint8_t *latched;
	int64_t lit_since_ns;
	int64_t *lit_ns; /* [ROW_GROUPS][bits] */
};

static const struct sim_wire wires[] = {
	{ "R", PORT_DATA }, { "CLK", PORT_CLOCK }, { "SCLK", PORT_LATCH },
	{ "A", PORT_A },    { "B", PORT_B },	   { "OE", PORT_ENABLE },
};

static struct dmd_sim *to_dmd_sim(const struct sim *sim)
{
	return container_of(sim, struct dmd_sim, connector.sim);
}

static bool is_high(uint32_t levels, enum port_line line)
{
	return levels & PORT_BIT(line);
}

static bool is_enabled(const struct dmd_sim *dmd, uint32_t levels)
{
	return is_high(levels, PORT_ENABLE) != dmd->panels.invert_enable;
}

static int row_group(uint32_t levels)
{
	return is_high(levels, PORT_A) + 2 * is_high(levels, PORT_B);
}

static bool is_on(const struct dmd_sim *dmd, int age)
{
	return dmd->latched[age] == dmd->panels.invert_data;
}

/* Books the light of a stretch in which nothing that the LEDs depend on changed. */
static void end_stretch(struct dmd_sim *dmd, int64_t time_ns)
{
	int64_t *lit_ns = dmd->lit_ns + row_group(dmd->connector.levels) * dmd->bits;
	const int64_t length_ns = time_ns - dmd->lit_since_ns;

	dmd->lit_since_ns = time_ns;
	if (!is_enabled(dmd, dmd->connector.levels))
		return;
	for (int age = 0; age < dmd->bits; age++)
		lit_ns[age] += is_on(dmd, age) ? length_ns : 0;
	if (length_ns > MAX_LIT_NS)
		sim_fault(&dmd->connector.sim, "rows stayed lit long enough to overheat");
}

static void shift(struct dmd_sim *dmd, int64_t time_ns, bool bit)
{
	if (time_ns - dmd->clock_edge_ns < MIN_CLOCK_PERIOD_NS) {
		sim_fault(&dmd->connector.sim, "the clock was too fast for the shift registers");
		return;
	}
	dmd->clock_edge_ns = time_ns;
	dmd->newest = (dmd->newest ? dmd->newest : dmd->bits) - 1;
	dmd->shifted[dmd->newest] = bit;
	dmd->since_latch += dmd->since_latch < dmd->bits;
}

static void latch(struct dmd_sim *dmd)
{
	const int to_end = dmd->bits - dmd->newest;

	if (dmd->since_latch && dmd->since_latch < dmd->bits)
		sim_fault(&dmd->connector.sim, "latched before the data reached the last panel");
	dmd->since_latch = 0;
	memcpy(dmd->latched, dmd->shifted + dmd->newest, to_end);
	memcpy(dmd->latched + to_end, dmd->shifted, dmd->newest);
}

static void dmd_sim_change(struct sim_connector *connector, int64_t time_ns, uint32_t levels)
{
	struct dmd_sim *dmd = to_dmd_sim(&connector->sim);
	const uint32_t changed = connector->levels ^ levels, risen = changed & levels;
	const bool lit = is_enabled(dmd, connector->levels) || is_enabled(dmd, levels);

	if (changed & (ADDRESS | PORT_BIT(PORT_ENABLE)) || is_high(risen, PORT_LATCH))
		end_stretch(dmd, time_ns);
	if (lit && changed & ADDRESS)
		sim_fault(&connector->sim, "the phase changed while lit");
	if (lit && is_high(risen, PORT_LATCH))
		sim_fault(&connector->sim, "latched while lit");
	if (is_high(risen, PORT_LATCH))
		latch(dmd);
	if (is_high(risen, PORT_CLOCK))
		shift(dmd, time_ns, is_high(connector->levels, PORT_DATA));
}

static void dmd_sim_expose(struct sim *sim)
{
	struct dmd_sim *dmd = to_dmd_sim(sim);

	end_stretch(dmd, dmd->connector.time_ns);
	memset(dmd->lit_ns, 0, sizeof(*dmd->lit_ns) * ROW_GROUPS * dmd->bits);
}

static void dmd_sim_light(const struct sim *sim, int index, int u, int v, float light[3])
{
	const struct dmd_sim *dmd = to_dmd_sim(sim);
	const uint32_t levels = dmd->connector.levels;
	/* Data enters at the top right, runs down four registers, and moves 8 columns left. */
	const int from_right = 31 - u;
	const int age = sim->params.wall->panels[index].position * PANEL_BITS +
			from_right / 8 * 32 + v / ROW_GROUPS * 8 + from_right % 8;
	int64_t lit_ns = dmd->lit_ns[v % ROW_GROUPS * dmd->bits + age];

	/* An LED that was left on stays on. */
	if (is_enabled(dmd, levels) && row_group(levels) == v % ROW_GROUPS && is_on(dmd, age))
		lit_ns = dmd->panels.full_ns;
	light[0] = light[1] = light[2] = MIN(1, (double)lit_ns / dmd->panels.full_ns);
}

static void dmd_sim_destroy(struct sim *sim)
{
	struct dmd_sim *dmd = to_dmd_sim(sim);

	sim_connector_finish(&dmd->connector);
	free(dmd);
}

static const struct sim_ops dmd_sim_ops = { dmd_sim_expose, dmd_sim_light, dmd_sim_destroy };

struct sim *dmd_sim_create(const struct sim_params *params, const struct dmd_sim_panels *panels,
			   struct error *err)
{
	const size_t bits = (size_t)params->wall->count * PANEL_BITS;
	struct dmd_sim *dmd = calloc(1, sizeof(*dmd) + bits * (ROW_GROUPS * sizeof(int64_t) + 2));

	if (!dmd) {
		error_no_memory(err);
		return NULL;
	}
	dmd->panels = *panels;
	dmd->bits = bits;
	dmd->lit_ns = (int64_t *)(dmd + 1);
	dmd->shifted = (uint8_t *)(dmd->lit_ns + ROW_GROUPS * bits);
	dmd->latched = dmd->shifted + bits;
	dmd->connector.sim = (struct sim){ .ops = &dmd_sim_ops, .params = *params };
	dmd->connector.change = dmd_sim_change;
	sim_connector_init(&dmd->connector, "dmd", NAMES(wires), panels->pins,
			   PORT_BIT(PORT_DATA) |
				   (panels->invert_enable ? PORT_BIT(PORT_ENABLE) : 0));
	return &dmd->connector.sim;
}
