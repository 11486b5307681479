// SPDX-License-Identifier: MIT
#include "api/tokens.h"

#include <limits.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include <gnutls/gnutls.h>

#include "api/files.h"
#include "base/log.h"
#include "base/text.h"

#define RECORD "tokens.json"
#define FIRST_FILE "token"
#define FIRST_NAME "owner"

struct tokens {
	const char *dir;
	pthread_mutex_t edit_lock; /* held through a change, and so while it is saved */
	pthread_mutex_t lock;	   /* held to swap the entries, or to read them without the other */
	/* {name, role, created, sha256, session}, oldest first. A session has its token's name. */
	json_t *entries;
};

static const char *const roles[] = { "view", "post", "admin" };

struct names role_names(void)
{
	return NAMES(roles);
}

const char *role_name(enum role role)
{
	return role == ROLE_NONE ? NULL : roles[role - ROLE_VIEW];
}

static const char *text_of(const json_t *entry, const char *key)
{
	return json_string_value(json_object_get(entry, key)) ?: "";
}

static enum role role_of(const json_t *entry)
{
	return ROLE_VIEW + names_find(role_names(), text_of(entry, "role"));
}

static bool is_session(const json_t *entry)
{
	return json_is_true(json_object_get(entry, "session"));
}

static int64_t created_of(const json_t *entry)
{
	return json_integer_value(json_object_get(entry, "created"));
}

/* Counts the tokens or the sessions whose @key is @value; all of them, if @key is NULL. */
static int count(const json_t *entries, bool sessions, const char *key, const char *value)
{
	const json_t *entry;
	int found = 0;
	size_t i;

	json_array_foreach(entries, i, entry)
		found += is_session(entry) == sessions &&
			 (!key || strcmp(text_of(entry, key), value) == 0);
	return found;
}

/* Removes the oldest of those that count() would count, until @keep are left. */
static void trim(json_t *entries, bool sessions, const char *key, const char *value, int keep)
{
	for (size_t i = json_array_size(entries); i-- > 0;) {
		const json_t *entry = json_array_get(entries, i);

		if (is_session(entry) == sessions && strcmp(text_of(entry, key), value) == 0 &&
		    keep-- <= 0)
			json_array_remove(entries, i);
	}
}

static void remove_token(json_t *entries, const char *name)
{
	trim(entries, false, "name", name, 0);
	trim(entries, true, "name", name, 0);
}

static int append(json_t *entries, const struct grant *grant, int64_t now, char secret[SECRET_TEXT],
		  struct error *err)
{
	char digest[DIGEST_TEXT];

	if (secret_make(secret, err) < 0 || digest_text(secret, strlen(secret), digest, err) < 0)
		return -1;
	if (json_array_append_new(entries,
				  json_pack("{ss ss sI ss sb}", "name", grant->name, "role",
					    role_name(grant->role), "created", (json_int_t)now,
					    "sha256", digest, "session", grant->session)) < 0)
		return error_no_memory(err);
	return 0;
}

/* Returns a copy to change and pass to edit_end(). Checks go on meanwhile. */
static json_t *edit_begin(struct tokens *tokens)
{
	pthread_mutex_lock(&tokens->edit_lock);
	return json_deep_copy(tokens->entries);
}

/* Keeps @draft if @result is 0 and it can be saved. A full disk must not stop a sign-in or out. */
static int edit_end(struct tokens *tokens, json_t *draft, int result, bool must_save,
		    struct error *err)
{
	if (!draft)
		result = error_no_memory(err);
	if (result == 0 && record_save(tokens->dir, RECORD, draft, err) < 0 && must_save)
		result = -1;
	if (result == 0) {
		json_t *old = tokens->entries;

		pthread_mutex_lock(&tokens->lock);
		tokens->entries = draft;
		pthread_mutex_unlock(&tokens->lock);
		draft = old;
	}
	pthread_mutex_unlock(&tokens->edit_lock);
	json_decref(draft);
	return result;
}

struct tokens *tokens_open(const char *dir, struct error *err)
{
	struct tokens *tokens = calloc(1, sizeof(*tokens));

	if (!tokens) {
		error_no_memory(err);
		return NULL;
	}
	tokens->dir = dir;
	pthread_mutex_init(&tokens->edit_lock, NULL);
	pthread_mutex_init(&tokens->lock, NULL);
	tokens->entries = record_load(dir, RECORD, json_array(), err);
	if (!tokens->entries) {
		tokens_close(tokens);
		return NULL;
	}
	return tokens;
}

void tokens_close(struct tokens *tokens)
{
	if (!tokens)
		return;
	json_decref(tokens->entries);
	pthread_mutex_destroy(&tokens->lock);
	pthread_mutex_destroy(&tokens->edit_lock);
	free(tokens);
}

static char *first_path(const struct tokens *tokens, char path[PATH_MAX])
{
	snprintf(path, PATH_MAX, "%s/" FIRST_FILE, tokens->dir);
	return path;
}

static int make_first(struct tokens *tokens, struct error *err)
{
	const struct grant first = { .role = ROLE_ADMIN, .name = FIRST_NAME };
	json_t *draft = edit_begin(tokens);
	char secret[SECRET_TEXT];
	int result;

	remove_token(draft, FIRST_NAME);
	result = append(draft, &first, time(NULL), secret, err);
	/* The file comes first: a crash must not leave a token that nobody knows. */
	if (result == 0)
		result = file_save(tokens->dir, FIRST_FILE, secret, err);
	return edit_end(tokens, draft, result, true, err);
}

