// SPDX-License-Identifier: MIT
/* Sequence numbers, several senders, time-outs and guards. */
#include "rig.h"

/* One universe covers all that these tests look at. */
static bool takes_sequence(struct rig *rig, int sequence)
{
	struct sender sender = { .sequences[1] = sequence };
	const uint64_t late = rig_status(rig)->sources->late;

	e131_range(rig, &sender, 1, 1, 1);
	return rig_status(rig)->sources->late == late;
}

static void late_packets_are_dropped_and_odd_counting_is_not(void **state)
{
	static const int steps[][2] = {
		{ 200, true }, { 200, false }, { 181, false }, { 180, true }, { 255, true },
		{ 1, true },   { 0, false },   { 100, true },  { 0, true },   { 0, true },
	};
	struct rig rig;

	rig_start(&rig, "e131 = { timeout = 0; };");
	for (size_t i = 0; i < ARRAY_SIZE(steps); i++)
		assert_int_equal(takes_sequence(&rig, steps[i][0]), steps[i][1]);
	assert_false(takes_sequence(&rig, 250));
	rig_wait(&rig, 2500);
	assert_true(takes_sequence(&rig, 250));
	rig_stop(&rig);
}

/* https://github.com/forkineye/ESPixelStick/issues/805 */
static void a_sequence_of_zero_is_no_error(void **state)
{
	struct sender sender = { .always_zero = true };
	struct rig rig;

	rig_start(&rig, "e131 = {};");
	for (int value = 1; value <= 10; value++)
		e131_frame(&rig, &sender, value);
	assert_int_equal(rig_status(&rig)->frames, 10);
	assert_int_equal(rig.status.inputs->rejected + rig.status.inputs->ignored, 0);
	rig_stop(&rig);
}

static void artnet_may_count_through_zero_or_past_it(void **state)
{
	static const int sequences[] = { 253, 254, 255, 1, 2, 3, 0, 1, 120, 240, 255, 0, 1 };
	struct rig rig;

	rig_start(&rig, "artnet = {};");
	for (size_t i = 0; i < ARRAY_SIZE(sequences); i++) {
		artnet_frame(&rig, 1, sequences[i], i);
		assert_int_equal(rig_value(&rig), i);
	}
	rig_stop(&rig);
}

static void interleave(struct rig *rig, struct sender *a, struct sender *b)
{
	for (int universe = 1; universe <= UNIVERSES; universe++) {
		e131_range(rig, a, universe, universe, 1);
		e131_range(rig, b, universe, universe, 2);
	}
}

/* https://github.com/wled/WLED/issues/768 */
static void the_higher_priority_shows_until_it_is_lost(void **state)
{
	struct sender low = { .priority = -1 }, high = { .id = 1, .priority = 150 };
	struct rig rig;

	rig_start(&rig, "e131 = {};");
	for (int frame = 0; frame < 5; frame++)
		interleave(&rig, &low, &high);
	assert_int_equal(rig.frames, 1 + 5);
	for (int ms = 0; ms < 2490; ms += 249) {
		e131_frame(&rig, &low, 1);
		rig_wait(&rig, 249);
		assert_int_equal(rig_value(&rig), 2);
	}
	rig_wait(&rig, 10);
	assert_int_equal(rig_value(&rig), 1);
	assert_int_equal(rig.mixed, 0);
	rig_stop(&rig);
}

static void termination_hands_over_at_once(void **state)
{
	struct sender low = { 0 }, high = { .id = 1, .priority = 150 };
	struct rig rig;

	rig_start(&rig, "e131 = {};");
	interleave(&rig, &low, &high);
	high.options = 0x40;
	e131_frame(&rig, &high, 9);
	assert_int_equal(rig_value(&rig), 1);
	assert_int_equal(rig.mixed, 0);
	rig_stop(&rig);
}

