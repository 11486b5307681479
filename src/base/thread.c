// SPDX-License-Identifier: MIT
#include "base/thread.h"

#include <stdint.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <unistd.h>

enum {
	FAVOURED_NICE = -10,
	FAVOURED_SLICE_NS = 300000,
};

/* The kernel's struct sched_attr, which glibc has only from 2.41. */
struct attributes {
	uint32_t size, policy;
	uint64_t flags;
	int32_t nice;
	uint32_t priority;
	uint64_t slice_ns, deadline_ns, period_ns;
};

int thread_start(pthread_t *thread, const char *name, void *(*run)(void *), void *argument,
		 struct error *err)
{
	errno = pthread_create(thread, NULL, run, argument);
	if (errno)
		return error_errno(err, "cannot start the %s thread", name);
	pthread_setname_np(*thread, name);
	return 0;
}

/* The nice value needs root or RLIMIT_NICE. A short slice needs no right, but Linux 6.12. */
void thread_favour(void)
{
	struct attributes attributes = {
		.size = sizeof(attributes),
		.policy = SCHED_OTHER,
		.slice_ns = FAVOURED_SLICE_NS,
	};

	setpriority(PRIO_PROCESS, gettid(), FAVOURED_NICE);
	attributes.nice = getpriority(PRIO_PROCESS, gettid());
	syscall(SYS_sched_setattr, 0, &attributes, 0);
}
