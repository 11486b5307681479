// SPDX-License-Identifier: MIT
#include "daemon/paths.h"

#include <libgen.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static bool exists(char path[PATH_MAX], const char *folder, const char *name)
{
	return snprintf(path, PATH_MAX, "%s/%s", folder, name) < PATH_MAX &&
	       access(path, F_OK) == 0;
}

void paths_web_dir(char path[PATH_MAX])
{
	char program[PATH_MAX];
	const char *home = realpath("/proc/self/exe", program) ? dirname(program) : "";

	if (exists(path, home, "config.status") &&
	    exists(path, SOURCEDIR[0] == '/' ? "" : home, SOURCEDIR "/web"))
		return;
	/* An installation that was moved as a whole. */
	if (!exists(path, home, "../share/" PACKAGE "/web"))
		snprintf(path, PATH_MAX, "%s/web", PKGDATADIR);
}

void paths_state_dir(char path[PATH_MAX])
{
	const char *systemd = getenv("STATE_DIRECTORY"), *xdg = getenv("XDG_STATE_HOME");
	const char *home = getenv("HOME");

	if (systemd)
		snprintf(path, PATH_MAX, "%s", systemd);
	else if (xdg && *xdg)
		snprintf(path, PATH_MAX, "%s/" PACKAGE, xdg);
	else if (geteuid() != 0 && home)
		snprintf(path, PATH_MAX, "%s/.local/state/" PACKAGE, home);
	else
		snprintf(path, PATH_MAX, LOCALSTATEDIR "/lib/" PACKAGE);
}
