/* SPDX-License-Identifier: MIT */
/*
 * Remembers, across restarts, the last payloads that were applied from each topic. A broker sends
 * its retained ones again on every connection, and MQTT gives them no age. For one thread.
 */
#pragma once

#include <stdint.h>

#include "api/digest.h"

enum {
	LEDGER_TOPICS = 2000,
	LEDGER_DEPTH = 16, /* payloads of each topic */
};

struct ledger;

/* @dir outlives the result. */
struct ledger *ledger_open(const char *dir, struct error *err);
/* It does not save. */
void ledger_close(struct ledger *ledger);

/* 0 if @digest is the topic's last payload, 1 if the one before, and so on; -1 if unknown. */
int ledger_find(const struct ledger *ledger, const char *topic, const char digest[DIGEST_TEXT]);
/* The change may stay unsaved until @rest_ns have passed since the last save. */
void ledger_note(struct ledger *ledger, const char *topic, const char digest[DIGEST_TEXT],
		 int64_t rest_ns);
/* Saves if that is due by @now_ns. A failure is logged, and tried again later. */
void ledger_save(struct ledger *ledger, int64_t now_ns);
