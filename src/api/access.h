/* SPDX-License-Identifier: MIT */
/* Decides who is calling, and whether they may. */
#pragma once

#include <stdatomic.h>

#include "api/tokens.h"

/* What one listener asks of its callers. */
struct policy {
	struct http_config config;
	bool token_required;
	char cookie_name[sizeof("ledsign-65535")]; /* browsers share cookies between ports */
	atomic_bool superseded; /* connections end after their reply; nothing else ever changes */
};

/* A request's headers, each NULL if absent. */
struct claims {
	const char *host, *origin, *authorization, *cookie;
};

struct caller {
	const struct policy *policy;
	const char *address;
	int fd;
	struct grant grant;  /* zeroed without a good token or cookie */
	bool allowed_origin; /* another site, which http.origins lets in */
	bool stale_cookie;   /* to clear, or each console file would be a failed attempt */
};

/* Refuses other web sites. Call it first. */
int access_check_origin(struct caller *caller, const struct claims *claims, struct error *err);
/* Fills in the grant, and refuses a caller below @least. It waits if the client is penalised. */
int access_check_role(struct api *api, struct caller *caller, const struct claims *claims,
		      enum role least, struct error *err);
/* One attempt with @secret, counted against the client if it is wrong. */
int access_try(struct api *api, const struct caller *caller, const char *secret,
	       struct grant *grant, struct error *err);

/* Whether the token or session that let it in has ended since. */
bool access_is_revoked(struct api *api, const struct caller *caller);
/* An empty @secret clears the cookie. */
int access_set_cookie(struct reply *reply, const struct policy *policy, const char *secret,
		      struct error *err);

enum role caller_role(const struct caller *caller);
