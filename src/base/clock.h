/* SPDX-License-Identifier: MIT */
/* Times are nanoseconds, on the monotonic clock unless named "wall". Logic takes them as input. */
#pragma once

#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>
#include <time.h>

#define NS_PER_US INT64_C(1000)
#define NS_PER_MS INT64_C(1000000)
#define NS_PER_S INT64_C(1000000000)
#define TIME_NEVER INT64_MAX

struct instant {
	int64_t ns;
	int64_t wall_ns; /* since 1970; may be unset after a boot, and may step */
};

int64_t clock_ns(void);
struct instant clock_instant(void);
void clock_sleep_until(int64_t deadline_ns);

/* pthread_cond_wait() with a deadline; returns false once that has passed. */
bool clock_wait_until(pthread_cond_t *cond, pthread_mutex_t *lock, int64_t deadline_ns);

static inline struct timespec clock_timespec(int64_t ns)
{
	return (struct timespec){ .tv_sec = ns / NS_PER_S, .tv_nsec = ns % NS_PER_S };
}
