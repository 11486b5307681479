/* SPDX-License-Identifier: MIT */
/* A thread that runs one function whenever it is woken, or that function's deadline comes. */
#pragma once

#include "base/bell.h"
#include "base/clock.h"
#include "base/error.h"

/* Start it zeroed. The other calls do no harm if it was never started. */
struct worker {
	int64_t (*work)(void *context); /* returns its next deadline */
	void *context;
	struct bell bell;
	pthread_mutex_t working;
	pthread_t thread;
	bool started;
	atomic_bool stopping;
};

int worker_start(struct worker *worker, const char *name, int64_t (*work)(void *context),
		 void *context, struct error *err);
void worker_stop(struct worker *worker);

/* Waits for the work in hand, and holds back more until worker_resume(). */
void worker_pause(struct worker *worker);
void worker_resume(struct worker *worker);
