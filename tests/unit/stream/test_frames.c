// SPDX-License-Identifier: MIT
/* Where frames begin and end. Each frame that is sent has one value, so any mixture shows. */
#include "rig.h"

enum order {
	ASCENDING,
	DESCENDING,
	SHUFFLED,
	ORDERS
};

struct show {
	struct sender sender;
	enum order order;
	int gap_ms;	  /* between frames */
	int loss, stalls; /* per thousand packets */
	uint32_t seed;
	int value;
	int whole; /* frames of which no packet was lost */
};

/* Sends one frame, of which the first @skip packets come before the sign listens. */
static void play(struct rig *rig, struct show *show, int skip)
{
	int universes[UNIVERSES];
	bool whole = !skip;

	for (int i = 0; i < UNIVERSES; i++) {
		const int other =
			show->order == SHUFFLED ? (int)random_below(&show->seed, i + 1) : i;

		universes[i] = i == other ? 0 : universes[other];
		universes[other] = show->order == DESCENDING ? UNIVERSES - i : i + 1;
	}
	show->value = show->value % 255 + 1;
	for (int i = 0; i < UNIVERSES; i++) {
		if (i < skip || (int)random_below(&show->seed, 1000) < show->loss) {
			show->sender.sequences[universes[i]]++;
			whole = false;
			continue;
		}
		if ((int)random_below(&show->seed, 1000) < show->stalls)
			rig_wait(rig, 1 + random_below(&show->seed, 60));
		e131_range(rig, &show->sender, universes[i], universes[i], show->value);
	}
	show->whole += whole;
	rig_wait(rig, show->gap_ms);
}

/* Plays a few clean frames and then 600 as @show says. Returns how many of those were shown. */
static int run_show(struct show *show)
{
	struct show clean = *show;
	struct rig rig;
	int before;

	rig_start(&rig, "e131 = {};");
	clean.loss = clean.stalls = 0;
	for (int frame = 0; frame < 3; frame++)
		play(&rig, &clean, 0);
	before = rig.frames;
	show->sender = clean.sender;
	for (int frame = 0; frame < 600; frame++)
		play(&rig, show, 0);
	assert_int_equal(before, 3);
	assert_int_equal(rig.mixed, 0);
	rig_stop(&rig);
	return rig.frames - before;
}

static void every_frame_shows_in_any_order_and_at_any_pace(void **state)
{
	for (int i = 0; i < 4 * ORDERS; i++) {
		struct show show = { .order = i / 4, .gap_ms = i & 1 ? 20 : 0, .seed = 1 + i };

		show.sender.always_zero = i & 2;
		assert_int_equal(run_show(&show), 600);
	}
}

static void a_sender_that_stalls_in_mid_frame_loses_nothing(void **state)
{
	for (int i = 0; i < 2 * ORDERS; i++) {
		struct show show = {
			.order = i / 2, .gap_ms = i % 2 * 20, .stalls = 5, .seed = 1 + i
		};

		assert_int_equal(run_show(&show), 600);
	}
}

static void a_lost_packet_costs_its_frame_and_no_more(void **state)
{
	for (int i = 0; i < 2 * ORDERS; i++) {
		struct show show = {
			.order = i / 2, .gap_ms = i % 2 * 10, .loss = 10, .seed = 1 + i
		};
		const int shown = run_show(&show);

		assert_int_equal(shown, show.whole);
		assert_true(shown < 570);
	}
}

static void joining_in_mid_frame_finds_the_start(void **state)
{
	for (int i = 0; i < 2 * ORDERS * (UNIVERSES - 1); i++) {
		struct show show = { .order = i / 2 % ORDERS, .gap_ms = 20, .seed = 1 + i };
		struct rig rig;

		show.sender.always_zero = i % 2;
		rig_start(&rig, "e131 = {};");
		play(&rig, &show, 1 + i / (2 * ORDERS));
		for (int frame = 0; frame < 10; frame++)
			play(&rig, &show, 0);
		assert_int_equal(rig.mixed, 0);
		assert_int_equal(rig_value(&rig), show.value);
		rig_stop(&rig);
	}
}