static void at_equal_priority_the_first_stays(void **state)
{
	struct sender first = { .host = 1 }, second = { .host = 2 };
	struct rig rig;

	rig_start(&rig, "e131 = {};");
	for (int frame = 0; frame < 5; frame++)
		interleave(&rig, &first, &second);
	assert_int_equal(rig.frames, 5);
	assert_int_equal(rig_value(&rig), 1);
	assert_string_equal(rig_status(&rig)->sources[0].state, "showing");
	assert_string_equal(rig.status.sources[1].state, "waiting");
	assert_contains(rig.status.sources[1].hint, "same priority");
	rig_stop(&rig);
}

static void priority_is_per_universe(void **state)
{
	struct sender low = { 0 }, high = { .id = 1, .priority = 150 };
	struct rig rig;

	rig_start(&rig, "e131 = {};");
	e131_range(&rig, &high, 2, 2, 2);
	e131_frame(&rig, &low, 1);
	rig_wait(&rig, 100);
	assert_memory_equal(rig.shown->pixels + 509, "\1\2", 2);
	assert_memory_equal(rig.shown->pixels + 1019, "\2\1", 2);
	assert_string_equal(rig_status(&rig)->sources->hint, "");
	rig_stop(&rig);
}

static void the_protocol_that_started_last_shows(void **state)
{
	struct sender sender = { 0 };
	struct rig rig;

	rig_start(&rig, "e131 = {}; ddp = {};");
	e131_frame(&rig, &sender, 1);
	ddp_run(&rig, 1, 0, SIZE, 2);
	rig_wait(&rig, 1000);
	e131_frame(&rig, &sender, 3);
	assert_int_equal(rig_value(&rig), 2);
	rig_wait(&rig, 1500);
	assert_int_equal(rig_value(&rig), 3);

	sender.priority = 101;
	e131_frame(&rig, &sender, 4);
	ddp_run(&rig, 1, 0, SIZE, 5);
	assert_int_equal(rig_value(&rig), 4);
	rig_stop(&rig);
}

/* https://github.com/wled/WLED/issues/3335 */
static void a_stream_times_out(void **state)
{
	struct rig rig;

	rig_start(&rig, "artnet = {};");
	artnet_frame(&rig, 1, 0, 1);
	rig_wait(&rig, 4999);
	assert_int_equal(rig_value(&rig), 1);
	rig_wait(&rig, 1);
	assert_int_equal(rig_value(&rig), NOTHING);
	assert_false(rig_status(&rig)->live);
	assert_string_equal(rig.status.sources->state, "ended");
	assert_float_equal(rig.status.sources->age_s, 5, 0.001);
	rig_wait(&rig, 60000);
	assert_int_equal(rig_status(&rig)->source_count, 0);
	rig_stop(&rig);
}

/* https://github.com/wled/WLED/issues/2836 */
static void a_held_frame_stays_until_replaced_or_released(void **state)
{
	struct sender high = { .priority = 200 }, low = { .id = 1 };
	struct rig rig;

	rig_start(&rig, "e131 = { timeout = 0; };");
	e131_frame(&rig, &high, 1);
	rig_wait(&rig, 3600 * 1000);
	assert_int_equal(rig_value(&rig), 1);
	e131_frame(&rig, &low, 2);
	low.options = 0x40;
	e131_frame(&rig, &low, 9);
	rig_wait(&rig, 3600 * 1000);
	assert_int_equal(rig_value(&rig), 2);

	receiver_release(rig.receiver);
	rig_look(&rig);
	assert_int_equal(rig_value(&rig), NOTHING);
	e131_frame(&rig, &high, 3);
	assert_int_equal(rig_value(&rig), 3);
	rig_stop(&rig);
}

static void the_frame_rate_is_measured(void **state)
{
	struct rig rig;

	rig_start(&rig, "ddp = {};");
	for (int frame = 0; frame < 150; frame++) {
		ddp_run(&rig, 1, 0, SIZE, 1);
		rig_wait(&rig, frame ? 25 : 2000);
	}
	assert_float_equal(rig_status(&rig)->sources->fps, 40, 0.5);
	rig_stop(&rig);
}

