// SPDX-License-Identifier: MIT
#include "base/bell.h"

#include <linux/futex.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "base/clock.h"

enum {
	QUIET,
	RUNG,
	WAITING
};

/* SYS_futex takes native longs, even where time_t has 64 bits on a 32-bit board. */
struct futex_time {
	long seconds, nanoseconds;
};

void bell_ring(struct bell *bell)
{
	if (atomic_exchange(&bell->state, RUNG) == WAITING)
		syscall(SYS_futex, &bell->state, FUTEX_WAKE_PRIVATE, 1);
}

bool bell_wait(struct bell *bell, int64_t deadline_ns)
{
	const struct futex_time deadline = { deadline_ns / NS_PER_S, deadline_ns % NS_PER_S };
	int quiet = QUIET;

	atomic_compare_exchange_strong(&bell->state, &quiet, WAITING);
	while (atomic_load(&bell->state) == WAITING && clock_ns() < deadline_ns)
		syscall(SYS_futex, &bell->state, FUTEX_WAIT_BITSET_PRIVATE, WAITING,
			deadline_ns == TIME_NEVER ? NULL : &deadline, NULL, FUTEX_BITSET_MATCH_ANY);
	return atomic_exchange(&bell->state, QUIET) == RUNG;
}
