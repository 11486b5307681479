// SPDX-License-Identifier: MIT
/* The model alone, given signals that are written out here, both right and wrong. */
#include "unit.h"

#include "sim/hub75.h"

enum {
	R1 = 1 << MATRIX_R1,
	G2 = 1 << MATRIX_G2,
	A = 1 << MATRIX_A,
	B = 1 << MATRIX_B,
	C = 1 << MATRIX_C,
	CLK = 1 << MATRIX_CLK,
	LAT = 1 << MATRIX_LAT,
	DARK = 1 << MATRIX_OE,
	WIDTH = 4,
	HEIGHT = 8,
	FULL_NS = 1000,
};

struct moment {
	uint32_t levels;
	int ns; /* 0 ends a list */
};

static struct sim *create(struct hub75_sim_panel panel)
{
	static struct panel place;
	static const struct wall wall = { WIDTH, HEIGHT, 1, 1, 1, &place, { 0 }, { 0 } };
	struct error err;
	struct sim *sim;

	panel.full_ns = FULL_NS;
	sim = hub75_sim_create(&panel, &(struct sim_params){ .wall = &wall, .gamma = 1 }, &err);
	assert_non_null(sim);
	return sim;
}

static void play(struct sim *sim, const struct moment *moment)
{
	for (; moment->ns; moment++) {
		hub75_sim_set(sim, hub75_sim_time(sim), moment->levels);
		hub75_sim_set(sim, hub75_sim_time(sim) + moment->ns, moment->levels);
	}
}

#define PLAY(sim, ...) play(sim, (const struct moment[]){ __VA_ARGS__, { 0, 0 } })

/* Shifts a row in which only the bit numbered @index has @colors. */
static void shift(struct sim *sim, uint32_t others, int index, uint32_t colors)
{
	for (int i = 0; i < WIDTH; i++) {
		const uint32_t levels = others | (i == index ? colors : 0);

		PLAY(sim, { levels, 50 }, { levels | CLK, 50 });
	}
}

static void load(struct sim *sim, int index, uint32_t colors)
{
	shift(sim, DARK, index, colors);
	PLAY(sim, { DARK | LAT, 100 }, { DARK, 100 });
}

static void light(struct sim *sim, uint32_t address, int ns)
{
	PLAY(sim, { address | DARK, 100 }, { address, ns }, { address | DARK, 100 });
}

/* Lists every LED that was lit, as "x,y:colour=nanoseconds". */
static void assert_lit(const struct sim *sim, const char *expected)
{
	char lit[1024] = "", *end = lit;

	for (int led = 0; led < WIDTH * HEIGHT; led++) {
		float rgb[3];

		sim->ops->light(sim, 0, led % WIDTH, led / WIDTH, rgb);
		for (int i = 0; i < 3; i++)
			if (rgb[i] > 0)
				end += sprintf(end, "%d,%d:%c=%.0f ", led % WIDTH, led / WIDTH,
					       "rgb"[i], rgb[i] * FULL_NS);
	}
	assert_string_equal(lit, expected);
}

static void the_first_bit_ends_leftmost_and_light_adds_up(void **state)
{
	struct sim *sim = create((struct hub75_sim_panel){ 0 });

	load(sim, 0, R1 | G2);
	light(sim, A, 300);
	light(sim, A, 200);
	assert_lit(sim, "0,1:r=500 0,5:g=500 ");

	/* The latch holds its row through a new exposure, and while the next is shifted. */
	sim_expose(sim);
	shift(sim, A, 3, R1);
	PLAY(sim, { A | DARK, 100 });
	assert_lit(sim, "0,1:r=400 0,5:g=400 ");
	assert_int_equal(sim->faults, 0);
	sim_destroy(sim);
}

