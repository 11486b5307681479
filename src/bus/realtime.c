// SPDX-License-Identifier: MIT
#include "bus/realtime.h"

#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/util.h"
#include "bus/sysfile.h"

/* Above threaded interrupts, which run at 50, and below the kernel's watchdogs at 99. */
#define PRIORITY 80

/* A real-time thread on a Pi wakes up to about 50 us late. */
#define WAKE_EARLY_NS (60 * NS_PER_US)
/* A shorter sleep would cost more than it saves. */
#define SHORTEST_SLEEP_NS (20 * NS_PER_US)

static void raise_limit(int resource, rlim_t wanted)
{
	struct rlimit limit;

	if (getrlimit(resource, &limit) < 0 || limit.rlim_cur >= wanted)
		return;
	setrlimit(resource, &(struct rlimit){ wanted, MAX(limit.rlim_max, wanted) });
}

void realtime_reserve(void)
{
	raise_limit(RLIMIT_RTPRIO, PRIORITY);
	raise_limit(RLIMIT_MEMLOCK, RLIM_INFINITY);
}

static bool take_priority(void)
{
	const struct sched_param param = { .sched_priority = PRIORITY };

	return pthread_setschedparam(pthread_self(), SCHED_FIFO, &param) == 0;
}

/*
 * Pages are locked as they are touched, so unused stacks and fonts stay out of memory, and later
 * mappings are not locked at all. Under a limit, a locked stack could fail to grow once root has
 * been given up, which is fatal.
 */
static bool lock_memory(void)
{
	struct rlimit limit;

	if (geteuid() == 0 &&
	    (getrlimit(RLIMIT_MEMLOCK, &limit) < 0 || limit.rlim_cur != RLIM_INFINITY))
		return false;
	return mlockall(MCL_CURRENT | MCL_ONFAULT) == 0;
}

/* Two threads that spin must not share a core. The first thread takes the highest. */
static bool take_core(int thread_index)
{
	const uint64_t isolated = sysfile_cores("", "/sys/devices/system/cpu/isolated");
	cpu_set_t set;

	for (int core = 63; core >= 0; core--) {
		if (isolated >> core & 1 && thread_index-- == 0) {
			CPU_ZERO(&set);
			CPU_SET(core, &set);
			return sched_setaffinity(0, sizeof(set), &set) == 0;
		}
	}
	return false;
}

int realtime_throttled_ms(const char *root)
{
	const uint64_t cores = sysfile_cores(root, "/sys/devices/system/cpu/present");
	char text[32];
	long runtime_us;

	if (__builtin_popcountll(cores) < 2 ||
	    !sysfile_read(root, "/proc/sys/kernel/sched_rt_runtime_us", text, sizeof(text)))
		return 0;
	runtime_us = strtol(text, NULL, 10);
	return runtime_us < 0 || runtime_us >= 990000 ? 0 : (1000000 - runtime_us) / 1000;
}

static void note(char *missing, size_t size, const char *what)
{
	const size_t length = strlen(missing);

	snprintf(missing + length, size - length, "%s%s", length ? ", " : "", what);
}

void realtime_enter(int thread_index, char *missing, size_t size)
{
	missing[0] = '\0';
	realtime_reserve();
	/* Without the priority, sleeps would otherwise end 50 us later still. */
	prctl(PR_SET_TIMERSLACK, 1UL);
	if (!take_priority())
		note(missing, size, "real-time priority");
	else if (realtime_throttled_ms(""))
		note(missing, size, "freedom from real-time throttling");
	if (!lock_memory())
		note(missing, size, "locked memory");
	if (!take_core(thread_index))
		note(missing, size, "an isolated core");
}

void realtime_wait_until(int64_t deadline_ns)
{
	if (deadline_ns - clock_ns() >= WAKE_EARLY_NS + SHORTEST_SLEEP_NS)
		clock_sleep_until(deadline_ns - WAKE_EARLY_NS);
	while (clock_ns() < deadline_ns)
		;
}
