// SPDX-License-Identifier: MIT
/* Serves openapi.json, which is built in so that it always describes this very program. */
#include <string.h>

#include "api/route.h"

/* C has no #embed before C23. */
__asm__(".pushsection .rodata\n"
	".globl openapi_text\n"
	"openapi_text: .incbin \"" OPENAPI_FILE "\"\n"
	".byte 0\n"
	".popsection");
extern const char openapi_text[];

static int get_openapi(const struct request *request, struct reply *reply, struct error *err)
{
	return reply_copy(reply, "application/json", openapi_text, strlen(openapi_text), err);
}

static const struct route routes[] = {
	{ "GET", "openapi.json", ROLE_NONE, 0, get_openapi, true },
};

const struct route_table openapi_routes = { routes, ARRAY_SIZE(routes), NULL };
