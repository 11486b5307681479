/* SPDX-License-Identifier: MIT */
#pragma once

#include <pthread.h>

#include "base/error.h"

/* Starts a thread under a @name of at most 15 letters, which top and ps show. */
int thread_start(pthread_t *thread, const char *name, void *(*run)(void *), void *argument,
		 struct error *err);

/* Lets the calling thread run ahead of ordinary ones when it wakes, as far as it may. */
void thread_favour(void);
