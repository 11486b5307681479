/* SPDX-License-Identifier: MIT */
/* The command line of ledsignd. */
#pragma once

#include <stdbool.h>
#include <stdio.h>

#include "base/error.h"

enum action {
	ACTION_RUN,
	ACTION_CHECK,
	ACTION_DOCTOR,
	ACTION_HELP,
	ACTION_VERSION
};

/* The strings are NULL unless given. */
struct options {
	enum action action;
	const char *config;
	const char *listen;
	const char *state_dir;
	bool simulate;
};

int options_parse(struct options *options, int argc, char **argv, struct error *err);
void options_print_help(FILE *out);
