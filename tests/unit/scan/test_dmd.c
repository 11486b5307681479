// SPDX-License-Identifier: MIT
#include "scan/port_rig.h"

#include "scan/dmd/dmd.h"

#define ENABLE PORT_BIT(PORT_ENABLE)
#define CONFLICT PORT_BIT(PORT_CONFLICT)
#define WALL_4X2 "layout = { columns = 4; rows = 2; };"

static const struct rgb white = { 255, 255, 255 };

static void open_dmd(const char *text, const char *wired)
{
	rig_open(&dmd_backend, text, wired);
}

static void paint_greys(uint32_t seed, int levels)
{
	for (int i = 0; i < rig.canvas.width * rig.canvas.height; i++)
		memset(rig.canvas.pixels + 3 * i, random_below(&seed, levels) * 255 / (levels - 1),
		       3);
}

static FILE *open_vector(const char *name, const char *extension)
{
	char path[512];
	FILE *file;

	snprintf(path, sizeof(path), TEST_DATA_DIR "/dmd/%s.%s", name, extension);
	file = fopen(path, "r");
	assert_non_null(file);
	return file;
}

static void check_vector(const char *name, const char *text)
{
	FILE *pbm = open_vector(name, "pbm"), *hex = open_vector(name, "hex");
	char word[3];
	size_t count = 0;

	open_dmd(text, NULL);
	assert_int_equal(fscanf(pbm, "P1 %*s %*s"), 0);
	for (int i = 0; fscanf(pbm, "%1s", word) == 1; i++)
		memset(rig.canvas.pixels + 3 * i, word[0] == '1' ? 255 : 0, 3);
	rig_show(1);

	for (; fscanf(hex, "%2s", word) == 1; count++)
		assert_int_equal(rig.bytes[count], strtoul(word, NULL, 16));
	assert_int_equal(count, 64 * rig.driver.wall.count);
	assert_int_equal(rig_sent(), count);
	assert_true(rig_is_right());
	assert_faultless();
	fclose(pbm);
	fclose(hex);
}

static void bytes_equal_the_reference_driver(void **state)
{
	check_vector("1x1", "");
	check_vector("2x2", "layout = { columns = 2; rows = 2; };");
}

static void every_build_shows_its_picture(void **state)
{
	static const char *const builds[] = {
		"layout = { columns = 3; rows = 3; start = \"top-left\"; };",
		"layout = { columns = 2; rows = 2; serpentine = false; };",
		"layout = { panels = ( { rotate = 90; }, { x = 16; rotate = 270; } ); };",
		"invert_data = true;",
		"invert_oe = true;",
		"pins = { data = 5; clock = 6; }; clock_hz = 125000;",
		"pins = { conflict = 4; };",
		"layout = { columns = 20; rows = 13; };",
	};

	for (size_t build = 0; build < ARRAY_SIZE(builds); build++) {
		open_dmd(builds[build], NULL);
		for (uint32_t seed = 1; seed <= 2; seed++) {
			paint_greys(seed, 2);
			assert_int_equal(rig_show(1), 0);
			assert_true(rig_is_right());
		}
		assert_faultless();
	}
}

static void the_largest_channel_lights_an_led_from_128(void **state)
{
	static const uint8_t pixels[] = { 128, 0, 0, 0, 128, 0, 0, 0, 128, 127, 127, 127 };
	static const uint8_t shown[] = { 255, 255, 255, 255, 255, 255, 255, 255, 255, 0, 0, 0 };

	open_dmd("", NULL);
	memcpy(rig.canvas.pixels, pixels, sizeof(pixels));
	rig_show(1);
	assert_memory_equal(rig.picture.pixels, shown, sizeof(shown));
}

static void grey_levels_are_exact(void **state)
{
	for (int depth = 2; depth <= 4; depth++) {
		char text[80];

		snprintf(text, sizeof(text), WALL_4X2 "depth = %d;", depth);
		open_dmd(text, NULL);
		assert_int_equal(rig.driver.traits.shades.levels, 1 << depth);
		for (int value = 0; value < 256; value++)
			memset(rig.canvas.pixels + 3 * value, value, 3);
		rig_show(1);
		for (int value = 0, top = (1 << depth) - 1; value < 256; value++)
			assert_int_equal(rig.picture.pixels[3 * value],
					 ((value * top + 127) / 255 * 510 + top) / (2 * top));
		assert_faultless();
	}
}

static int64_t timed_show(double brightness)
{
	const int64_t start_ns = rig.connector->time_ns;

	rig_show(brightness);
	return rig.connector->time_ns - start_ns;
}

