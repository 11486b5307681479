/* SPDX-License-Identifier: MIT */
/* The HTTP listener. Each connection has a thread, so a slow request holds up no other. */
#pragma once

#include "api/api.h"

struct server;

/*
 * Returns a server for @config in place of @old, which may be NULL. That is @old itself if nothing
 * changed. It waits for no request. On failure @old runs on.
 */
struct server *server_renew(struct server *old, struct api *api, const struct http_config *config,
			    struct error *err);
/* Waits for the handlers that are running. */
void server_destroy(struct server *server);

const char *server_url(const struct server *server);
