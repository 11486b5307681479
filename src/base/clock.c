// SPDX-License-Identifier: MIT
#include "base/clock.h"

#include <errno.h>

static int64_t read_clock(clockid_t id)
{
	struct timespec now;

	clock_gettime(id, &now);
	return now.tv_sec * NS_PER_S + now.tv_nsec;
}

int64_t clock_ns(void)
{
	return read_clock(CLOCK_MONOTONIC);
}

struct instant clock_instant(void)
{
	return (struct instant){ clock_ns(), read_clock(CLOCK_REALTIME) };
}

void clock_sleep_until(int64_t deadline_ns)
{
	const struct timespec deadline = clock_timespec(deadline_ns);

	while (clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &deadline, NULL) == EINTR)
		;
}

bool clock_wait_until(pthread_cond_t *cond, pthread_mutex_t *lock, int64_t deadline_ns)
{
	const struct timespec deadline = clock_timespec(deadline_ns);

	if (deadline_ns == TIME_NEVER)
		return pthread_cond_wait(cond, lock) == 0;
	return pthread_cond_clockwait(cond, lock, CLOCK_MONOTONIC, &deadline) == 0;
}
