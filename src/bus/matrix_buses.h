/* SPDX-License-Identifier: MIT */
/* The real matrix buses, and what they share. */
#pragma once

#include "bus/gpio.h"
#include "bus/matrix.h"

enum {
	MATRIX_HEADER_LINES = 28 /* a Pi's header has GPIO 0 to 27 */
};

struct matrix_bus *matrix_gpiod_open(const struct matrix_config *config, struct board *board,
				     struct error *err);
/* These two are called only on their own family of board, with every line on the header. */
struct matrix_bus *matrix_bcm_open(const struct matrix_config *config, struct board *board,
				   struct error *err);
struct matrix_bus *matrix_rp1_open(const struct matrix_config *config, struct board *board,
				   struct error *err);

/*
 * OE as a line from the kernel, dark and pulled towards dark. Every bus claims it first, even one
 * that then drives the pin by other means: that keeps a second program off the panels, and lets
 * the kernel release the pin when the daemon is killed in the middle of a pulse.
 */
struct matrix_claim {
	struct gpio *oe, *tied;
};

/* Finish @claim, which starts zeroed, even after a failure. */
int matrix_claim_init(struct matrix_claim *claim, const struct matrix_config *config,
		      struct board *board, struct error *err);
void matrix_claim_finish(struct matrix_claim *claim);

/* The GPIO word of all the lines in use. */
uint32_t matrix_used_word(const struct matrix_config *config);
/* The GPIO word of a connector at rest: dark, with CLK idle and the other lines low. */
uint32_t matrix_idle_word(const struct matrix_config *config);
