// SPDX-License-Identifier: MIT
#include "scan/hub75/rows.h"

enum {
	A = 1,
	B = 2,
	C = 4,
	D = 8
};

static void put(struct matrix_select *select, unsigned int state)
{
	select->states[select->count++] = state;
}

/* A is the clock of every row register. @others settle while it is low. */
static void clock_in(struct matrix_select *select, unsigned int others)
{
	put(select, others);
	put(select, others | A);
}

static void select_binary(int row, int addresses, struct matrix_select *select)
{
	put(select, row);
}

static void select_ab_shift(int row, int addresses, struct matrix_select *select)
{
	for (int i = addresses - 1; i >= 0; i--)
		clock_in(select, i == row ? 0 : B);
	/* The outputs are one clock behind. */
	clock_in(select, row ? B : 0);
}

static void select_direct(int row, int addresses, struct matrix_select *select)
{
	put(select, (A | B | C | D) & ~(1U << row));
}

static void select_abc_shift(int row, int addresses, struct matrix_select *select)
{
	for (int i = addresses - 1; i >= 0; i--)
		clock_in(select, i == row ? C : 0);
	put(select, row ? 0 : C);
}

static void select_sm5266(int row, int addresses, struct matrix_select *select)
{
	for (int i = 7; i >= 0; i--)
		clock_in(select, i == row % 8 ? C | B : C);
	put(select, row % 8 ? C : C | B);
	put(select, row / 8 * D);
}

/* Moves one token on by a row, so every pass must visit all rows in order. */
static void select_sm5368(int row, int addresses, struct matrix_select *select)
{
	const unsigned int token = row ? 0 : C;

	clock_in(select, B | token);
	put(select, B | token);
	put(select, token);
}

static const struct hub75_rows types[] = {
	{ "binary", HUB75_SIM_BINARY, MATRIX_MAX_ADDRESSES, false, select_binary },
	{ "ab-shift", HUB75_SIM_AB_SHIFT, MATRIX_MAX_ADDRESSES, true, select_ab_shift },
	{ "direct", HUB75_SIM_DIRECT, 4, false, select_direct },
	{ "abc-shift", HUB75_SIM_ABC_SHIFT, MATRIX_MAX_ADDRESSES, true, select_abc_shift },
	{ "sm5266", HUB75_SIM_SM5266, MATRIX_MAX_ADDRESSES, true, select_sm5266 },
	{ "sm5368", HUB75_SIM_SM5368, MATRIX_MAX_ADDRESSES, true, select_sm5368 },
};

struct names hub75_rows_names(void)
{
	return NAMES(types);
}

const struct hub75_rows *hub75_rows_at(int index)
{
	return &types[index];
}

unsigned int hub75_rows_lines(const struct hub75_rows *rows, int addresses)
{
	unsigned int lines = 0;

	/* A line that two rows would raise is also driven for one, so that it does not float. */
	addresses = MAX(addresses, 2);
	for (int row = 0; row < addresses; row++) {
		struct matrix_select select = { 0 };

		rows->select(row, addresses, &select);
		for (int i = 0; i < select.count; i++)
			lines |= select.states[i];
	}
	return lines;
}
