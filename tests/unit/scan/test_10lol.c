// SPDX-License-Identifier: MIT
#include "scan/port_rig.h"

#include "scan/10lol/10lol.h"
#include "sim/10lol.h"

#define CONNECT 0xff, 0xff, 0xff, 0xff, 0xe0, 0xf0, 0xf1, 0xf2
#define WALL_3X2 "layout = { columns = 3; rows = 2; };"
#define BYTES(...) (const uint8_t[]){ __VA_ARGS__ }, sizeof((const uint8_t[]){ __VA_ARGS__ })

static void open_lol(int protocol, const char *keys)
{
	char text[256];

	snprintf(text, sizeof(text), "protocol = %d; %s", protocol, keys);
	rig_open(&lol_backend, text, NULL);
}

static void paint(uint32_t *seed, int changes)
{
	while (changes--)
		rig.canvas.pixels[random_below(seed, rig.canvas.height * rig.canvas.stride)] =
			random_below(seed, 256);
}

static void show_noise(void)
{
	paint(&(uint32_t){ 1 }, 5000);
	rig_show(1);
}

static void assert_sent(const uint8_t *bytes, size_t size)
{
	assert_int_equal(rig_sent(), size);
	assert_memory_equal(rig.bytes, bytes, size);
}

static void feed(const uint8_t *bytes, size_t size)
{
	sim_feed_bytes(rig.sim, 0, 1000000, bytes, size);
}

static void resync_every_board(void)
{
	for (int board = 0; board < rig.driver.wall.count; board++)
		rig_refresh(false);
}

static void one_pixel_is_a_select_a_write_and_a_flip(void **state)
{
	open_lol(1, WALL_3X2 "first_address = 7;");
	assert_memory_equal(rig.bytes, ((uint8_t[]){ CONNECT }), 8);
	memcpy(image_pixel(&rig.canvas, 10, 9), "\1\2\3", 3);
	rig_show(1);
	assert_sent(BYTES(0x80, 11, 0, 0, 10, 1, 2, 3, 0x81, 0xff, 1, 0));

	open_lol(2, WALL_3X2 "first_address = 7;");
	memcpy(image_pixel(&rig.canvas, 10, 9), "\1\2\3", 3);
	rig_show(1);
	assert_sent(BYTES(0xe1, 11, 0, 0, 10, 1, 2, 3, 0xe1, 0xff, 0, 0, 0x80, 0, 1, 0));
	rig_show(1);
	assert_int_equal(rig_sent(), 0);
}

static void changes_are_taken_against_the_frame_before_last(void **state)
{
	open_lol(1, "");
	rig.canvas.pixels[0] = 9;
	rig_show(1);
	rig.canvas.pixels[3] = 8;
	rig_show(1);
	assert_sent(BYTES(0x80, 0, 0, 0, 0, 9, 0, 0, 1, 8, 0, 0, 0x81, 0xff, 0, 1));
	rig.canvas.pixels[3] = 0;
	rig_show(1);
	assert_sent(BYTES(0x81, 0xff, 1, 0));
	assert_true(rig_is_right());
}

static void random_frames_and_resyncs_show_exactly(void **state)
{
	for (int protocol = 1; protocol <= 2; protocol++) {
		uint32_t seed = protocol;

		open_lol(protocol, WALL_3X2 "first_address = 249; clock_hz = 1250000;");
		for (int frame = 0; frame < 100; frame++) {
			paint(&seed, random_below(&seed, 10) ? random_below(&seed, 8) : 2000);
			rig_show(1);
			assert_true(rig_is_right());
			if (!random_below(&seed, 3))
				rig_refresh(false);
			assert_true(rig_is_right());
		}
		assert_faultless();
	}
}

static struct image before;
static int torn_looks;

static void look_after_each_command(void)
{
	if (rig.bits % 32 == 0) {
		sim_draw(rig.sim, &rig.picture);
		torn_looks += !rig_is_right() && !image_equal(&rig.picture, &before);
	}
}

static void no_moment_shows_a_mixture_of_frames(void **state)
{
	struct error err;

	assert_ok(image_init(&before, 16, 8, &err), &err);
	for (int protocol = 1; protocol <= 2; protocol++) {
		open_lol(protocol, "layout = { columns = 2; };");
		show_noise();
		image_copy(&before, 0, 0, &rig.canvas);
		rig.watch = look_after_each_command;
		paint(&(uint32_t){ 2 }, 100);
		rig_show(1);
		rig_refresh(false);
		assert_true(rig_is_right());
	}
	image_finish(&before);
	assert_int_equal(torn_looks, 0);
}

