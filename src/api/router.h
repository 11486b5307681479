/* SPDX-License-Identifier: MIT */
/* Finds the route for a method and a URL, and runs it. */
#pragma once

#include "api/route.h"

/* Kinds of error that only the front doors give. */
enum {
	ERROR_UNAUTHORIZED = ENOKEY,
	ERROR_FORBIDDEN = EKEYREJECTED,
	ERROR_METHOD = EBADRQC,
	ERROR_TOO_MANY = EUSERS,
};

/* Start it zeroed, and finish it even after a failure. */
struct match {
	const struct route *route;
	char *name;
	json_t *query;
	char allow[64]; /* the path's methods, after ERROR_METHOD */
};

/* Returns NULL past the last. */
const struct route_table *router_table(size_t index);

/* @target is a path and perhaps a query, still escaped. */
int router_find(const char *method, const char *target, struct match *match, struct error *err);
void match_finish(struct match *match);

/* Completes @request from @match and runs the handler. A failure leaves @reply zeroed. */
int router_run(const struct match *match, struct request *request, struct reply *reply,
	       struct error *err);
/* Both steps, for callers inside the program. */
int router_call(const char *method, const char *target, struct request *request,
		struct reply *reply, struct error *err);

/* Makes @reply the problem+json for @problem. */
void router_problem(struct reply *reply, const struct error *problem);
