// SPDX-License-Identifier: MIT
#include "hub75_rig.h"

#include <math.h>

#include "base/clock.h"
#include "scan/hub75/plan.h"

static void every_plane_gets_its_weight_at_every_depth_and_spread(void **state)
{
	struct setup setup;

	assert_ok(setup_read(&setup, "", "sim"), &setup.err);
	for (int i = 0; i < 4 * HUB75_MAX_DEPTH; i++) {
		int units[HUB75_MAX_DEPTH] = { 0 }, passes = 0;
		struct hub75_plan plan;

		setup.config.depth = 1 + i / 4;
		setup.config.spread = 1 << i % 4;
		hub75_plan_init(&plan, &setup.config, NULL);
		assert_in_range(hub75_plan_step_count(&plan), 1, setup.config.matrix.max_steps);
		for (int n = 0; n < plan.piece_count; n++) {
			units[plan.pieces[n].plane] += plan.pieces[n].units;
			passes |= 1 << plan.pieces[n].pass;
		}
		assert_int_equal(passes, (1 << plan.passes) - 1);
		for (int plane = 0; plane < setup.config.depth; plane++)
			assert_int_equal(units[plane], 1 << plane);
	}
	settings_destroy(setup.settings);
}

static void the_default_spread_is_what_the_bus_carries(void **state)
{
	static const struct {
		struct matrix_speed speed;
		int passes;
	} cases[] = {
		{ { 20000000, 1, 0, true }, 8 },
		{ { 10000000, 1, 0, true }, 4 },
		{ { 4000000, 1, 0, true }, 2 },
		{ { 200000, 1, 0, false }, 2 },
	};
	struct setup setup;

	assert_ok(setup_read(&setup, "layout = { columns = 4; };", "sim"), &setup.err);
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct hub75_plan plan;

		hub75_plan_init(&plan, &setup.config, &cases[i].speed);
		assert_int_equal(plan.passes, cases[i].passes);
	}
	settings_destroy(setup.settings);
}

static void dimming_keeps_to_the_pulses_that_the_bus_can_make(void **state)
{
	static const struct matrix_speed speeds[] = { { 10000000, 1, 0, true },
						      { 10000000, 20, 60, true },
						      { 100000, 1, 3000, false } };
	struct setup setup;

	assert_ok(setup_read(&setup, "", "sim"), &setup.err);
	for (size_t i = 0; i < ARRAY_SIZE(speeds); i++) {
		const int shortest = MAX(speeds[i].min_pulse_ns, 50);
		struct hub75_plan plan;

		hub75_plan_init(&plan, &setup.config, &speeds[i]);
		for (int percent = 1; percent <= 100; percent++) {
			const struct hub75_dimming dim = hub75_plan_dim(&plan, percent / 100.0);
			const double light = 100.0 * dim.lsb_ns * dim.white / (plan.lsb_ns * 2047);

			assert_in_range(dim.lsb_ns, shortest, plan.lsb_ns);
			assert_int_equal(dim.lsb_ns % speeds[i].tick_ns, 0);
			assert_in_range(dim.white, 1, 2047);
			assert_true(fabs(light - percent) < 0.06);
			/* Values give way only by what one more tick cannot. */
			assert_true(dim.lsb_ns == shortest ||
				    (dim.white + 1) * dim.lsb_ns >
					    2047 * (dim.lsb_ns - speeds[i].tick_ns));
		}
	}
	settings_destroy(setup.settings);
}

static void dimming_never_puts_a_shallow_picture_out(void **state)
{
	struct hub75_plan plan;
	struct setup setup;

	assert_ok(setup_read(&setup, "depth = 1; lsb_ns = 1000;", "sim"), &setup.err);
	hub75_plan_init(&plan, &setup.config, NULL);
	assert_int_equal(hub75_plan_dim(&plan, 0.25).lsb_ns, 250);
	assert_int_equal(hub75_plan_dim(&plan, 0.01).lsb_ns, 50);
	assert_int_equal(hub75_plan_dim(&plan, 0.01).white, 1);
	assert_int_equal(hub75_plan_dim(&plan, 0).white, 0);
	settings_destroy(setup.settings);
}

static void a_refresh_takes_as_long_as_expected_however_dim(void **state)
{
	static const char *const texts[] = { "", "depth = 6; latch_clocks = 3; blank_ns = 8000;",
					     "row_address = \"abc-shift\"; clock_hz = 1000000;" };

	for (size_t i = 0; i < 2 * ARRAY_SIZE(texts); i++) {
		struct rig rig;

		rig_open(&rig, texts[i / 2], NULL, 1, NULL);
		rig_show(&rig, i % 2 ? 0.1 : 1);
		assert_true(rig.scan->refresh_hz == rig.driven.traits.refresh_hz);
		assert_true(fabs(rig.scan->refresh_hz * hub75_sim_time(rig.sim) / NS_PER_S - 1) <
			    0.01);
		rig_close(&rig);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_plane_gets_its_weight_at_every_depth_and_spread),
		cmocka_unit_test(the_default_spread_is_what_the_bus_carries),
		cmocka_unit_test(dimming_keeps_to_the_pulses_that_the_bus_can_make),
		cmocka_unit_test(dimming_never_puts_a_shallow_picture_out),
		cmocka_unit_test(a_refresh_takes_as_long_as_expected_however_dim),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