/* A large wall fills a 100 Mbit link, so that its frames have no pause between them. */
static void joining_a_stream_without_pauses_finds_the_start(void **state)
{
	for (int skip = 1; skip < UNIVERSES; skip++) {
		struct show show = { .seed = 1 };
		struct rig rig;

		rig_start(&rig, "e131 = {};");
		play(&rig, &show, skip);
		play(&rig, &show, 0);
		assert_int_equal(rig.frames, 1);
		assert_int_equal(rig_value(&rig), 2);
		rig_stop(&rig);
	}
}

static void a_sender_that_starts_its_frames_elsewhere_is_followed(void **state)
{
	struct sender sender = { 0 };
	struct rig rig;

	rig_start(&rig, "e131 = {};");
	for (int value = 1; value < 20; value++) {
		e131_range(&rig, &sender, 6, UNIVERSES, value);
		e131_range(&rig, &sender, 1, 5, value);
		assert_true(value < 2 || rig_value(&rig) == value);
		rig_wait(&rig, 25);
	}
	rig_stop(&rig);
}

static void a_sender_that_skips_unchanged_universes_shows_promptly(void **state)
{
	struct sender sender = { 0 };
	struct rig rig;

	rig_start(&rig, "e131 = {};");
	e131_frame(&rig, &sender, 1);
	for (int value = 2; value < 40; value++) {
		const int last = value % 10 ? 4 + value % 3 : UNIVERSES;

		rig_wait(&rig, 15);
		e131_range(&rig, &sender, value % 10 ? 3 : 1, last, value);
		rig_wait(&rig, 10);
		if (value > 5) {
			assert_int_equal(rig_byte(&rig, 2 * 510), value);
			assert_int_equal(rig_byte(&rig, (last - 1) * 510), value);
		}
	}
	assert_int_equal(rig_byte(&rig, 0), 30);
	rig_stop(&rig);
}

static void one_change_shows_after_a_quiet_time(void **state)
{
	struct sender sender = { 0 };
	struct rig rig;

	rig_start(&rig, "e131 = {};");
	e131_frame(&rig, &sender, 1);
	e131_range(&rig, &sender, 2, 2, 2);
	rig_wait(&rig, 99);
	assert_int_equal(rig_value(&rig), 1);
	rig_wait(&rig, 1);
	assert_memory_equal(rig.shown->pixels + 509, "\1\2", 2);
	rig_stop(&rig);
}

static void e131_waits_for_a_sync_only_while_syncs_come(void **state)
{
	struct sender sender = { .sync = 63999 }, other = { .id = 2 };
	struct rig rig;

	rig_start(&rig, "e131 = {};");
	e131_frame(&rig, &sender, 1);
	assert_int_equal(rig_value(&rig), 1);
	e131_sync(&rig, &sender, 63999);
	e131_frame(&rig, &sender, 2);
	e131_sync(&rig, &sender, 5);
	e131_sync(&rig, &other, 63999);
	rig_wait(&rig, 1000);
	assert_int_equal(rig_value(&rig), 1);
	e131_sync(&rig, &sender, 63999);
	assert_int_equal(rig_value(&rig), 2);

	rig_wait(&rig, 2000);
	e131_frame(&rig, &sender, 3);
	assert_int_equal(rig_value(&rig), 2);
	rig_wait(&rig, 501);
	assert_int_equal(rig_value(&rig), 3);
	e131_frame(&rig, &sender, 4);
	assert_int_equal(rig_value(&rig), 4);
	assert_int_equal(rig.frames, 4);
	rig_stop(&rig);
}

/* https://github.com/xLightsSequencer/xLights/issues/6071 */
static void data_that_names_no_sync_never_waits(void **state)
{
	struct sender sender = { 0 };
	struct rig rig;

	rig_start(&rig, "e131 = {};");
	for (int value = 1; value < 5; value++) {
		e131_frame(&rig, &sender, value);
		assert_int_equal(rig_value(&rig), value);
		e131_sync(&rig, &sender, value % 2);
	}
	rig_stop(&rig);
}

static void artsync_counts_from_the_sender_for_four_seconds(void **state)
{
	static const char sync[14] = "Art-Net\0\0\x52\0\x0e";
	struct rig rig;

	rig_start(&rig, "artnet = {};");
	artnet_frame(&rig, 1, 1, 1);
	rig_send(&rig, &artnet_protocol, 1, sync, sizeof(sync));
	artnet_frame(&rig, 1, 2, 2);
	rig_send(&rig, &artnet_protocol, 2, sync, sizeof(sync));
	assert_int_equal(rig_value(&rig), 1);
	rig_send(&rig, &artnet_protocol, 1, sync, sizeof(sync));
	assert_int_equal(rig_value(&rig), 2);
	rig_wait(&rig, 3900);
	artnet_frame(&rig, 1, 3, 3);
	assert_int_equal(rig_value(&rig), 2);
	rig_wait(&rig, 101);
	assert_int_equal(rig_value(&rig), 3);
	rig_stop(&rig);
}

