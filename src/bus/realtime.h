/* SPDX-License-Identifier: MIT */
/* Keeping time on a scan thread. */
#pragma once

#include <stddef.h>
#include <stdint.h>

/* Call it before giving up root, so that realtime_enter() still works afterwards. */
void realtime_reserve(void);

/*
 * Gives the calling thread real-time priority and an isolated core of its own, and locks the
 * memory that is mapped now, as far as it may. @thread_index counts the real-time threads from 0.
 * @missing gets a list of what it did not get, or "".
 */
void realtime_enter(int thread_index, char *missing, size_t size);

/*
 * For how many milliseconds each second the kernel may stop a real-time thread, on the machine
 * under @root. It is 0 if that hardly shows, or cannot be helped as there is only one core.
 */
int realtime_throttled_ms(const char *root);

/* Sleeps through most of a long wait, and spins for the rest. Async-signal-safe. */
void realtime_wait_until(int64_t deadline_ns);