int tokens_provide_first(struct tokens *tokens, struct error *err)
{
	char path[PATH_MAX];
	int admins;

	pthread_mutex_lock(&tokens->lock);
	admins = count(tokens->entries, false, "role", role_name(ROLE_ADMIN));
	pthread_mutex_unlock(&tokens->lock);
	if (!admins && make_first(tokens, err) < 0)
		return -1;
	if (access(first_path(tokens, path), F_OK) == 0)
		log_info("requests need a token; an admin token is in %s", path);
	return 0;
}

/* Compares with every entry, each in constant time. */
static bool find(struct tokens *tokens, const char *digest, int64_t now, struct grant *grant)
{
	const json_t *entry, *found = NULL;
	size_t i;

	pthread_mutex_lock(&tokens->lock);
	json_array_foreach(tokens->entries, i, entry) {
		const char *stored = text_of(entry, "sha256");

		if (strlen(stored) == DIGEST_TEXT - 1 &&
		    gnutls_memcmp(stored, digest, DIGEST_TEXT - 1) == 0)
			found = entry;
	}
	if (found && !(is_session(found) && created_of(found) < now - SESSION_SECONDS)) {
		grant->role = role_of(found);
		grant->session = is_session(found);
		text_printable(grant->name, sizeof(grant->name), text_of(found, "name"));
		memcpy(grant->digest, digest, DIGEST_TEXT);
	}
	pthread_mutex_unlock(&tokens->lock);
	return grant->role != ROLE_NONE;
}

bool tokens_check(struct tokens *tokens, const char *secret, int64_t now, struct grant *grant)
{
	char digest[DIGEST_TEXT];
	struct error err;

	memset(grant, 0, sizeof(*grant));
	return digest_text(secret, strlen(secret), digest, &err) == 0 &&
	       find(tokens, digest, now, grant);
}

bool tokens_still_grant(struct tokens *tokens, const struct grant *grant, int64_t now)
{
	return find(tokens, grant->digest, now, &(struct grant){ 0 });
}

static json_t *describe(const char *name, enum role role, time_t created)
{
	char text[32] = "";
	struct tm parts;

	if (gmtime_r(&created, &parts))
		strftime(text, sizeof(text), "%FT%TZ", &parts);
	return json_pack("{ss ss ss}", "name", name, "role", role_name(role), "created", text);
}

json_t *tokens_list(struct tokens *tokens)
{
	json_t *list = json_array();
	const json_t *entry;
	size_t i;

	pthread_mutex_lock(&tokens->lock);
	json_array_foreach(tokens->entries, i, entry) {
		if (!is_session(entry))
			json_array_append_new(list, describe(text_of(entry, "name"), role_of(entry),
							     created_of(entry)));
	}
	pthread_mutex_unlock(&tokens->lock);
	return list;
}

static int check_new_name(const json_t *entries, const char *name, char *copy, struct error *err)
{
	if (!name[strspn(name, ". ")] || strchr(name, '/') ||
	    strcmp(text_printable(copy, TOKEN_MAX_NAME + 1, name), name) != 0)
		return error_set(err, EINVAL, "name: give 1 to %d bytes of plain text without /",
				 TOKEN_MAX_NAME);
	if (count(entries, false, "name", name))
		return error_set(err, EEXIST, "name: there is a token \"%s\" already", name);
	if (count(entries, false, NULL, NULL) >= TOKENS_MAX)
		return error_set(err, EFBIG, "there are %d tokens already; revoke one", TOKENS_MAX);
	return 0;
}

json_t *tokens_add(struct tokens *tokens, const char *name, enum role role, int64_t now,
		   struct error *err)
{
	struct grant grant = { .role = role };
	json_t *draft = edit_begin(tokens), *made;
	char secret[SECRET_TEXT];
	int result = check_new_name(draft, name, grant.name, err);

	if (result == 0)
		result = append(draft, &grant, now, secret, err);
	if (edit_end(tokens, draft, result, true, err) < 0)
		return NULL;
	made = describe(name, role, now);
	if (json_object_set_new(made, "token", json_string(secret)) < 0) {
		error_no_memory(err);
		json_decref(made);
		return NULL;
	}
	return made;
}

int tokens_revoke(struct tokens *tokens, const char *name, struct error *err)
{
	json_t *draft = edit_begin(tokens);
	char path[PATH_MAX];
	int result = 0;

	if (!count(draft, false, "name", name))
		result = error_set(err, ENOENT, "no token \"%.70s\"", name);
	remove_token(draft, name);
	if (edit_end(tokens, draft, result, true, err) < 0)
		return -1;
	if (strcmp(name, FIRST_NAME) == 0)
		unlink(first_path(tokens, path));
	return 0;
}

int tokens_begin_session(struct tokens *tokens, const struct grant *token, int64_t now,
			 char secret[SECRET_TEXT], struct error *err)
{
	json_t *draft = edit_begin(tokens);
	struct grant session = *token;
	int result;

	session.session = true;
	trim(draft, true, "name", token->name, TOKEN_MAX_SESSIONS - 1);
	if (count(draft, false, "sha256", token->digest))
		result = append(draft, &session, now, secret, err);
	else
		result = error_set(err, EINVAL, "token: it is revoked, or is a session's cookie");
	return edit_end(tokens, draft, result, false, err);
}

void tokens_end_session(struct tokens *tokens, const struct grant *session)
{
	json_t *draft = edit_begin(tokens);
	struct error err;

	trim(draft, true, "sha256", session->digest, 0);
	edit_end(tokens, draft, 0, false, &err);
}
