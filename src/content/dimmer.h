/* SPDX-License-Identifier: MIT */
/* Brightness and power, and the rules that change them by the clock. */
#pragma once

#include "content/schedule.h"

enum {
	DIMMER_MAX_RULES = 32
};

struct light {
	double brightness; /* percent */
	bool power;
};

struct dimmer {
	struct light plain;
	int rule_count;
	struct dimmer_rule {
		struct schedule schedule;
		bool has_brightness, has_power;
		struct light light;
	} rules[DIMMER_MAX_RULES];
};

/* fields_read() for "brightness", "power" and "schedule". */
json_t *dimmer_read(const json_t *base, json_t *changes, struct error *err);

/* Both are canonical or NULL. The fields of @chosen hide those of @configured. */
void dimmer_init(struct dimmer *dimmer, const json_t *configured, const json_t *chosen);
/* schedule_check() for each rule. */
int dimmer_check(const struct dimmer *dimmer, struct error *err);

/* The light in force. Lowers @next to the second, in UTC, at which that may change. */
struct light dimmer_light(const struct dimmer *dimmer, const struct moment *now, int64_t *next);
