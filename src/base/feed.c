// SPDX-License-Identifier: MIT
#include "base/feed.h"

#include <pthread.h>
#include <stdlib.h>

#include "base/clock.h"

struct feed {
	pthread_mutex_t lock;
	pthread_cond_t changed;
	uint64_t count[FEED_TOPICS];
	unsigned int watched; /* topics that sleepers want, so that frames wake nobody else */
	bool closed;
};

struct feed *feed_create(struct error *err)
{
	struct feed *feed = calloc(1, sizeof(*feed));

	if (!feed) {
		error_no_memory(err);
		return NULL;
	}
	pthread_mutex_init(&feed->lock, NULL);
	pthread_cond_init(&feed->changed, NULL);
	return feed;
}

void feed_destroy(struct feed *feed)
{
	if (!feed)
		return;
	pthread_cond_destroy(&feed->changed);
	pthread_mutex_destroy(&feed->lock);
	free(feed);
}

void feed_publish(struct feed *feed, enum feed_topic topic)
{
	pthread_mutex_lock(&feed->lock);
	feed->count[topic]++;
	if (feed->watched & FEED_BIT(topic)) {
		feed->watched = 0;
		pthread_cond_broadcast(&feed->changed);
	}
	pthread_mutex_unlock(&feed->lock);
}

static unsigned int catch_up(struct feed *feed, struct feed_cursor *cursor, unsigned int topics)
{
	unsigned int changed = 0;

	for (int topic = 0; topic < FEED_TOPICS; topic++) {
		if ((topics & FEED_BIT(topic)) && cursor->seen[topic] != feed->count[topic]) {
			cursor->seen[topic] = feed->count[topic];
			changed |= FEED_BIT(topic);
		}
	}
	return changed;
}

unsigned int feed_wait(struct feed *feed, struct feed_cursor *cursor, unsigned int topics,
		       int64_t deadline_ns)
{
	unsigned int changed = 0;

	pthread_mutex_lock(&feed->lock);
	while (!feed->closed) {
		changed = catch_up(feed, cursor, topics);
		if (changed || clock_ns() >= deadline_ns)
			break;
		feed->watched |= topics;
		clock_wait_until(&feed->changed, &feed->lock, deadline_ns);
	}
	pthread_mutex_unlock(&feed->lock);
	return changed;
}

void feed_close(struct feed *feed)
{
	pthread_mutex_lock(&feed->lock);
	feed->closed = true;
	pthread_cond_broadcast(&feed->changed);
	pthread_mutex_unlock(&feed->lock);
}

bool feed_is_closed(struct feed *feed)
{
	bool closed;

	pthread_mutex_lock(&feed->lock);
	closed = feed->closed;
	pthread_mutex_unlock(&feed->lock);
	return closed;
}
