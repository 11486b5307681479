/* SPDX-License-Identifier: MIT */
/*
 * What every panel model offers. A model is the far end of a bus: it sees pin levels, bytes and
 * virtual time, integrates how long each LED is lit, and counts what would look wrong on glass.
 * It shares no code or table with scan/. Each family's header makes one, and gives its bus.
 */
#pragma once

#include <stdint.h>
#include <stdio.h>

#include "base/image.h"
#include "base/wall.h"

struct sim_params {
	const struct wall *wall; /* how the panels really hang; outlives the model */
	double gamma;
	FILE *trace; /* gets every signal change as VCD, unless NULL */
};

struct sim;

struct sim_ops {
	/* Starts a new exposure. Registers and latches keep their state, as real ones do. */
	void (*expose)(struct sim *sim);
	/*
	 * The light of the LED at (u, v) of the upright wall->panels[index] in this exposure, as R,
	 * G and B shares of what a white pixel gives at full brightness. One-colour LEDs are white.
	 */
	void (*light)(const struct sim *sim, int index, int u, int v, float light[3]);
	/* Also ends the trace. */
	void (*destroy)(struct sim *sim);
};

/* Models embed this. */
struct sim {
	const struct sim_ops *ops;
	struct sim_params params;
	uint64_t faults;
	const char *last_fault; /* a string constant, or NULL */
};

static inline void sim_fault(struct sim *sim, const char *what)
{
	sim->faults++;
	sim->last_fault = what;
}

static inline void sim_expose(struct sim *sim)
{
	sim->ops->expose(sim);
}

static inline void sim_destroy(struct sim *sim)
{
	if (sim)
		sim->ops->destroy(sim);
}

/* Draws the exposure, mapped back through gamma, on a @picture of the size of wall->box. */
void sim_draw(const struct sim *sim, struct image *picture);
