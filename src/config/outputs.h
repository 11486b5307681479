/* SPDX-License-Identifier: MIT */
/* The "outputs" and "display" keys. */
#pragma once

#include "config/config.h"

/*
 * The canvas is made to hold at least @least of the wall. Returns false after noting a mistake
 * that leaves no canvas.
 */
bool outputs_read(struct settings *root, const struct configuration_source *source,
		  struct rect least, struct display_config *config);