static void dimming_changes_the_lit_time_and_not_the_pace(void **state)
{
	static const char *const builds[] = { WALL_4X2, WALL_4X2 "depth = 4;",
					      "layout = { columns = 8; rows = 4; };" };

	for (size_t build = 0; build < ARRAY_SIZE(builds); build++) {
		int64_t full_ns;

		open_dmd(builds[build], NULL);
		image_fill(&rig.canvas, white);
		full_ns = timed_show(1);
		for (int value = 3; value < 255; value += 50) {
			assert_in_range(timed_show(value / 255.0), full_ns * 0.99, full_ns * 1.01);
			assert_int_equal(rig.picture.pixels[0], value);
			assert_int_equal(image_pixel(&rig.picture, 127, 31)[0], value);
		}
		assert_faultless();
	}
}

static void a_4x2_wall_refreshes_above_200_hz_as_announced(void **state)
{
	static const char *const builds[] = { WALL_4X2, WALL_4X2 "depth = 4;",
					      WALL_4X2 "pins = { conflict = 4; };" };

	for (size_t build = 0; build < ARRAY_SIZE(builds); build++) {
		double hz;

		open_dmd(builds[build], NULL);
		image_fill(&rig.canvas, white);
		hz = 1e9 / timed_show(1);
		assert_true(hz >= 200);
		assert_float_equal(rig.driver.traits.refresh_hz, hz, 1);
		assert_float_equal(rig.scan->refresh_hz, hz, 1);
	}
}

static void a_dark_frame_stops_the_scanning(void **state)
{
	open_dmd("", NULL);
	assert_int_equal(rig_show(1), TIME_NEVER);
	image_fill(&rig.canvas, white);
	assert_int_equal(rig_show(0), TIME_NEVER);
	assert_int_equal(rig.picture.pixels[0], 0);
	assert_int_equal(rig_show(1), 0);
	assert_true(rig_stays_dark());
}

static void a_conflict_holds_up_its_phase_in_the_dark(void **state)
{
	static const uint8_t foreign[16] = { 0 };

	open_dmd("pins = { conflict = 4; };", NULL);
	paint_greys(1, 2);
	sim_feed_lines(rig.sim, 0, CONFLICT, 0);
	assert_in_range(rig_show(1), 1, NS_PER_MS);
	assert_int_equal(rig_sent(), 0);
	assert_true(rig_stays_dark());

	sim_feed_bytes(rig.sim, 0, 1000000, foreign, sizeof(foreign));
	sim_feed_lines(rig.sim, 0, CONFLICT, CONFLICT);
	assert_int_equal(rig_refresh(false), 0);
	assert_true(rig_is_right());
	assert_faultless();
}

static void start_conflict_in_phase_2(void)
{
	if (rig.bits == 8 * 40)
		rig.connector->levels &= ~CONFLICT;
}

static void a_phase_that_met_a_conflict_is_sent_again(void **state)
{
	open_dmd("pins = { conflict = 4; };", NULL);
	image_fill(&rig.canvas, white);
	rig.watch = start_conflict_in_phase_2;
	assert_true(rig_show(1) > 0);
	for (int y = 0; y < 4; y++)
		assert_int_equal(*image_pixel(&rig.picture, 0, y), y < 2 ? 255 : 0);

	rig.watch = NULL;
	sim_feed_lines(rig.sim, 0, CONFLICT, CONFLICT);
	assert_int_equal(rig_refresh(false), 0);
	for (int y = 0; y < 4; y++)
		assert_int_equal(*image_pixel(&rig.picture, 0, y), y < 2 ? 0 : 255);
}

static void darkening_outlasts_a_floating_enable_line(void **state)
{
	static const char *const builds[] = { "", "invert_oe = true;", "invert_data = true;" };

	for (size_t build = 0; build < ARRAY_SIZE(builds); build++) {
		open_dmd(builds[build], NULL);
		image_fill(&rig.canvas, white);
		rig_show(1);
		/* As if a signal had stopped it in the middle of a phase. */
		sim_feed_lines(rig.sim, 0, ENABLE, ~rig.connector->levels);
		assert_false(rig_stays_dark());

		dmd_backend.darken(rig.scan);
		assert_true(rig_stays_dark());
		assert_faultless();
		sim_feed_lines(rig.sim, 0, ENABLE, ~rig.connector->levels);
		assert_true(rig_stays_dark());
	}
}

