// SPDX-License-Identifier: MIT
#include "base/clock.h"
#include "scan/pace.h"
#include "unit.h"

static void test_rate_and_late_refreshes_are_measured(void **state)
{
	struct pace pace = { 0 };
	int64_t now_ns = NS_PER_S;

	for (int i = 0; i < 300; i++)
		pace_count(&pace, now_ns += 5 * NS_PER_MS, true);
	assert_int_equal(pace.millihertz, 200000);
	assert_int_equal(pace.late, 0);

	pace_count(&pace, now_ns += 50 * NS_PER_MS, true);
	pace_count(&pace, now_ns += 5 * NS_PER_MS, true);
	pace_count(&pace, now_ns + 9 * NS_PER_MS, true);
	assert_int_equal(pace.late, 2);
	assert_int_equal(pace.refreshes, 303);
}

static void test_a_pause_in_scanning_is_not_late(void **state)
{
	struct pace pace = { 0 };
	int64_t now_ns = NS_PER_S;

	for (int i = 0; i < 300; i++)
		pace_count(&pace, now_ns += 5 * NS_PER_MS, i < 299);
	assert_int_equal(pace.millihertz, 0);
	pace_count(&pace, now_ns += 60 * NS_PER_S, true);
	pace_count(&pace, now_ns + 5 * NS_PER_MS, true);
	assert_int_equal(pace.late, 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_rate_and_late_refreshes_are_measured),
		cmocka_unit_test(test_a_pause_in_scanning_is_not_late),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
