/* SPDX-License-Identifier: MIT */
/* Which GPIO line carries which signal. */
#pragma once

#include "scan/hub75/config.h"

/*
 * Reads "wiring", "pins" and "gpio_chip", and claims lines in @traits for the signals that are
 * needed: those of config->matrix.chains, and the @address_lines, of which bit 0 is A.
 */
void hub75_pins_read(struct settings *output, const char *bus, unsigned int address_lines,
		     struct hub75_config *config, struct scan_traits *traits);

/* "R1=11 G1=27 ...", one line for each chain. */
void hub75_pins_describe(const struct matrix_config *matrix, FILE *out);
