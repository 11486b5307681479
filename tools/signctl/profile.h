/* SPDX-License-Identifier: MIT */
/* Which sign to talk to: from the options, else the environment, else the user's file. */
#pragma once

#include "base/settings.h"
#include "command.h"

struct profile {
	struct settings *settings; /* of the file, or NULL */
	const char *url;
	const char *token, *ca_file; /* or NULL */
};

/* Finish it even after a failure. */
int profile_init(struct profile *profile, const struct call *call, struct error *err);
void profile_finish(struct profile *profile);
