/* SPDX-License-Identifier: MIT */
/* "ledsignd --doctor": looks for what usually goes wrong on a board. It changes nothing. */
#pragma once

#include <stdio.h>

#include "display/display.h"

/*
 * Prints each finding, and the fix for each problem, and returns the number of problems. With a
 * @config it checks what those outputs need, and with NULL what any panel might.
 */
int doctor_run(const struct display_config *config, FILE *out);

/* The same for the machine whose /proc, /sys, /dev, /etc and /boot are under @root. */
int doctor_examine(const char *root, const struct display_config *config, FILE *out);
