// SPDX-License-Identifier: MIT
#include "base/bell.h"

#include <linux/futex.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "base/clock.h"

/* SYS_futex takes native longs, even where time_t has 64 bits on a 32-bit board. */
struct futex_time {
	long seconds, nanoseconds;
};

void bell_ring(struct bell *bell)
{
	bell->rings++;
	if (bell->sleeping)
		syscall(SYS_futex, &bell->rings, FUTEX_WAKE_PRIVATE, 1);
}

bool bell_wait(struct bell *bell, int64_t deadline_ns)
{
	const struct futex_time deadline = { deadline_ns / NS_PER_S, deadline_ns % NS_PER_S };
	const unsigned int heard = bell->heard;

	bell->sleeping = true;
	while (bell->rings == heard && clock_ns() < deadline_ns)
		syscall(SYS_futex, &bell->rings, FUTEX_WAIT_BITSET_PRIVATE, heard,
			deadline_ns == TIME_NEVER ? NULL : &deadline, NULL, FUTEX_BITSET_MATCH_ANY);
	bell->sleeping = false;
	bell->heard = bell->rings;
	return bell->heard != heard;
}
