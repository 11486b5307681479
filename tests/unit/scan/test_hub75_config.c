// SPDX-License-Identifier: MIT
#include "hub75_rig.h"

#define P10 "panel = { width = 32; height = 16; };"

static int position(const struct setup *setup, int x, int y)
{
	return hub75_multiplex_place(&setup->config.multiplex, x, y).position;
}

/* The positions were taken from rpi-rgb-led-matrix's mappers of the same numbers. */
static void presets_put_pixels_where_their_panels_have_them(void **state)
{
	static const struct {
		int width, height, scan, at_0_0, at_9_5;
	} known[] = {
		{ 32, 16, 4, 32, 9 },  { 32, 16, 4, 16, 9 },  { 32, 16, 4, 7, 25 },
		{ 32, 16, 4, 0, 25 },  { 32, 16, 4, 0, 21 },  { 32, 32, 8, 0, 9 },
		{ 32, 16, 2, 71, 22 }, { 32, 16, 4, 8, 17 },  { 32, 16, 2, 127, 78 },
		{ 40, 20, 5, 4, 17 },  { 32, 16, 4, 15, 17 }, { 16, 16, 4, 15, 22 },
		{ 16, 16, 4, 7, 25 },  { 16, 16, 4, 0, 30 },  { 32, 16, 2, 72, 25 },
		{ 40, 20, 5, 79, 49 }, { 32, 16, 4, 0, 41 },  { 32, 16, 2, 31, 46 },
		{ 32, 16, 4, 24, 49 }, { 32, 16, 4, 1, 18 },  { 32, 16, 4, 8, 17 },
		{ 80, 40, 10, 7, 22 },
	};

	assert_null(hub75_preset_at(ARRAY_SIZE(known)));
	for (size_t i = 0; i < ARRAY_SIZE(known); i++) {
		struct setup setup;
		char text[128];

		snprintf(text, sizeof(text),
			 "panel = { width = %d; height = %d; }; multiplex = %zu;", known[i].width,
			 known[i].height, i + 1);
		assert_ok(setup_read(&setup, text, "sim"), &setup.err);
		assert_string_equal(setup.config.multiplex.name, hub75_preset_at(i)->name);
		assert_int_equal(setup.config.multiplex.addresses, known[i].scan);
		assert_int_equal(position(&setup, 0, 0), known[i].at_0_0);
		assert_int_equal(position(&setup, 9, 5), known[i].at_9_5);
		settings_destroy(setup.settings);
	}
}

