// SPDX-License-Identifier: MIT
/* Signing in and out, and making and revoking tokens. */
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "api/access.h"
#include "api/parts.h"

static const char *required_string(json_t *fields, const char *key, struct error *err)
{
	const char *value = json_string_value(json_object_get(fields, key));

	if (!value)
		error_set(err, EINVAL, "%s: a string is required", key);
	return value;
}

static int reply_session(struct reply *reply, const struct caller *caller, struct error *err)
{
	return reply_json(reply,
			  json_pack("{sb ss? ss?}", "required", caller->policy->token_required,
				    "role", role_name(caller_role(caller)), "name",
				    *caller->grant.name ? caller->grant.name : NULL),
			  err);
}

static int get_session(const struct request *request, struct reply *reply, struct error *err)
{
	return reply_session(reply, request->caller, err);
}

static int sign_in(const struct request *request, const char *pasted, struct reply *reply,
		   struct error *err)
{
	struct caller caller = *request->caller;
	char token[2 * SECRET_TEXT], secret[SECRET_TEXT];

	pasted += strspn(pasted, " \t\r\n");
	snprintf(token, sizeof(token), "%.*s", (int)strcspn(pasted, " \t\r\n"), pasted);
	if (access_try(request->api, &caller, token, &caller.grant, err) < 0 ||
	    tokens_begin_session(request->api->tokens, &caller.grant, time(NULL), secret, err) <
		    0 ||
	    access_set_cookie(reply, caller.policy, secret, err) < 0)
		return -1;
	return reply_session(reply, &caller, err);
}

static int post_session(const struct request *request, struct reply *reply, struct error *err)
{
	static const char *const keys[] = { "token" };
	json_t *fields = request_only_fields(request, NAMES(keys), err);
	const char *token = fields ? required_string(fields, "token", err) : NULL;
	const int result = token ? sign_in(request, token, reply, err) : -1;

	json_decref(fields);
	return result;
}

static int delete_session(const struct request *request, struct reply *reply, struct error *err)
{
	if (request->caller->grant.session)
		tokens_end_session(request->api->tokens, &request->caller->grant);
	return access_set_cookie(reply, request->caller->policy, "", err);
}

static int get_tokens(const struct request *request, struct reply *reply, struct error *err)
{
	return reply_json(reply, json_pack("{so}", "tokens", tokens_list(request->api->tokens)),
			  err);
}

static int add_token(struct tokens *tokens, json_t *fields, struct reply *reply, struct error *err)
{
	const char *name = required_string(fields, "name", err);
	const char *role = name ? required_string(fields, "role", err) : NULL;
	char hint[64];
	json_t *made;
	int index;

	if (!role)
		return -1;
	index = names_find(role_names(), role);
	if (index < 0)
		return error_set(err, EINVAL, "role: \"%.40s\" is unknown; %s", role,
				 names_hint(role_names(), role, hint, sizeof(hint)));
	made = tokens_add(tokens, name, ROLE_VIEW + index, time(NULL), err);
	if (!made || reply_json(reply, made, err) < 0)
		return -1;
	return reply_created(reply, "tokens", name, err);
}

static int post_token(const struct request *request, struct reply *reply, struct error *err)
{
	static const char *const keys[] = { "name", "role" };
	json_t *fields = request_only_fields(request, NAMES(keys), err);
	const int result = fields ? add_token(request->api->tokens, fields, reply, err) : -1;

	json_decref(fields);
	return result;
}

static int delete_token(const struct request *request, struct reply *reply, struct error *err)
{
	return tokens_revoke(request->api->tokens, request->name, err);
}

static const struct route routes[] = {
	{ "GET", "session", ROLE_NONE, 0, get_session, true },
	{ "POST", "session", ROLE_NONE, BODY_SMALL, post_session, true },
	{ "DELETE", "session", ROLE_NONE, 0, delete_session, true },
	{ "GET", "tokens", ROLE_ADMIN, 0, get_tokens, true },
	{ "POST", "tokens", ROLE_ADMIN, BODY_SMALL, post_token, true },
	{ "DELETE", "tokens/{name}", ROLE_ADMIN, 0, delete_token, true },
};

const struct route_table token_routes = { routes, ARRAY_SIZE(routes), NULL };