static void a_power_cycled_board_recovers_by_itself(void **state)
{
	for (int protocol = 1; protocol <= 2; protocol++) {
		open_lol(protocol, WALL_3X2 "balance = [48, 69, 64];");
		show_noise();
		rig.canvas.pixels[0]++;
		rig_show(1);
		lol_sim_power_cycle(rig.sim, 4);
		rig_show(1);
		assert_false(rig_is_right());

		resync_every_board();
		assert_true(rig_is_right());
		assert_memory_equal(lol_sim_memory(rig.sim, 4)->balance, "\60\105\100", 3);
		/* Its hidden page too. */
		rig.canvas.pixels[0]++;
		rig_show(1);
		assert_true(rig_is_right());
	}
}

static void boards_that_lost_step_recover_while_frames_keep_coming(void **state)
{
	for (int stray = 1; stray <= 3; stray++) {
		uint32_t seed = stray;

		open_lol(2, "layout = { columns = 2; }; resync = 1;");
		feed((uint8_t[]){ 0x55, 0x55, 0x55 }, stray);
		show_noise();
		assert_false(rig_is_right());
		for (int frame = 0; frame < 12; frame++) {
			sim_feed_lines(rig.sim, rig.connector->time_ns + NS_PER_S / 10, 0, 0);
			paint(&seed, 3);
			rig_show(1);
		}
		assert_true(rig_is_right());
	}
}

static void resync_is_spread_over_its_time_and_bounded(void **state)
{
	open_lol(2, "layout = { columns = 10; };");
	assert_int_equal(rig_show(1), NS_PER_S / 2);

	open_lol(2, "layout = { columns = 100; }; serial = \"/dev/ttyACM0\";");
	assert_true(rig_refresh(false) >= 4 * (int64_t)rig_sent() * 10 * NS_PER_S / 115200);

	open_lol(2, "resync = 0;");
	assert_int_equal(rig_refresh(false), TIME_NEVER);
	assert_int_equal(rig_sent(), 0);
}

static void eeprom_gets_the_balance_once_and_dimming_never(void **state)
{
	open_lol(2, WALL_3X2 "balance = [48, 69, 64];");
	show_noise();
	assert_true(rig_is_right());
	image_fill(&rig.canvas, (struct rgb){ 200, 100, 0 });
	rig_show(0.25);
	resync_every_board();
	assert_memory_equal(rig.picture.pixels, ((uint8_t[]){ 50, 25, 0 }), 3);
	assert_int_equal(lol_sim_memory(rig.sim, 5)->balance_commands, 1);
	assert_faultless();

	open_lol(2, "");
	show_noise();
	resync_every_board();
	assert_int_equal(lol_sim_memory(rig.sim, 0)->balance_commands, 0);
}

static void set_address(int address)
{
	struct error err;

	rig.bits = 0;
	assert_ok(lol_backend.set_address(rig.scan, address, &err), &err);
}

static void addressing_sends_the_exact_sequence(void **state)
{
	struct error err;

	open_lol(1, "");
	set_address(0x29);
	assert_sent(BYTES(CONNECT, 0xe1, 0xf5, 0xf2, 0xf9, 0xe0, 0xf0, 0xf1, 0xf2, 0xe1, 0xfa, 0xfd,
			  0xf6, CONNECT));
	open_lol(2, "");
	set_address(0x29);
	assert_sent(BYTES(CONNECT, 0xe1, 0xff, 0, 0, CONNECT, 0xd0, 0xf5, 0xf2, 0xf9, CONNECT));

	assert_int_equal(lol_backend.set_address(rig.scan, 255, &err), -1);
	assert_contains(err.text, "0 to 254");
}

static void only_the_held_board_takes_an_address_and_its_picture(void **state)
{
	for (int protocol = 1; protocol <= 2; protocol++) {
		open_lol(protocol, WALL_3X2);
		*lol_sim_memory(rig.sim, 4) = (struct lol_sim_memory){ .sda_low = true };
		show_noise();
		assert_false(rig_is_right());
		set_address(4);
		sim_draw(rig.sim, &rig.picture);
		assert_true(rig_is_right());

		set_address(100);
		paint(&(uint32_t){ 2 }, 100);
		rig_show(1);
		assert_memory_equal(rig.picture.pixels, rig.canvas.pixels, 8 * rig.canvas.stride);

		lol_sim_power_cycle(rig.sim, 2);
		set_address(200);
		for (int board = 0; board < 6; board++)
			assert_int_equal(lol_sim_memory(rig.sim, board)->address,
					 board == 4 ? 200 : board);
	}
}

