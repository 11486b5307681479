/* SPDX-License-Identifier: MIT */
/* A model of 10LOL boards on one SPI bus. sim/port.h has the ways to drive it. */
#pragma once

#include "sim/port.h"

struct lol_sim_boards {
	int protocol;
	int first_address; /* the others follow by position */
	const int *pins;   /* optional: the GPIO that each enum port_line is cabled to */
};

/* What a board remembers, and the pin that a person can hold. */
struct lol_sim_memory {
	uint8_t address;
	uint8_t balance[3];
	int balance_commands;
	bool sda_low;
};

struct sim *lol_sim_create(const struct sim_params *params, const struct lol_sim_boards *boards,
			   struct error *err);

/* @index is into the wall's panels. */
struct lol_sim_memory *lol_sim_memory(struct sim *sim, int index);
void lol_sim_power_cycle(struct sim *sim, int index);
