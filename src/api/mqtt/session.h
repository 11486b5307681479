/* SPDX-License-Identifier: MIT */
/* One connection to the broker, from its first packet to its end. For one thread. */
#pragma once

#include <stdatomic.h>

#include "api/mqtt/inbox.h"

/* What a session tells its owner, and asks of it. */
struct session_hooks {
	void (*connected)(void *context);
	/* @problem is NULL if the payload was taken. */
	void (*delivered)(void *context, const struct error *problem);
	/* Enters the gate, or returns NULL if the owner is stopping. */
	const struct sign *(*enter)(void *context);
	void *context;
	const atomic_bool *stopping;
};

struct session;

/* Checks the TLS files, and touches no network. Both arguments outlive the result. */
struct session *session_create(const struct inbox *inbox, const struct session_hooks *hooks,
			       struct error *err);
void session_destroy(struct session *session);

/* May block for minutes. It uses only inbox->config, and calls no hook. */
int session_connect(struct session *session, struct error *err);
/* Returns 0 when the owner stops or the sign's id changes. */
int session_run(struct session *session, struct error *err);

/* The configured id, or else the sign's name made fit for a topic. */
void session_id(const struct mqtt_config *config, const struct sign *sign, char id[API_MAX_WORD]);