static void a_crowd_of_senders_displaces_nobody_but_its_lessers(void **state)
{
	struct sender first = { 0 }, chief = { .host = 1, .priority = 101 };
	struct rig rig;

	rig_start(&rig, "e131 = {};");
	e131_frame(&rig, &first, 1);
	for (int id = 1; id < 200; id++)
		e131_range(&rig, &(struct sender){ .id = id }, 1, 1, 9);
	assert_int_equal(rig_status(&rig)->source_count, STREAM_MAX_SOURCES);
	assert_int_equal(rig.status.inputs->rejected, 200 - STREAM_MAX_SOURCES);
	assert_contains(rig.status.inputs->hint, "too many senders");
	e131_frame(&rig, &first, 2);
	assert_int_equal(rig_value(&rig), 2);
	e131_frame(&rig, &chief, 3);
	assert_int_equal(rig_value(&rig), 3);
	rig_stop(&rig);
}

static void senders_to_other_fixtures_leave_room(void **state)
{
	struct rig rig;

	rig_start(&rig, "artnet = {};");
	for (int host = 2; host < 100; host++)
		artdmx(&rig, host, 200, 0, 9, 510);
	artnet_frame(&rig, 1, 0, 1);
	assert_int_equal(rig_value(&rig), 1);
	assert_int_equal(rig_status(&rig)->inputs->rejected, 0);
	rig_stop(&rig);
}

static const char poll[14] = "Art-Net\0\0\x20\0\x0e";

static void only_allowed_networks_are_heard_or_answered(void **state)
{
	struct rig rig;

	rig_start(&rig, "allow = [ \"10.0.0.0/8\", \"192.0.2.16/29\", \"::1\" ]; artnet = {};");
	for (int host = 15; host <= 24; host++)
		assert_int_equal(rig_send(&rig, &artnet_protocol, host, poll, sizeof(poll)).kind,
				 host == 15 || host == 24 ? PACKET_MALFORMED : PACKET_QUERY);
	artnet_frame(&rig, 24, 0, 1);
	assert_int_equal(rig_value(&rig), NOTHING);
	assert_contains(rig_status(&rig)->inputs->hint, "192.0.2.24");
	assert_contains(rig.status.inputs->hint, "stream.allow");
	artnet_frame(&rig, 16, 0, 2);
	assert_int_equal(rig_value(&rig), 2);
	rig_stop(&rig);
}

static void replies_are_rate_limited(void **state)
{
	struct rig rig;
	int answered = 0;

	rig_start(&rig, "artnet = {};");
	for (int i = 0; i < 1000; i++) {
		answered += rig_send(&rig, &artnet_protocol, i % 256, poll, sizeof(poll)).kind ==
			    PACKET_QUERY;
		rig_wait(&rig, 2);
	}
	assert_int_equal(answered, 8 + 2 * 4);
	assert_int_equal(rig_status(&rig)->inputs->throttled, 1000 - answered);
	rig_stop(&rig);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(late_packets_are_dropped_and_odd_counting_is_not),
		cmocka_unit_test(a_sequence_of_zero_is_no_error),
		cmocka_unit_test(artnet_may_count_through_zero_or_past_it),
		cmocka_unit_test(the_higher_priority_shows_until_it_is_lost),
		cmocka_unit_test(termination_hands_over_at_once),
		cmocka_unit_test(at_equal_priority_the_first_stays),
		cmocka_unit_test(priority_is_per_universe),
		cmocka_unit_test(the_protocol_that_started_last_shows),
		cmocka_unit_test(a_stream_times_out),
		cmocka_unit_test(a_held_frame_stays_until_replaced_or_released),
		cmocka_unit_test(the_frame_rate_is_measured),
		cmocka_unit_test(a_crowd_of_senders_displaces_nobody_but_its_lessers),
		cmocka_unit_test(senders_to_other_fixtures_leave_room),
		cmocka_unit_test(only_allowed_networks_are_heard_or_answered),
		cmocka_unit_test(replies_are_rate_limited),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
