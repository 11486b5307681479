/* SPDX-License-Identifier: MIT */
/* The user that the daemon becomes once its devices are open. */
#pragma once

#include <stdbool.h>
#include <sys/types.h>

#include "base/error.h"

struct account {
	const char *name; /* NULL when the daemon stays who it is */
	uid_t uid;
	gid_t gid;
};

/* @user may be NULL, and must otherwise outlive @account. Only root changes user. */
int account_find(struct account *account, const char *user, struct error *err);

/* Makes @path and its parents if they are missing, and gives a new folder to the account. */
int account_make_folder(const struct account *account, const char *path, struct error *err);

/* Acts as the account, so that new files are its own, or as root again. */
int account_act(const struct account *account, bool as_user, struct error *err);

/* Becomes the account for good, with its groups. */
int account_become(const struct account *account, struct error *err);
