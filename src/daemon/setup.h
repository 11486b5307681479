/* SPDX-License-Identifier: MIT */
/* A configuration, with the texts that it was made from. */
#pragma once

#include "config/config.h"
#include "daemon/options.h"

struct setup {
	struct configuration_source source; /* its text and trials are owned */
	struct configuration *config;
};

/* Reads the file that @options name or imply. ENOENT if there is no such file. */
int setup_load(struct setup *setup, const struct options *options, struct error *err);
/* Makes @setup from @old, with @trial laid over output number @index, or that lifted if NULL. */
int setup_with_trial(struct setup *setup, const struct setup *old, int index, const char *trial,
		     struct error *err);
void setup_finish(struct setup *setup);
