/* SPDX-License-Identifier: MIT */
/* Lends the sign to requests, and keeps them out while the daemon rebuilds it. */
#pragma once

#include "api/api.h"

struct gate;

struct gate *gate_create(struct error *err);
void gate_destroy(struct gate *gate);

void gate_open(struct gate *gate, const struct sign *sign);
/* Returns once everybody has left. */
void gate_shut(struct gate *gate);
/* Turns away those who wait, now and later. */
void gate_abandon(struct gate *gate);

/* Waits until it is open. NULL, which needs no gate_leave(), at the deadline or once abandoned. */
const struct sign *gate_enter(struct gate *gate, int64_t deadline_ns);
void gate_leave(struct gate *gate);
