/* SPDX-License-Identifier: MIT */
/* One HTTP request, from its first line to its reply: libmicrohttpd's callbacks. */
#pragma once

#include <microhttpd.h>

#include "api/access.h"

/* The closure of every callback. */
struct site {
	struct api *api;
	struct policy policy;
};

void http_connection(void *closure, struct MHD_Connection *connection, void **link,
		     enum MHD_ConnectionNotificationCode code);
void *http_begin(void *closure, const char *target, struct MHD_Connection *connection);
enum MHD_Result http_step(void *closure, struct MHD_Connection *connection, const char *path,
			  const char *method, const char *version, const char *bytes, size_t *size,
			  void **state);
void http_end(void *closure, struct MHD_Connection *connection, void **state,
	      enum MHD_RequestTerminationCode code);
