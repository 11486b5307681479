/* SPDX-License-Identifier: MIT */
/* Requests to the sign. A refusal becomes an error with the sign's own words. */
#pragma once

#include "file.h"
#include "profile.h"

struct request {
	const char *method;
	const char *path; /* under /api/v1/ unless it begins with a slash; %s stands for @name */
	const char *name;
	const char *query_key, *query_value; /* left out if the value is NULL */

	json_t *json; /* the body, which the request takes over; or else: */
	const struct bytes *body;
	const char *type;

	/* Takes an endless reply as it comes. Returns false to end it. */
	bool (*receive)(void *context, const char *data, size_t size);
	void *context;
};

struct client;

struct client *client_create(const struct profile *profile, struct error *err);
void client_destroy(struct client *client);

/* The caller frees @reply. */
int client_send(struct client *client, const struct request *request, struct bytes *reply,
		struct error *err);
/* Returns the reply, or an empty object if it has no body. */
json_t *client_json(struct client *client, const struct request *request, struct error *err);
json_t *client_get(struct client *client, const char *path, struct error *err);
/* Sends the file at @path as the body. */
json_t *client_upload(struct client *client, struct request request, const char *path,
		      struct error *err);
int client_download(struct client *client, const struct request *request, const char *path,
		    struct error *err);

/* The numeric address that the last request went to. */
const char *client_peer(const struct client *client);