static void darkening_works_from_the_middle_of_a_command(void **state)
{
	for (int protocol = 1; protocol <= 2; protocol++) {
		open_lol(protocol, WALL_3X2);
		show_noise();
		feed(BYTES(5, 255));
		lol_backend.darken(rig.scan);
		assert_true(rig_stays_dark());

		paint(&(uint32_t){ 2 }, 100);
		rig_show(1);
		assert_true(rig_stays_dark());
	}
}

static void the_model_sees_wrong_settings(void **state)
{
	static const char *const cases[][2] = {
		{ "protocol = 1;", "protocol = 2;" },
		{ "protocol = 2;", "protocol = 1;" },
		{ "protocol = 2;", "protocol = 2; first_address = 1;" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		rig_open(&lol_backend, cases[i][0], cases[i][1]);
		show_noise();
		assert_true(rig_stays_dark());
		assert_true(rig.sim->faults >= 64);
	}
}

static void too_fast_a_clock_overruns_the_fifo(void **state)
{
	open_lol(2, WALL_3X2 "clock_hz = 1500000;");
	show_noise();
	assert_true(rig.sim->faults > 0);
	assert_true(rig_stays_dark());

	/* The blank passes, and the damage stays. */
	sim_feed_lines(rig.sim, NS_PER_S, 0, 0);
	sim_draw(rig.sim, &rig.picture);
	assert_false(rig_is_right());
}

static void the_model_stalls_while_it_writes_eeprom(void **state)
{
	open_lol(2, "");
	feed(BYTES(0xe1, 0, 0, 0, 0xc0, 1, 2, 3));
	feed((uint8_t[64]){ 0 }, 64);
	assert_faultless();
	feed(BYTES(0));
	assert_contains(rig.sim->last_fault, "FIFO overran");
}

static void an_unknown_command_disconnects_the_model(void **state)
{
	open_lol(2, "");
	feed(BYTES(0xe1, 0, 0, 0, 0x80, 0, 0, 0, 0x55, 0, 0, 0));
	assert_contains(rig.sim->last_fault, "unknown command");
	feed(BYTES(0xe1, 0, 0, 0, 0, 255, 255, 255));
	assert_true(rig_stays_dark());
	feed(BYTES(CONNECT, 0xe1, 0, 0, 0, 0, 255, 255, 255));
	assert_false(rig_stays_dark());
}

static void mistakes_are_refused(void **state)
{
	static const char *const cases[][2] = {
		{ "", "protocol = 2 for firmware" },
		{ "protocol = 3;", "protocol" },
		{ "protocol = 2; first_address = 250;" WALL_3X2, "run past 254" },
		{ "protocol = 2; balance = [1, 2];", "red, green and blue" },
		{ "protocol = 2; balance = [1, 2, 256];", "255" },
		{ "protocol = 2; serial = \"a\"; spi = \"b\";", "serial bus has no use" },
		{ "protocol = 2; serial = \"a\"; baud = 100000;", "not a standard rate" },
		{ "protocol = 2; serial = \"a\"; baud = 9600; layout = { rows = 50; };",
		  "to draw" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		assert_refused(&lol_backend, cases[i][0], cases[i][1]);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		RIG_TEST(one_pixel_is_a_select_a_write_and_a_flip),
		RIG_TEST(changes_are_taken_against_the_frame_before_last),
		RIG_TEST(random_frames_and_resyncs_show_exactly),
		RIG_TEST(no_moment_shows_a_mixture_of_frames),
		RIG_TEST(a_power_cycled_board_recovers_by_itself),
		RIG_TEST(boards_that_lost_step_recover_while_frames_keep_coming),
		RIG_TEST(resync_is_spread_over_its_time_and_bounded),
		RIG_TEST(eeprom_gets_the_balance_once_and_dimming_never),
		RIG_TEST(addressing_sends_the_exact_sequence),
		RIG_TEST(only_the_held_board_takes_an_address_and_its_picture),
		RIG_TEST(darkening_works_from_the_middle_of_a_command),
		RIG_TEST(the_model_sees_wrong_settings),
		RIG_TEST(too_fast_a_clock_overruns_the_fifo),
		RIG_TEST(the_model_stalls_while_it_writes_eeprom),
		RIG_TEST(an_unknown_command_disconnects_the_model),
		RIG_TEST(mistakes_are_refused),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
