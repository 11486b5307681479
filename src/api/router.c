// SPDX-License-Identifier: MIT
#include "api/router.h"

#include <stdlib.h>
#include <string.h>

#include "api/form.h"
#include "api/parts.h"

enum {
	MAX_PATH = 1024
};

/* The first row that matches wins. */
/* clang-format off */
static const struct route_table *const tables[] = {
	&status_routes,
	&content_routes,
	&picture_routes,
	&output_routes,
	&hub75_routes,
	&pattern_routes,
	&stream_routes,
	&watch_routes,
	&metrics_routes,
	&token_routes,
	&openapi_routes,
	&web_routes,
};
/* clang-format on */

static const struct problem_kind {
	int code, status;
	const char *title;
} problem_kinds[] = {
	{ EINVAL, 400, "Bad Request" },
	{ ERROR_UNAUTHORIZED, 401, "Unauthorized" },
	{ ERROR_FORBIDDEN, 403, "Forbidden" },
	{ ENOENT, 404, "Not Found" },
	{ ERROR_METHOD, 405, "Method Not Allowed" },
	{ EBUSY, 409, "Conflict" },
	{ EEXIST, 409, "Conflict" },
	{ EFBIG, 413, "Content Too Large" },
	{ ENOTSUP, 415, "Unsupported Media Type" },
	{ ERROR_TOO_MANY, 429, "Too Many Requests" },
	{ EAGAIN, 503, "Service Unavailable" },
	{ ENOSPC, 507, "Insufficient Storage" },
	{ EDQUOT, 507, "Insufficient Storage" },
	{ 0, 500, "Internal Server Error" },
};

struct span {
	const char *start;
	size_t length;
};

const struct route_table *router_table(size_t index)
{
	return index < ARRAY_SIZE(tables) ? tables[index] : NULL;
}

/* The pattern "/{file}" takes all that lies outside /api, slashes included. */
static bool path_matches(const char *pattern, const char *path, struct span *name)
{
	*name = (struct span){ 0 };
	if (strcmp(pattern, "/{file}") == 0) {
		*name = (struct span){ path, strlen(path) };
		return *path == '/' && strncmp(path, "/api/", 5) != 0;
	}
	if (*pattern != '/') {
		if (strncmp(path, ROUTE_PREFIX, strlen(ROUTE_PREFIX)) != 0)
			return false;
		path += strlen(ROUTE_PREFIX);
	}
	while (*pattern) {
		if (*pattern == '{') {
			*name = (struct span){ path, strcspn(path, "/") };
			if (!name->length)
				return false;
			path += name->length;
			pattern = strchr(pattern, '}') + 1;
		} else if (*pattern++ != *path++) {
			return false;
		}
	}
	return !*path;
}

static void note_method(struct match *match, const char *method)
{
	const size_t used = strlen(match->allow);

	if (!strstr(match->allow, method))
		snprintf(match->allow + used, sizeof(match->allow) - used, "%s%s%s",
			 used ? ", " : "", method, strcmp(method, "GET") == 0 ? ", HEAD" : "");
}

static int find_route(const char *method, const char *path, struct match *match, struct span *name,
		      struct error *err)
{
	if (strcmp(method, "HEAD") == 0)
		method = "GET";
	for (size_t i = 0; i < ARRAY_SIZE(tables); i++) {
		for (size_t row = 0; row < tables[i]->count; row++) {
			const struct route *route = &tables[i]->routes[row];

			if (!path_matches(route->path, path, name))
				continue;
			if (strcmp(route->method, method) == 0) {
				match->route = route;
				return 0;
			}
			note_method(match, route->method);
		}
	}
	if (*match->allow)
		return error_set(err, ERROR_METHOD, "%.80s takes %s, not %.20s%s", path,
				 match->allow, method,
				 strncmp(path, "/api/", 5) ? "; the API is under " ROUTE_PREFIX :
							     "");
	return error_set(err, ENOENT, "no route %.80s; " ROUTE_PREFIX "openapi.json lists them",
			 path);
}

int router_find(const char *method, const char *target, struct match *match, struct error *err)
{
	const char *query = strchrnul(target, '?');
	char path[MAX_PATH];
	struct span name;

	if (query - target >= MAX_PATH)
		return error_set(err, EINVAL, "the path is longer than %d bytes", MAX_PATH - 1);
	*(char *)mempcpy(path, target, query - target) = '\0';
	if (find_route(method, path, match, &name, err) < 0)
		return -1;
	if (name.length) {
		match->name = form_unescape(name.start, name.length, false, NULL, err);
		if (!match->name || !*match->name)
			return error_set(err, EINVAL, "the name in the path is not UTF-8 text");
	}
	if (*query) {
		match->query = form_read(query + 1, strlen(query + 1), NULL, err);
		if (!match->query)
			return error_prefix(err, "the query");
	}
	return 0;
}

void match_finish(struct match *match)
{
	free(match->name);
	json_decref(match->query);
}

int router_run(const struct match *match, struct request *request, struct reply *reply,
	       struct error *err)
{
	const struct route *route = match->route;
	int result;

	request->name = match->name;
	request->query = match->query;
	if (!request->body)
		request->body = "";
	result = route->handle(request, reply, err);
	if (strcmp(route->method, "GET") != 0)
		request->api->writes++;
	if (result < 0)
		reply_finish(reply);
	else if (!reply->status)
		reply->status = reply->type ? 200 : 204;
	return result;
}

int router_call(const char *method, const char *target, struct request *request,
		struct reply *reply, struct error *err)
{
	struct match match = { 0 };
	int result = router_find(method, target, &match, err);

	if (result == 0 && request->size > match.route->max_body)
		result = error_set(err, EFBIG, "the body is over the limit of %zu bytes",
				   match.route->max_body);
	if (result == 0)
		result = router_run(&match, request, reply, err);
	match_finish(&match);
	return result;
}

void router_problem(struct reply *reply, const struct error *problem)
{
	const struct problem_kind *kind = problem_kinds;
	struct error ignored;

	while (kind->code && kind->code != problem->code)
		kind++;
	reply_json(reply,
		   json_pack("{ss ss si ss}", "type", "about:blank", "title", kind->title, "status",
			     kind->status, "detail", problem->text),
		   &ignored);
	reply->type = "application/problem+json";
	reply->status = kind->status;
}
