// SPDX-License-Identifier: MIT
#include "base/thread.h"

int thread_start(pthread_t *thread, const char *name, void *(*run)(void *), void *argument,
		 struct error *err)
{
	errno = pthread_create(thread, NULL, run, argument);
	if (errno)
		return error_errno(err, "cannot start the %s thread", name);
	pthread_setname_np(*thread, name);
	return 0;
}