static void ddp_needs_no_push_until_it_has_seen_one(void **state)
{
	struct rig rig;

	rig_start(&rig, "ddp = {};");
	ddp_run(&rig, 0, 0, SIZE, 1);
	ddp_run(&rig, 0, 0, SIZE, 2);
	assert_int_equal(rig_value(&rig), 2);
	ddp(&rig, 1, 0x80, 0, solid(0, 0), 0);
	ddp_run(&rig, 0, 0, SIZE, 3);
	rig_wait(&rig, 500);
	assert_int_equal(rig_value(&rig), 2);
	ddp(&rig, 1, 0x80, 0, solid(0, 0), 0);
	assert_int_equal(rig_value(&rig), 3);
	assert_int_equal(rig.frames, 3);
	rig_stop(&rig);
}

/* With few packets to a frame, a shuffle often looks like an ordered frame that is out of step. */
static void few_packets_in_any_order_are_one_frame(void **state)
{
	for (int packets = 2; packets <= 4; packets++) {
		const int size = SIZE / packets;
		uint32_t seed = packets;
		struct rig rig;

		rig_start(&rig, "ddp = {};");
		for (int frame = 0; frame < 200; frame++) {
			const int first = random_below(&seed, packets);

			for (int i = 0; i < packets; i++) {
				ddp(&rig, 0, 0, (first + i) % packets * size, solid(frame, size),
				    size);
				rig_wait(&rig, frame % 10 == 9 && i == 0 ? 30 : 0);
			}
		}
		assert_int_equal(rig.frames, 200);
		assert_int_equal(rig.mixed, 0);
		rig_stop(&rig);
	}
}

static void a_push_does_not_show_a_frame_that_lost_a_packet(void **state)
{
	struct rig rig;

	rig_start(&rig, "ddp = {};");
	for (int value = 1; value <= 10; value++) {
		const int lost = value == 6 ? 1440 : 0;

		ddp_run(&rig, value != 8, lost, SIZE - lost, value);
		rig_wait(&rig, 25);
	}
	assert_int_equal(rig.mixed, 0);
	assert_int_equal(rig.frames, 8);
	assert_int_equal(rig_status(&rig)->sources->incomplete, 2);
	rig_stop(&rig);
}

static void pushed_partial_updates_show(void **state)
{
	for (int size = 3; size <= 1440; size *= 20) {
		struct rig rig;

		rig_start(&rig, "ddp = {};");
		for (int value = 1; value <= 30; value++) {
			ddp_run(&rig, 1, 0, value < 10 ? SIZE : size, value);
			assert_true((value >= 10 && value < 13) || rig_byte(&rig, 0) == value);
			rig_wait(&rig, 25);
		}
		assert_int_equal(rig_byte(&rig, size), 9);
		rig_stop(&rig);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_frame_shows_in_any_order_and_at_any_pace),
		cmocka_unit_test(a_sender_that_stalls_in_mid_frame_loses_nothing),
		cmocka_unit_test(a_lost_packet_costs_its_frame_and_no_more),
		cmocka_unit_test(joining_in_mid_frame_finds_the_start),
		cmocka_unit_test(joining_a_stream_without_pauses_finds_the_start),
		cmocka_unit_test(a_sender_that_starts_its_frames_elsewhere_is_followed),
		cmocka_unit_test(a_sender_that_skips_unchanged_universes_shows_promptly),
		cmocka_unit_test(one_change_shows_after_a_quiet_time),
		cmocka_unit_test(e131_waits_for_a_sync_only_while_syncs_come),
		cmocka_unit_test(data_that_names_no_sync_never_waits),
		cmocka_unit_test(artsync_counts_from_the_sender_for_four_seconds),
		cmocka_unit_test(ddp_needs_no_push_until_it_has_seen_one),
		cmocka_unit_test(few_packets_in_any_order_are_one_frame),
		cmocka_unit_test(a_push_does_not_show_a_frame_that_lost_a_packet),
		cmocka_unit_test(pushed_partial_updates_show),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
