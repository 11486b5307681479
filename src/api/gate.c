// SPDX-License-Identifier: MIT
#include "api/gate.h"

#include <stdlib.h>

#include "base/clock.h"

struct gate {
	pthread_mutex_t lock;
	pthread_cond_t changed;
	struct sign sign;
	int inside;
	bool open, abandoned;
};

struct gate *gate_create(struct error *err)
{
	struct gate *gate = calloc(1, sizeof(*gate));

	if (!gate) {
		error_no_memory(err);
		return NULL;
	}
	pthread_mutex_init(&gate->lock, NULL);
	pthread_cond_init(&gate->changed, NULL);
	return gate;
}

void gate_destroy(struct gate *gate)
{
	if (!gate)
		return;
	pthread_cond_destroy(&gate->changed);
	pthread_mutex_destroy(&gate->lock);
	free(gate);
}

void gate_open(struct gate *gate, const struct sign *sign)
{
	pthread_mutex_lock(&gate->lock);
	gate->sign = *sign;
	gate->open = true;
	pthread_cond_broadcast(&gate->changed);
	pthread_mutex_unlock(&gate->lock);
}

void gate_shut(struct gate *gate)
{
	pthread_mutex_lock(&gate->lock);
	gate->open = false;
	while (gate->inside)
		pthread_cond_wait(&gate->changed, &gate->lock);
	pthread_mutex_unlock(&gate->lock);
}

void gate_abandon(struct gate *gate)
{
	pthread_mutex_lock(&gate->lock);
	gate->abandoned = true;
	pthread_cond_broadcast(&gate->changed);
	pthread_mutex_unlock(&gate->lock);
}

const struct sign *gate_enter(struct gate *gate, int64_t deadline_ns)
{
	bool entered;

	pthread_mutex_lock(&gate->lock);
	while (!gate->open && !gate->abandoned &&
	       clock_wait_until(&gate->changed, &gate->lock, deadline_ns))
		;
	entered = gate->open && !gate->abandoned;
	gate->inside += entered;
	pthread_mutex_unlock(&gate->lock);
	return entered ? &gate->sign : NULL;
}

void gate_leave(struct gate *gate)
{
	pthread_mutex_lock(&gate->lock);
	if (--gate->inside == 0 && !gate->open)
		pthread_cond_broadcast(&gate->changed);
	pthread_mutex_unlock(&gate->lock);
}