static void nothing_lights_after_darkening(void **state)
{
	open_dmd("", NULL);
	image_fill(&rig.canvas, white);
	dmd_backend.darken(rig.scan);
	rig_show(1);
	assert_int_equal(rig.picture.pixels[0], 0);
}

static void swapped_phase_lines_swap_rows(void **state)
{
	open_dmd("", "pins = { a = 19; b = 18; };");
	memset(image_pixel(&rig.canvas, 0, 1), 255, 3);
	rig_show(1);
	assert_int_equal(*image_pixel(&rig.picture, 0, 1), 0);
	assert_int_equal(*image_pixel(&rig.picture, 0, 2), 255);
}

static void the_model_sees_wrong_settings(void **state)
{
	static const struct {
		const char *text, *wired, *fault;
	} cases[] = {
		{ "", "invert_data = true;", NULL },
		{ "", "pins = { b = 4; };", NULL },
		{ "", "invert_oe = true;", "while lit" },
		{ "", "layout = { columns = 2; };", "before the data reached the last panel" },
		{ "clock_hz = 32000000;", "", "" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		open_dmd(cases[i].text, cases[i].wired);
		paint_greys(1, 2);
		rig_show(1);
		assert_false(rig_is_right());
		if (cases[i].fault)
			assert_contains(rig.sim->last_fault, cases[i].fault);
	}
}

static void the_model_names_wrong_signals(void **state)
{
	open_dmd("", NULL);
	sim_feed_bytes(rig.sim, 0, 25000000, (uint8_t[]){ 0 }, 1);
	assert_contains(rig.sim->last_fault, "clock was too fast");
	sim_feed_lines(rig.sim, 0, ENABLE, ENABLE);
	sim_feed_bytes(rig.sim, 0, 1000000, (uint8_t[16]){ 0 }, 16);
	sim_feed_lines(rig.sim, 0, PORT_BIT(PORT_LATCH), ~0U);
	assert_contains(rig.sim->last_fault, "latched while lit");
	sim_feed_lines(rig.sim, 0, PORT_BIT(PORT_A), ~0U);
	assert_contains(rig.sim->last_fault, "phase changed while lit");
	sim_feed_lines(rig.sim, NS_PER_S, ENABLE, 0);
	assert_contains(rig.sim->last_fault, "overheat");
}

static void mistakes_are_refused(void **state)
{
	assert_refused(&dmd_backend, "depth = 5;", "depth");
	assert_refused(&dmd_backend, "pins = { a = 19; };", "GPIO 19 would be both a and b");
	assert_refused(&dmd_backend, "pins = { latch = 11; };", "both SPI clock and latch");
	assert_refused(&dmd_backend, "spi = \"/dev/spidev1.0\";", "both SPI select and a");
	assert_refused(&dmd_backend, "spi = \"/dev/spidev0.0\"; pins = { data = 5; };", "no use");
	assert_refused(&dmd_backend, "serial = \"/dev/ttyACM0\";", "serial");
	assert_refused(&dmd_backend, "clock_hz = 10000; layout = { columns = 30; };", "a second");
}

static void only_a_conflict_input_lets_it_share_spi(void **state)
{
	open_dmd("", NULL);
	assert_string_equal(rig.driver.traits.pins[10], "SPI data");
	assert_string_equal(rig.driver.traits.pins[25], "enable");
	assert_string_equal(rig.driver.traits.device, "/dev/spidev0.0");
	open_dmd("pins = { conflict = 4; };", NULL);
	assert_string_equal(rig.driver.traits.pins[10], "MOSI");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		RIG_TEST(bytes_equal_the_reference_driver),
		RIG_TEST(every_build_shows_its_picture),
		RIG_TEST(the_largest_channel_lights_an_led_from_128),
		RIG_TEST(grey_levels_are_exact),
		RIG_TEST(dimming_changes_the_lit_time_and_not_the_pace),
		RIG_TEST(a_4x2_wall_refreshes_above_200_hz_as_announced),
		RIG_TEST(a_dark_frame_stops_the_scanning),
		RIG_TEST(a_conflict_holds_up_its_phase_in_the_dark),
		RIG_TEST(a_phase_that_met_a_conflict_is_sent_again),
		RIG_TEST(darkening_outlasts_a_floating_enable_line),
		RIG_TEST(nothing_lights_after_darkening),
		RIG_TEST(swapped_phase_lines_swap_rows),
		RIG_TEST(the_model_sees_wrong_settings),
		RIG_TEST(the_model_names_wrong_signals),
		RIG_TEST(mistakes_are_refused),
		RIG_TEST(only_a_conflict_input_lets_it_share_spi),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
