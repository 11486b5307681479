// SPDX-License-Identifier: MIT
#include "scan/hub75/plan.h"

#include <math.h>

#include "base/clock.h"

/* The default spread keeps this much of the refresh rate that one pass would give. */
#define SPREAD_KEEPS 0.9

static int64_t clocks_ns(const struct hub75_plan *plan, int clocks)
{
	return clocks * NS_PER_S / plan->speed.clock_hz;
}

/* From the start of a piece's pulse to the start of the next, within a row. */
static int64_t piece_ns(const struct hub75_plan *plan, int units)
{
	const int late = plan->config->latch_clocks;
	const int64_t shift = clocks_ns(plan, plan->config->matrix.columns - late);
	const int64_t latch = late ? clocks_ns(plan, late) : MATRIX_GUARD_NS;
	const int64_t lit = (int64_t)units * plan->lsb_ns;

	return (plan->speed.overlaps ? MAX(shift, lit) : shift + lit) + latch + 2 * MATRIX_GUARD_NS;
}

static int64_t row_change_ns(const struct hub75_plan *plan)
{
	const struct matrix_config *matrix = &plan->config->matrix;

	return plan->selects[0].count * matrix->select_ns +
	       MAX(matrix->blank_ns - MATRIX_GUARD_NS, 0);
}

static void add_piece(struct hub75_plan *plan, int64_t *pass_ns, struct hub75_piece piece)
{
	plan->pieces[plan->piece_count++] = piece;
	pass_ns[piece.pass] += piece_ns(plan, piece.units);
}

/*
 * The top plane has a piece in every pass, the next in every second, and so on, each at even
 * distances. From the longest down, a plane starts in the pass that is shortest so far.
 */
static void deal(struct hub75_plan *plan, int spread)
{
	const int top = plan->config->depth - 1;
	int64_t pass_ns[HUB75_MAX_SPREAD] = { 0 }, row_ns = 0;

	plan->passes = MIN(spread, 1 << top);
	plan->piece_count = 0;
	for (int plane = top; plane >= 0; plane--) {
		const int stride = MIN(1 << (top - plane), plan->passes);
		const int units = (stride << plane) / plan->passes;
		int first = 0;

		for (int pass = 1; pass < stride; pass++)
			if (pass_ns[pass] < pass_ns[first])
				first = pass;
		for (int pass = first; pass < plan->passes; pass += stride)
			add_piece(plan, pass_ns, (struct hub75_piece){ pass, plane, units });
	}

	for (int pass = 0; pass < plan->passes; pass++)
		row_ns += pass_ns[pass] + row_change_ns(plan);
	plan->refresh_ns = row_ns * plan->config->multiplex.addresses;
}

static void deal_widest(struct hub75_plan *plan)
{
	int64_t single_ns;

	deal(plan, 1);
	single_ns = plan->refresh_ns;
	for (int spread = HUB75_MAX_SPREAD; spread >= 1; spread /= 2) {
		deal(plan, spread);
		if (plan->refresh_ns * SPREAD_KEEPS <= single_ns)
			return;
	}
}

/* The pulse of @ticks, or the shortest that the bus can make and the chips can follow. */
static int pulse_ns(const struct hub75_plan *plan, double ticks)
{
	const int shortest = MAX(plan->speed.min_pulse_ns, MATRIX_MIN_PULSE_NS);

	return MAX((int)ticks, DIV_ROUND_UP(shortest, plan->speed.tick_ns)) * plan->speed.tick_ns;
}

void hub75_plan_init(struct hub75_plan *plan, const struct hub75_config *config,
		     const struct matrix_speed *speed)
{
	const struct matrix_speed ideal = { config->matrix.clock_hz, 1, 0, true };
	const int addresses = config->multiplex.addresses;

	*plan = (struct hub75_plan){ .config = config, .speed = speed ? *speed : ideal };
	plan->lsb_ns = pulse_ns(plan, round((double)config->lsb_ns / plan->speed.tick_ns));
	for (int row = 0; row < addresses; row++)
		config->rows->select(row, addresses, &plan->selects[row]);

	if (config->spread)
		deal(plan, config->spread);
	else
		deal_widest(plan);
}

double hub75_plan_refresh_hz(const struct hub75_plan *plan)
{
	return (double)NS_PER_S / plan->refresh_ns;
}

struct hub75_dimming hub75_plan_dim(const struct hub75_plan *plan, double brightness)
{
	const int full = (1 << plan->config->depth) - 1;
	const double unit_ns = MIN(brightness, 1) * plan->lsb_ns;
	const double tick_ns = plan->speed.tick_ns;
	int white;

	if (brightness <= 0)
		return (struct hub75_dimming){ plan->lsb_ns, 0 };

	/* Values make up what the pulses cannot, but never so that white goes out. */
	white = lround(full * unit_ns / pulse_ns(plan, ceil(unit_ns / tick_ns)));
	white = MAX(white, 1);
	/* With few planes that rounding is coarse, and the pulses can mend it in turn. */
	return (struct hub75_dimming){
		MIN(pulse_ns(plan, round(full * unit_ns / white / tick_ns)), plan->lsb_ns), white
	};
}

static struct matrix_step *row_steps(const struct hub75_plan *plan, int pass, int row, int lsb_ns,
				     struct matrix_step *step)
{
	const struct hub75_config *config = plan->config;
	const struct matrix_select *select = &plan->selects[row];

	for (int i = 0; i < plan->piece_count; i++) {
		const struct hub75_piece *piece = &plan->pieces[i];

		if (piece->pass != pass)
			continue;
		*step++ = (struct matrix_step){
			.select = select,
			.first_word = (row * config->depth + piece->plane) * config->matrix.columns,
			.latch_clocks = config->latch_clocks,
			.lit_ns = piece->units * lsb_ns,
			.dark_ns = piece->units * (plan->lsb_ns - lsb_ns),
		};
		select = NULL;
	}
	return step;
}

void hub75_plan_steps(const struct hub75_plan *plan, int lsb_ns, struct matrix_step *steps)
{
	for (int pass = 0; pass < plan->passes; pass++)
		for (int row = 0; row < plan->config->multiplex.addresses; row++)
			steps = row_steps(plan, pass, row, lsb_ns, steps);
}
