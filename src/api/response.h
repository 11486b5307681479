/* SPDX-License-Identifier: MIT */
/* Sends a reply over HTTP, with the headers that keep browsers safe. */
#pragma once

#include <microhttpd.h>

#include "api/route.h"

struct response_context {
	const char *origin; /* another site that may read the reply, or NULL */
	const char *allow;  /* the path's methods if the request's was not among them, or "" */
	bool last;	    /* on this connection */
};

/* Finishes @reply. */
enum MHD_Result response_send(struct MHD_Connection *connection, struct reply *reply,
			      const struct response_context *context);