static void one_pattern_has_many_spellings(void **state)
{
	static const char *const same[][2] = {
		{ P10 "multiplex = \"Stripe\";", P10 "scan = 4;" },
		{ P10 "multiplex = \"NONE\";", P10 "multiplex = 0; scan = 8;" },
		{ P10 "multiplex = \"spiral\";",
		  P10 "multiplex = { block = 8; order = \" 0R,1 \"; };" },
		{ P10 "multiplex = { order = \"3 2 1 0\"; };", P10 "scan = 2;" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(same); i++) {
		struct setup a, b;

		assert_ok(setup_read(&a, same[i][0], "sim"), &a.err);
		assert_ok(setup_read(&b, same[i][1], "sim"), &b.err);
		for (int led = 0; led < 32 * 16; led++)
			assert_int_equal(position(&a, led % 32, led / 32),
					 position(&b, led % 32, led / 32));
		settings_destroy(a.settings);
		settings_destroy(b.settings);
	}
}

static void claims_only_the_lines_that_it_needs(void **state)
{
	static const struct {
		const char *text, *claimed;
	} cases[] = {
		{ P10, "4=LAT 7=B1 8=R2 9=G2 10=B2 11=R1 17=CLK 18=OE 22=A 23=B 24=C 27=G1 " },
		{ "panel = { height = 64; }; layout = { rows = 3; chains = 3; };",
		  "2=G1_2 3=B1_2 4=LAT 5=G1_1 6=B1_1 7=B1 8=R2 9=G2 10=B2 11=R1 12=R1_1 13=G2_1 "
		  "14=R1_2 15=E 16=G2_2 17=CLK 18=OE 19=R2_1 20=B2_1 21=B2_2 22=A 23=B 24=C 25=D "
		  "26=R2_2 27=G1 " },
		{ "panel = { height = 64; }; wiring = \"adafruit-hat\";",
		  "4=OE 5=R1 6=B1 12=R2 13=G1 16=G2 17=CLK 20=D 21=LAT 22=A 23=B2 24=E 26=B 27=C " },
		{ "wiring = \"adafruit-hat-pwm\"; row_address = \"abc-shift\";",
		  "4=OE 5=R1 6=B1 12=R2 13=G1 16=G2 17=CLK 18=OE 21=LAT 22=A 23=B2 27=C " },
		{ "row_address = 1; pins = { OE = 24; r1 = 40; g1 = 200; };",
		  "4=LAT 7=B1 8=R2 9=G2 10=B2 17=CLK 22=A 23=B 24=OE 40=R1 " },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct setup setup;
		char claimed[512] = "", *end = claimed;

		assert_ok(setup_read(&setup, cases[i].text, "auto"), &setup.err);
		for (int line = 0; line < SCAN_MAX_PINS; line++)
			if (setup.traits.pins[line])
				end += sprintf(end, "%d=%s ", line, setup.traits.pins[line]);
		assert_string_equal(claimed, cases[i].claimed);
		settings_destroy(setup.settings);
	}
}

static void mistakes_name_their_cause(void **state)
{
	static const char *const cases[][2] = {
		{ "chip = \"icn2053\";", "chip: the ICN2053 is an S-PWM chip" },
		{ "chip = \"DP3246\";", "chip: the DP3246 needs" },
		{ "chip = \"fm6126\";", "did you mean \"fm6126a\"" },
		{ "chip = \"fm6126a\"; latch_clocks = 11;", "use at most 3" },
		{ "chip = \"mbi5124\"; latch_clocks = 2;", "use at most 1" },
		{ "chip = \"fm6127\"; panel = { width = 8; };", "a row has only 8" },
		{ "latch_clocks = 8; panel = { width = 8; };", "latch_clocks" },
		{ "spread = 3;", "spread: 3 is not a power of two" },
		{ "depth = 12;", "depth" },
		{ "lsb_ns = 49;", "lsb_ns" },
		{ "lsb_ns = 10000;", "use at most 9770" },
		{ "scan = 5;", "usually 16 or 8" },
		{ "scan = 32;", "scan: 32 addresses cannot" },
		{ "scan = 16; multiplex = \"stripe\";", "8 addresses, not 16" },
		{ "panel = { height = 31; };", "the panel is 31 high" },
		{ "panel = { height = 1; };", "the panel is 1 high" },
		{ "panel = { height = 128; };", "needs 64 addresses" },
		{ "multiplex = \"strip\";", "did you mean \"stripe\"" },
		{ "multiplex = 23;", "multiplex" },
		{ "multiplex = true;", "multiplex" },
		{ "multiplex = { block = 8; };", "order" },
		{ "multiplex = { order = \"\"; };", "not a list of bands" },
		{ "multiplex = { order = \"0 x\"; };", "not a list of bands" },
		{ "multiplex = { order = \"0 -1\"; };", "not a list of bands" },
		{ "multiplex = { order = \"99999999999999999999\"; };", "not a list of bands" },
		{ "multiplex = { order = \"0 1 1\"; };", "each of 0 to 1 equally often" },
		{ "multiplex = { order = \"1 2\"; };", "each of 0 to 2 equally often" },
		{ "multiplex = { order = \"1 0\"; block = 5; };", "repeats every 5 pixels" },
		{ "multiplex = { order = \"1 0\"; tile = 3; };", "bands of 3 rows" },
		{ "multiplex = \"kaler-2-scan\"; panel = { width = 40; };",
		  "repeats every 32 pixels" },
		{ "row_address = \"direct\";", "reaches 4 rows" },
		{ "color_order = \"rgg\";", "color_order" },
		{ "dead_lines = \"F\";", "letters from A to E" },
		{ "pins = { r1 = 18; };", "pins.r1: GPIO 18 would carry both R1 and OE" },
		{ "pins = { clk = 28; };", "pins.clk: GPIO 28 is not on a Pi's header" },
		{ "pins = { clock = 1; };", "clock" },
		{ "gpio_chip = \"/dev/gpiochip1\";", "use bus = \"gpiod\"" },
		{ "wiring = \"adafruit-hat-pwm\"; pins = { lat = 4; };", "soldered to OE" },
		{ "wiring = \"adafruit-hat\"; layout = { rows = 2; chains = 2; };",
		  "has one chain" },
		{ "layout = { columns = 128; rows = 3; };", "takes 24576 clocks" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct setup setup;

		if (setup_read(&setup, cases[i][0], "bcm") == 0)
			fail_msg("accepted: %s", cases[i][0]);
		assert_contains(setup.err.text, cases[i][1]);
		settings_destroy(setup.settings);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(presets_put_pixels_where_their_panels_have_them),
		cmocka_unit_test(one_pattern_has_many_spellings),
		cmocka_unit_test(claims_only_the_lines_that_it_needs),
		cmocka_unit_test(mistakes_name_their_cause),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
