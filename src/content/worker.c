// SPDX-License-Identifier: MIT
#include "content/worker.h"

#include "base/thread.h"

static void *run(void *argument)
{
	struct worker *worker = argument;

	while (!atomic_load(&worker->stopping)) {
		int64_t deadline_ns;

		pthread_mutex_lock(&worker->working);
		deadline_ns = worker->work(worker->context);
		pthread_mutex_unlock(&worker->working);
		bell_wait(&worker->bell, deadline_ns);
	}
	return NULL;
}

int worker_start(struct worker *worker, const char *name, int64_t (*work)(void *context),
		 void *context, struct error *err)
{
	worker->work = work;
	worker->context = context;
	pthread_mutex_init(&worker->working, NULL);
	if (thread_start(&worker->thread, name, run, worker, err) < 0)
		return -1;
	worker->started = true;
	return 0;
}

void worker_stop(struct worker *worker)
{
	if (!worker->started)
		return;
	atomic_store(&worker->stopping, true);
	bell_ring(&worker->bell);
	pthread_join(worker->thread, NULL);
	pthread_mutex_destroy(&worker->working);
	worker->started = false;
}

void worker_pause(struct worker *worker)
{
	if (worker->started)
		pthread_mutex_lock(&worker->working);
}

void worker_resume(struct worker *worker)
{
	if (worker->started)
		pthread_mutex_unlock(&worker->working);
	bell_ring(&worker->bell);
}
