/* SPDX-License-Identifier: MIT */
/* Where the daemon's files are. */
#pragma once

#include <limits.h>

#define PATHS_CONFIG SYSCONFDIR "/ledsign/ledsign.conf"

/* The console's folder: in the source when run from a build, else where it was installed. */
void paths_web_dir(char path[PATH_MAX]);

/* The state folder when none is given: systemd's, the system's for root, else the user's. */
void paths_state_dir(char path[PATH_MAX]);
