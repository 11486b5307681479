// SPDX-License-Identifier: MIT
/* What threads pass things on with: the triple buffer, the bell and the feed. */
#include "base/bell.h"
#include "base/clock.h"
#include "base/feed.h"
#include "base/thread.h"
#include "base/triple.h"
#include "unit.h"

enum {
	ROUNDS = 20000
};

struct channel {
	struct triple triple;
	struct bell bell;
	int slots[TRIPLE_SLOTS][64];
};

static void *write_rounds(void *argument)
{
	struct channel *channel = argument;

	for (int round = 1; round <= ROUNDS; round++) {
		for (int i = 0; i < 64; i++)
			channel->slots[channel->triple.writing][i] = round;
		triple_publish(&channel->triple);
		bell_ring(&channel->bell);
	}
	return NULL;
}

static void test_a_reader_gets_whole_frames_in_order_and_the_last(void **state)
{
	struct channel channel = { 0 };
	struct error err;
	pthread_t writer;

	triple_init(&channel.triple);
	assert_ok(thread_start(&writer, "writer", write_rounds, &channel, &err), &err);
	for (int last = 0; last < ROUNDS;) {
		const int *slot;

		assert_true(bell_wait(&channel.bell, TIME_NEVER));
		if (!triple_take(&channel.triple))
			continue;
		slot = channel.slots[channel.triple.reading];
		assert_true(slot[0] > last);
		assert_int_equal(slot[63], slot[0]);
		last = slot[0];
	}
	pthread_join(writer, NULL);
}

static void test_a_bell_keeps_a_ring_until_it_is_heard(void **state)
{
	struct bell bell = { 0 };

	assert_false(bell_wait(&bell, clock_ns() + NS_PER_US));
	bell_ring(&bell);
	bell_ring(&bell);
	assert_true(bell_wait(&bell, TIME_NEVER));
	assert_false(bell_wait(&bell, 0));
}

static void test_a_feed_merges_changes_for_each_watcher(void **state)
{
	const unsigned int fonts = FEED_BIT(FEED_FONTS), frame = FEED_BIT(FEED_FRAME);
	struct feed_cursor first = { 0 }, second = { 0 };
	struct error err;
	struct feed *feed = feed_create(&err);

	feed_publish(feed, FEED_FONTS);
	feed_publish(feed, FEED_FONTS);
	feed_publish(feed, FEED_FRAME);
	assert_int_equal(feed_wait(feed, &first, fonts, TIME_NEVER), fonts);
	assert_int_equal(feed_wait(feed, &first, fonts, 0), 0);
	assert_int_equal(feed_wait(feed, &second, fonts | frame, 0), fonts | frame);
	feed_close(feed);
	assert_int_equal(feed_wait(feed, &first, fonts, TIME_NEVER), 0);
	feed_destroy(feed);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_a_reader_gets_whole_frames_in_order_and_the_last),
		cmocka_unit_test(test_a_bell_keeps_a_ring_until_it_is_heard),
		cmocka_unit_test(test_a_feed_merges_changes_for_each_watcher),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
