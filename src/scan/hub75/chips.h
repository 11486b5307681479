/* SPDX-License-Identifier: MIT */
/* The chips that drive a panel's columns, and what they must be told before they light. */
#pragma once

#include "base/settings.h"
#include "sim/hub75.h"

enum {
	HUB75_CHIP_BITS = 16,
	HUB75_MAX_REGISTERS = 3
};

struct hub75_chip {
	const char *name;
	enum hub75_sim_chip model;
	int max_latch_clocks; /* more would be a command */
	int register_count;
	/* The number of clocks during which LAT is high says which register gets the value. */
	struct hub75_register {
		uint16_t value;
		int latch_clocks;
	} registers[HUB75_MAX_REGISTERS];
};

struct names hub75_chip_names(void);

/* Reads "chip". */
const struct hub75_chip *hub75_chip_read(struct settings *output);

/* Fills @columns words that leave @value in every chip on the colour lines of @mask. */
void hub75_register_words(uint16_t value, uint32_t mask, int columns, uint32_t *words);
