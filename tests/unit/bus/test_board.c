// SPDX-License-Identifier: MIT
#include <fcntl.h>
#include <unistd.h>

#include "base/clock.h"
#include "bus/board.h"
#include "bus/realtime.h"
#include "bus/sysfile.h"
#include "root.h"

static void boards_are_known_by_their_chip(void **state)
{
	static const struct {
		const char *chip;
		enum board_family family;
		uint32_t peripherals, plld_hz;
	} cases[] = {
		{ "brcm,bcm2835", BOARD_BCM, 0x20000000, 500000000 },
		{ "brcm,bcm2836", BOARD_BCM, 0x3f000000, 500000000 },
		{ "brcm,bcm2837", BOARD_BCM, 0x3f000000, 500000000 },
		{ "brcm,bcm2711", BOARD_BCM, 0xfe000000, 750000000 },
		{ "brcm,bcm2712", BOARD_RP1, 0, 0 },
		{ "brcm,bcm27110", BOARD_UNKNOWN, 0, 0 },
		{ "rockchip,rk3399", BOARD_UNKNOWN, 0, 0 },
	};
	struct board_model model;

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		root_put_chip(*state, cases[i].chip);
		board_identify(*state, &model);
		assert_int_equal(model.family, cases[i].family);
		assert_int_equal(model.peripherals, cases[i].peripherals);
		assert_int_equal(model.plld_hz, cases[i].plld_hz);
	}
}

static void a_machine_without_a_device_tree_is_unknown(void **state)
{
	struct board_model model;

	board_identify(*state, &model);
	assert_int_equal(model.family, BOARD_UNKNOWN);
	assert_string_equal(model.name, "this computer");
}

static void lists_of_cores(void **state)
{
	static const struct {
		const char *text;
		uint64_t cores;
	} cases[] = {
		{ "\n", 0 },	     { "3\n", 0x8 },	   { "1,3-5\n", 0x3a },
		{ "0-4095", ~0ULL }, { "40", 1ULL << 40 }, { "(null)", 0 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		root_put(*state, "/cores", cases[i].text);
		assert_int_equal(sysfile_cores(*state, "/cores"), cases[i].cores);
	}
}

static void a_missing_device_names_the_cure(void **state)
{
	struct error err;
	struct board *board = board_create(&err);

	assert_non_null(board);
	assert_int_equal(board_open(board, root_path(*state, "/ttyACM0"), O_RDWR, &err), -1);
	assert_int_equal(err.code, ENOENT);
	assert_contains(err.text, "/ttyACM0: No such file or directory; plug it in");
	assert_contains(err.text, "--simulate");
	board_destroy(board);
}

static void a_wait_never_ends_early(void **state)
{
	for (int64_t ns = 1; ns < 2 * NS_PER_MS; ns *= 3) {
		const int64_t deadline_ns = clock_ns() + ns;

		realtime_wait_until(deadline_ns);
		assert_true(clock_ns() >= deadline_ns);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		root_test(boards_are_known_by_their_chip),
		root_test(a_machine_without_a_device_tree_is_unknown),
		root_test(lists_of_cores),
		root_test(a_missing_device_names_the_cure),
		cmocka_unit_test(a_wait_never_ends_early),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
