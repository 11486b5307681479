// SPDX-License-Identifier: MIT
#include "daemon/account.h"

#include <grp.h>
#include <limits.h>
#include <pwd.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/log.h"
#include "bus/realtime.h"

int account_find(struct account *account, const char *user, struct error *err)
{
	const struct passwd *entry = user ? getpwnam(user) : NULL;

	*account = (struct account){ 0 };
	if (user && !entry)
		return error_set(err, EINVAL,
				 "user: there is no user \"%s\"; make one with adduser --system",
				 user);
	if (!entry || entry->pw_uid == geteuid())
		return 0;
	if (geteuid() == 0)
		*account = (struct account){ user, entry->pw_uid, entry->pw_gid };
	else
		log_warning("not becoming user %s, as only root can", user);
	return 0;
}

int account_make_folder(const struct account *account, const char *path, struct error *err)
{
	char parent[PATH_MAX];

	for (const char *end = path;
	     *end && (end = strchr(end + 1, '/')) && end[strspn(end, "/")];) {
		snprintf(parent, sizeof(parent), "%.*s", (int)(end - path), path);
		/* If this matters, the last step fails too. */
		mkdir(parent, 0755);
	}
	if (mkdir(path, 0700) < 0) {
		if (errno == EEXIST)
			return 0;
		return error_errno(err, "cannot make the state folder %s (see --state-dir)", path);
	}
	if (account->name && chown(path, account->uid, account->gid) < 0)
		return error_errno(err, "cannot give %s to user %s", path, account->name);
	return 0;
}

int account_act(const struct account *account, bool as_user, struct error *err)
{
	if (!account->name)
		return 0;
	if (as_user ? setegid(account->gid) || seteuid(account->uid) :
		      seteuid(0) || setegid(getgid()))
		return error_errno(err, "cannot act as user %s", as_user ? account->name : "root");
	return 0;
}

int account_become(const struct account *account, struct error *err)
{
	if (!account->name)
		return 0;
	realtime_reserve();
	if (initgroups(account->name, account->gid) || setgid(account->gid) || setuid(account->uid))
		return error_errno(err, "cannot become user %s", account->name);
	log_info("running as user %s", account->name);
	return 0;
}
