// SPDX-License-Identifier: MIT
/* The backend against the model: right settings give the canvas back, and wrong ones do not. */
#include "hub75_rig.h"

#include <math.h>

#include "base/clock.h"
#include "base/gamma.h"

#define P10 "panel = { width = 32; height = 16; };"
#define TALL "panel = { width = 16; height = 64; };"

static void assert_shown(const char *text)
{
	struct rig rig;

	rig_open(&rig, text, NULL, 1, NULL);
	/* The second time, registers start from where a refresh leaves them. */
	for (int i = 0; i < 2; i++) {
		rig_show(&rig, 1);
		if (rig.sim->faults || !image_equal(&rig.picture, &rig.canvas))
			fail_msg("%s: %s", text, rig.sim->last_fault ?: "wrong picture");
	}
	rig_close(&rig);
}

static bool is_black(const struct image *image)
{
	return !image->pixels[0] &&
	       !memcmp(image->pixels, image->pixels + 1, image->stride * image->height - 1);
}

static void every_setting_gives_the_canvas_back(void **state)
{
	static const char *const texts[] = {
		P10,
		"",
		"panel = { width = 128; height = 64; };",
		"panel = { width = 1024; height = 2; };",
		"panel = { width = 1; height = 6; };",
		P10 "layout = { columns = 2; rows = 6; chains = 3; start = \"bottom-left\"; };",
		P10 "layout = { panels = ({ rotate = 90; }, { x = 16; rotate = 270; chain = 2; },"
		    "{ x = 32; }, { x = 32; y = 16; rotate = 180; }); };",
		P10 "wiring = \"adafruit-hat\"; color_order = \"gbr\";",
		P10 "pins = { r1 = 203; };",
		P10 "invert_oe = true; invert_data = true; invert_clock = true;",
		P10 "spread = 1; clock_hz = 25000000; blank_ns = 0; lsb_ns = 50;",
		P10 "spread = 2; depth = 8;",
		P10 "spread = 4; latch_clocks = 3;",
		P10 "scan = 2;",
		P10 "row_address = \"direct\"; scan = 4;",
		TALL "row_address = \"ab-shift\";",
		TALL "row_address = \"abc-shift\";",
		TALL "row_address = \"sm5266\";",
		TALL "row_address = \"sm5368\";",
		P10 "chip = \"fm6126a\"; latch_clocks = 3; invert_data = true;",
		P10 "chip = \"fm6127\"; layout = { columns = 2; rows = 3; chains = 3; };",
		P10 "chip = \"mbi5124\"; latch_clocks = 1;",
		"panel = { width = 40; height = 20; }; chip = \"icn2038s\";",
		"panel = { width = 40; height = 16; }; multiplex = { block = 8; order = \"0 1 1r 0\"; tile = 2; };",
	};

	for (size_t i = 0; i < ARRAY_SIZE(texts); i++)
		assert_shown(texts[i]);
}

static void every_preset_gives_the_canvas_back(void **state)
{
	for (size_t i = 0; hub75_preset_at(i); i++) {
		for (int height = 16; height <= 32; height *= 2) {
			char text[256];

			snprintf(
				text, sizeof(text),
				"panel = { width = 32; height = %d; }; multiplex = \"%s\"; depth = 8;"
				"spread = 1; layout = { rows = 2; };",
				height, hub75_preset_at(i)->name);
			assert_shown(text);
		}
	}
}

