// SPDX-License-Identifier: MIT
/* The route tables and the OpenAPI description say the same. */
#include <ctype.h>

#include "api/router.h"
#include "api/tokens.h"
#include "unit.h"

static json_t *load_description(void)
{
	struct request request = { 0 };
	struct reply reply = { 0 };
	struct error err;
	json_t *json;

	assert_ok(router_call("GET", ROUTE_PREFIX "openapi.json", &request, &reply, &err), &err);
	json = json_loadb(reply.body, reply.size, JSON_REJECT_DUPLICATES, NULL);
	assert_non_null(json);
	reply_finish(&reply);
	return json;
}

/* Takes the route's operation out of @paths. */
static void check_route(json_t *paths, const struct route *route)
{
	char path[128], method[16] = "";
	struct match match = { 0 };
	const char *role = NULL;
	json_t *operation;
	struct error err;

	snprintf(path, sizeof(path), "%s%s", *route->path == '/' ? "" : ROUTE_PREFIX, route->path);
	for (size_t i = 0; route->method[i]; i++)
		method[i] = tolower(route->method[i]);
	assert_ok(router_find(route->method, path, &match, &err), &err);
	if (match.route != route)
		fail_msg("%s %s is hidden by an earlier row", method, path);
	match_finish(&match);

	operation = json_object_get(json_object_get(paths, path), method);
	if (!operation)
		fail_msg("src/api/openapi.json lacks %s %s", method, path);
	json_unpack(operation, "{s[{s[s]}]}", "security", "token", &role);
	if (strcmp(role ?: "", role_name(route->role) ?: "") != 0)
		fail_msg("%s %s has another role in src/api/openapi.json", method, path);
	assert_int_equal(!json_object_get(operation, "requestBody"), !route->max_body);
	json_object_del(json_object_get(paths, path), method);
}

static void every_route_is_described_and_no_other(void **state)
{
	json_t *description = load_description(), *item;
	json_t *paths = json_object_get(description, "paths");
	const struct route_table *table;
	const char *path;

	for (size_t i = 0; (table = router_table(i)); i++) {
		for (size_t row = 0; row < table->count && table != &web_routes; row++)
			check_route(paths, &table->routes[row]);
	}
	json_object_foreach(paths, path, item) {
		json_object_del(item, "parameters");
		if (json_object_size(item))
			fail_msg("%s has an operation that no route serves", path);
	}
	json_decref(description);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_route_is_described_and_no_other),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