static void swapped_address_lines_scramble_the_rows(void **state)
{
	static const uint32_t right[] = { 0, A, B, A | B }, swapped[] = { 0, B, A, A | B };
	struct sim *sim = create((struct hub75_sim_panel){ 0 });

	for (int row = 0; row < HEIGHT / 2; row++) {
		load(sim, row, R1);
		light(sim, right[row], 100);
	}
	assert_lit(sim, "0,0:r=100 1,1:r=100 2,2:r=100 3,3:r=100 ");

	sim_expose(sim);
	for (int row = 0; row < HEIGHT / 2; row++) {
		load(sim, row, R1);
		light(sim, swapped[row], 100);
	}
	assert_lit(sim, "0,0:r=100 2,1:r=100 1,2:r=100 3,3:r=100 ");
	sim_destroy(sim);
}

static void a_latch_while_lit_leaves_a_ghost(void **state)
{
	struct sim *sim = create((struct hub75_sim_panel){ 0 });

	load(sim, 0, R1);
	shift(sim, 0, 1, R1);
	PLAY(sim, { LAT, 100 }, { 0, 70 }, { DARK, 100 });
	assert_lit(sim, "0,0:r=400 1,0:r=170 ");
	assert_string_equal(sim->last_fault, "LAT moved while lit");
	sim_destroy(sim);
}

static void an_address_change_while_lit_smears_the_row(void **state)
{
	struct sim *sim = create((struct hub75_sim_panel){ 0 });

	load(sim, 0, R1);
	PLAY(sim, { 0, 200 }, { A, 60 }, { A | DARK, 100 });
	assert_lit(sim, "0,0:r=200 0,1:r=60 ");
	assert_string_equal(sim->last_fault, "the address changed while lit");
	sim_destroy(sim);
}

static void a_row_register_with_two_tokens_lights_two_rows(void **state)
{
	struct sim *sim = create((struct hub75_sim_panel){ .rows = HUB75_SIM_ABC_SHIFT });

	load(sim, 0, R1);
	for (int i = 0; i < 3; i++)
		PLAY(sim, { DARK | (i == 1 ? 0 : C), 100 }, { DARK | (i == 1 ? 0 : C) | A, 100 });
	light(sim, 0, 100);
	assert_lit(sim, "0,0:r=100 0,2:r=100 ");
	assert_string_equal(sim->last_fault, "several rows were lit at once");
	sim_destroy(sim);
}

static void each_timing_limit_is_held_to_the_nanosecond(void **state)
{
	/* The second moment of each is just long enough. */
	static const struct {
		const char *fault;
		struct moment moments[4];
	} cases[] = {
		{ "an OE pulse was too short", { { DARK, 99 }, { 0, 50 }, { DARK, 99 } } },
		{ "the clock is too fast", { { DARK, 99 }, { DARK | CLK, 20 }, { DARK, 99 } } },
		{ "the clock is too fast",
		  { { DARK | CLK, 99 }, { DARK, 20 }, { DARK | CLK, 99 } } },
		{ "LAT was too short", { { DARK, 99 }, { DARK | LAT, 20 }, { DARK, 99 } } },
		{ "data changed at the clock's edge",
		  { { DARK, 99 }, { DARK | R1, 5 }, { DARK | R1 | CLK, 99 } } },
		{ "LAT moved before the LEDs were off",
		  { { 0, 99 }, { DARK, 50 }, { DARK | LAT, 99 } } },
		{ "the address changed before the LEDs were off",
		  { { 0, 99 }, { DARK, 50 }, { DARK | A, 99 } } },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		for (int short_ns = 0; short_ns <= 1; short_ns++) {
			struct sim *sim = create((struct hub75_sim_panel){ 0 });
			struct moment moments[4];

			memcpy(moments, cases[i].moments, sizeof(moments));
			moments[1].ns -= short_ns;
			play(sim, moments);
			assert_int_equal(sim->faults, short_ns);
			if (short_ns)
				assert_string_equal(sim->last_fault, cases[i].fault);
			sim_destroy(sim);
		}
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_first_bit_ends_leftmost_and_light_adds_up),
		cmocka_unit_test(swapped_address_lines_scramble_the_rows),
		cmocka_unit_test(a_latch_while_lit_leaves_a_ghost),
		cmocka_unit_test(an_address_change_while_lit_smears_the_row),
		cmocka_unit_test(a_row_register_with_two_tokens_lights_two_rows),
		cmocka_unit_test(each_timing_limit_is_held_to_the_nanosecond),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
