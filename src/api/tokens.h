/* SPDX-License-Identifier: MIT */
/*
 * Tokens, and the console's sessions that stand for them. Both are 128 random bits, too many to
 * guess, so a plain SHA-256 of each is all that is stored. Any thread may call.
 */
#pragma once

#include "api/digest.h"
#include "api/route.h"

enum {
	TOKEN_MAX_NAME = 64,
	TOKENS_MAX = 200,
	TOKEN_MAX_SESSIONS = 16, /* one more ends the oldest */
	SESSION_SECONDS = 30 * 86400,
};

/* What a secret has proved. Zeroed, it is nothing. */
struct grant {
	enum role role;
	bool session;
	char name[TOKEN_MAX_NAME + 1];
	char digest[DIGEST_TEXT];
};

struct tokens;

/* The names of ROLE_VIEW and up, from index 0. */
struct names role_names(void);
/* NULL for ROLE_NONE. */
const char *role_name(enum role role);

/* @dir outlives the result. */
struct tokens *tokens_open(const char *dir, struct error *err);
void tokens_close(struct tokens *tokens);

/* Makes an admin token, in a file of its own, unless there is one. Logs where that file is. */
int tokens_provide_first(struct tokens *tokens, struct error *err);

/* @now is in seconds since 1970. A wrong secret zeroes @grant. */
bool tokens_check(struct tokens *tokens, const char *secret, int64_t now, struct grant *grant);
bool tokens_still_grant(struct tokens *tokens, const struct grant *grant, int64_t now);

/* A new array of name, role and created. */
json_t *tokens_list(struct tokens *tokens);
/* Returns a new object of the same, and the token itself. */
json_t *tokens_add(struct tokens *tokens, const char *name, enum role role, int64_t now,
		   struct error *err);
int tokens_revoke(struct tokens *tokens, const char *name, struct error *err);

int tokens_begin_session(struct tokens *tokens, const struct grant *token, int64_t now,
			 char secret[SECRET_TEXT], struct error *err);
void tokens_end_session(struct tokens *tokens, const struct grant *session);