static void a_wrong_setting_gives_a_wrong_picture(void **state)
{
	static const char *const cases[][2] = {
		{ P10, P10 "scan = 4;" },
		{ P10 "scan = 4;", P10 },
		{ P10 "multiplex = \"stripe\";", P10 "multiplex = \"checkered\";" },
		{ P10, P10 "row_address = \"abc-shift\";" },
		{ P10 "row_address = \"ab-shift\";", P10 },
		{ P10 "row_address = \"sm5368\";", P10 "row_address = \"sm5266\";" },
		{ P10, P10 "invert_oe = true;" },
		{ P10 "invert_oe = true;", P10 },
		{ P10 "latch_clocks = 3;", P10 "chip = \"mbi5124\";" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct rig rig;

		rig_open(&rig, cases[i][0], cases[i][1], 1, NULL);
		rig_show(&rig, 1);
		if (image_equal(&rig.picture, &rig.canvas))
			fail_msg("case %zu looks right", i);
		rig_close(&rig);
	}
}

/* Each of these says what a wall shows for a mistake, at a place and in a colour; -1 for unsure. */
static int rotated_colors(const struct image *canvas, int x, int y, int color)
{
	return image_pixel(canvas, x, y)[(color + 2) % 3];
}

static int negative(const struct image *canvas, int x, int y, int color)
{
	return 255 - image_pixel(canvas, x, y)[color];
}

static int one_to_the_left(const struct image *canvas, int x, int y, int color)
{
	return x < 31 ? image_pixel(canvas, x + 1, y)[color] : -1;
}

static int right_half(const struct image *canvas, int x, int y, int color)
{
	return image_pixel(canvas, x + 32, y)[color];
}

static int first_panel_only(const struct image *canvas, int x, int y, int color)
{
	return x >= 32 ? image_pixel(canvas, x - 32, y)[color] : -1;
}

static int first_chain_only(const struct image *canvas, int x, int y, int color)
{
	return y < 16 ? image_pixel(canvas, x, y)[color] : 0;
}

static int without_line_b(const struct image *canvas, int x, int y, int color)
{
	const int sum = image_pixel(canvas, x, y)[color] + image_pixel(canvas, x, y | 2)[color];

	return y & 2 ? 0 : MIN(sum, 255);
}

static void mistakes_look_as_they_do_on_a_wall(void **state)
{
	static const struct {
		const char *driven, *wired;
		int (*expected)(const struct image *canvas, int x, int y, int color);
	} cases[] = {
		{ P10, P10 "color_order = \"gbr\";", rotated_colors },
		{ P10, P10 "invert_data = true;", negative },
		{ P10, P10 "invert_clock = true;", one_to_the_left },
		{ P10 "layout = { columns = 2; };", P10, right_half },
		{ P10, P10 "layout = { columns = 2; };", first_panel_only },
		{ P10, P10 "layout = { rows = 2; chains = 2; };", first_chain_only },
		{ P10, P10 "dead_lines = \"b\";", without_line_b },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct rig rig;

		rig_open(&rig, cases[i].driven, cases[i].wired, 1, NULL);
		rig_show(&rig, 1);
		for (int at = 0; at < rig.picture.stride * rig.picture.height; at++) {
			const int x = at / 3 % rig.picture.width, y = at / rig.picture.stride;
			const int expected = cases[i].expected(&rig.canvas, x, y, at % 3);

			if (expected >= 0 && rig.picture.pixels[at] != expected)
				fail_msg("case %zu at (%d, %d): %d, not %d", i, x, y,
					 rig.picture.pixels[at], expected);
		}
		rig_close(&rig);
	}
}

static void chips_stay_dark_without_their_own_initialisation(void **state)
{
	static const char *const cases[][2] = {
		{ P10, P10 "chip = \"fm6126a\";" },
		{ P10 "chip = \"fm6126a\";", P10 "chip = \"fm6127\";" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct rig rig;

		rig_open(&rig, cases[i][0], cases[i][1], 1, NULL);
		rig_show(&rig, 1);
		assert_true(is_black(&rig.picture));
		assert_contains(rig.sim->last_fault, "not been initialised");
		rig_close(&rig);
	}
}

/* Turns the outputs of an FM6126A off, as the loss of power does: 12 clocks of 0 under LAT. */
static void clear_registers(struct sim *sim)
{
	const uint32_t dark = 1 << MATRIX_OE;
	int64_t ns = hub75_sim_time(sim);

	for (int edge = 0; edge < 2 * 32; edge++)
		hub75_sim_set(sim, ns,
			      dark | (edge % 2) << MATRIX_CLK | (edge >= 2 * 20) << MATRIX_LAT);
	hub75_sim_set(sim, ns, dark);
}

static void chips_that_lost_their_registers_recover(void **state)
{
	struct rig rig;
	int refreshes = 0;

	rig_open(&rig, P10 "chip = \"fm6126a\"; lsb_ns = 5000;", NULL, 1, NULL);
	clear_registers(rig.sim);
	for (rig_show(&rig, 1); is_black(&rig.picture) && refreshes < 100; rig_show(&rig, 1))
		refreshes++;
	assert_int_equal(refreshes, ceil(rig.scan->refresh_hz));
	assert_true(image_equal(&rig.picture, &rig.canvas));

	/* After a black spell of unknown length, it is at once. */
	rig_show(&rig, 0);
	clear_registers(rig.sim);
	rig_show(&rig, 1);
	assert_true(image_equal(&rig.picture, &rig.canvas));
	rig_close(&rig);
}

static void the_curve_comes_back_as_well_as_eleven_planes_allow(void **state)
{
	struct rig rig;

	rig_open(&rig, P10, NULL, GAMMA_CIE1931, NULL);
	rig_show(&rig, 1);
	/* Below about 25, a step of the curve is less than one unit of light. */
	for (int i = 0; i < 3 * 32 * 16; i++)
		assert_true(abs(rig.picture.pixels[i] - rig.canvas.pixels[i]) <=
			    (rig.canvas.pixels[i] < 26));
	rig_close(&rig);
}

static void a_black_frame_stops_the_scanning(void **state)
{
	static const char *const texts[] = { P10, P10 "invert_data = true;" };

	for (size_t i = 0; i < ARRAY_SIZE(texts); i++) {
		struct rig rig;
		int64_t stopped_ns;

		rig_open(&rig, texts[i], NULL, 1, NULL);
		assert_int_equal(rig_show(&rig, 1), 0);
		stopped_ns = hub75_sim_time(rig.sim);
		assert_int_equal(rig_show(&rig, 0), TIME_NEVER);
		image_fill(&rig.canvas, (struct rgb){ 0, 0, 0 });
		assert_int_equal(rig_show(&rig, 1), TIME_NEVER);
		assert_int_equal(hub75_sim_time(rig.sim), stopped_ns);
		assert_true(is_black(&rig.picture));

		image_pixel(&rig.canvas, 31, 15)[2] = 1;
		assert_int_equal(rig_show(&rig, 1), 0);
		image_fill(&rig.canvas, (struct rgb){ 255, 255, 255 });
		assert_int_equal(rig_show(&rig, 1), 0);
		rig_close(&rig);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_setting_gives_the_canvas_back),
		cmocka_unit_test(every_preset_gives_the_canvas_back),
		cmocka_unit_test(a_wrong_setting_gives_a_wrong_picture),
		cmocka_unit_test(mistakes_look_as_they_do_on_a_wall),
		cmocka_unit_test(chips_stay_dark_without_their_own_initialisation),
		cmocka_unit_test(chips_that_lost_their_registers_recover),
		cmocka_unit_test(the_curve_comes_back_as_well_as_eleven_planes_allow),
		cmocka_unit_test(a_black_frame_stops_the_scanning),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
