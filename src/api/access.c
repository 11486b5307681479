// SPDX-License-Identifier: MIT
#include "api/access.h"

#include <string.h>

#include "api/clients.h"
#include "api/form.h"
#include "api/listen.h"
#include "api/parts.h"
#include "api/router.h"
#include "base/clock.h"
#include "base/log.h"

static bool is_listed(const struct word_list *list, const char *word)
{
	for (int i = 0; i < list->count; i++) {
		if (strcasecmp(list->items[i], word) == 0)
			return true;
	}
	return false;
}

/* A proxy may add TLS, so an https page counts as our own on a plain listener too. */
static bool is_own_origin(const struct policy *policy, const struct claims *claims)
{
	const char *origin = claims->origin;

	if (strncasecmp(origin, "https://", 8) == 0)
		origin += 8;
	else if (strncasecmp(origin, "http://", 7) == 0 && !*policy->config.key)
		origin += 7;
	else
		return false;
	return claims->host && strcasecmp(origin, claims->host) == 0;
}

int access_check_origin(struct caller *caller, const struct claims *claims, struct error *err)
{
	if (!claims->origin || is_own_origin(caller->policy, claims))
		return 0;
	caller->allowed_origin = is_listed(&caller->policy->config.origins, claims->origin);
	if (!caller->allowed_origin)
		return error_set(err, ERROR_FORBIDDEN,
				 "Origin: \"%.100s\" is another site; http.origins can allow it",
				 claims->origin);
	return 0;
}

/* A site that points its own name at 127.0.0.1 passes as the same origin, but for its Host. */
static bool is_known_host(const struct policy *policy, const char *host)
{
	const char *bracket = *host == '[' ? strchr(host, ']') : NULL;
	const int length = strchrnul(bracket ?: host, ':') - host;
	union endpoint address;
	char name[API_MAX_WORD + 2];
	struct error err;

	if (length >= API_MAX_WORD)
		return false;
	*(char *)mempcpy(name, host, length) = '\0';
	if (is_listed(&policy->config.hosts, name))
		return true;
	memcpy(name + length, ":0", 3);
	return listen_parse(name, &address, &err) == 0 && listen_is_loopback(&address);
}

int access_try(struct api *api, const struct caller *caller, const char *secret,
	       struct grant *grant, struct error *err)
{
	const struct instant now = clock_instant();
	const bool right = tokens_check(api->tokens, secret, now.wall_ns / NS_PER_S, grant);
	const struct penalty penalty =
		clients_attempt(api->clients, caller->address, right ? grant->name : NULL, now.ns);

	/* A sleep that shutdown ends. */
	if (penalty.delay_ns)
		feed_wait(api->feed, &(struct feed_cursor){ 0 }, 0, now.ns + penalty.delay_ns);
	if (right)
		return 0;
	if (penalty.failures == CLIENT_MAX_FAILURES)
		log_warning("%s has sent %d wrong tokens", caller->address, penalty.failures);
	if (penalty.failures > CLIENT_MAX_FAILURES)
		return error_set(err, ERROR_TOO_MANY, "too many wrong tokens from %s",
				 caller->address);
	return error_set(err, ERROR_UNAUTHORIZED, "the token is wrong, revoked or expired");
}

static bool find_bearer(const struct claims *claims, char secret[FORM_MAX_PARAMETER])
{
	const char *header = claims->authorization;

	if (!header || strncasecmp(header, "Bearer ", 7) != 0)
		return false;
	header += 7 + strspn(header + 7, " ");
	snprintf(secret, FORM_MAX_PARAMETER, "%.*s", (int)strcspn(header, " \t"), header);
	return true;
}

static bool find_cookie(const struct caller *caller, const struct claims *claims,
			char secret[FORM_MAX_PARAMETER])
{
	return claims->cookie && !caller->allowed_origin &&
	       form_parameter(claims->cookie, caller->policy->cookie_name, secret) && *secret;
}

/* Where the door is @open anyway, a wrong secret is the same as none. */
static int identify(struct api *api, struct caller *caller, const struct claims *claims, bool open,
		    struct error *err)
{
	char secret[FORM_MAX_PARAMETER];
	const bool bearer = find_bearer(claims, secret);
	int result = 0;

	if (!bearer && !find_cookie(caller, claims, secret))
		return 0;
	if (open)
		tokens_check(api->tokens, secret, time(NULL), &caller->grant);
	else
		result = access_try(api, caller, secret, &caller->grant, err);
	caller->stale_cookie = !bearer && caller->grant.role == ROLE_NONE;
	return result;
}

bool access_is_revoked(struct api *api, const struct caller *caller)
{
	return caller->grant.role != ROLE_NONE &&
	       !tokens_still_grant(api->tokens, &caller->grant, time(NULL));
}

int access_set_cookie(struct reply *reply, const struct policy *policy, const char *secret,
		      struct error *err)
{
	if (asprintf(&reply->cookie, "%s=%s; Path=/; Max-Age=%d; HttpOnly; SameSite=Strict%s",
		     policy->cookie_name, secret, *secret ? SESSION_SECONDS : 0,
		     *policy->config.key ? "; Secure" : "") < 0) {
		reply->cookie = NULL;
		return error_no_memory(err);
	}
	return 0;
}

enum role caller_role(const struct caller *caller)
{
	if (caller->grant.role == ROLE_NONE && !caller->policy->token_required)
		return ROLE_ADMIN;
	return caller->grant.role;
}

int access_check_role(struct api *api, struct caller *caller, const struct claims *claims,
		      enum role least, struct error *err)
{
	const bool required = caller->policy->token_required;
	const bool open =
		!required && (!claims->host || is_known_host(caller->policy, claims->host));

	if (identify(api, caller, claims, open, err) < 0 && required && least != ROLE_NONE)
		return -1;
	if (!required && !open && caller->grant.role == ROLE_NONE)
		return error_set(
			err, ERROR_FORBIDDEN,
			"Host: \"%.100s\" is not a name of this sign; http.hosts can add it",
			claims->host);
	if (caller_role(caller) >= least)
		return 0;
	if (caller_role(caller) == ROLE_NONE)
		return error_set(err, ERROR_UNAUTHORIZED,
				 "this sign needs a token; send \"Authorization: Bearer TOKEN\"");
	return error_set(err, ERROR_FORBIDDEN, "this needs the role %s, and token \"%s\" has %s",
			 role_name(least), caller->grant.name, role_name(caller->grant.role));
}
