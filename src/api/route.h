/* SPDX-License-Identifier: MIT */
/* Requests, replies and the tables of handlers. HTTP and MQTT both go through these. */
#pragma once

#include <stdbool.h>
#include <stdio.h>

#include <jansson.h>

#include "api/api.h"
#include "base/image.h"

#define ROUTE_PREFIX "/api/v1/"

enum {
	/* The body limit that suits JSON, forms and text. A route with more takes a file. */
	BODY_TEXT = 1 << 20,
	BODY_SMALL = 4 << 10,
	BODY_MAX_DEPTH = 16, /* of JSON */
};

/* Each may do all that those before it may. */
enum role {
	ROLE_NONE,  /* needs no token */
	ROLE_VIEW,  /* reads */
	ROLE_POST,  /* changes what is shown */
	ROLE_ADMIN, /* tokens, backups and wiring */
};

struct caller;
struct form_part;
struct media;

/* All of it is borrowed, and lives until the handler returns. */
struct request {
	struct api *api;
	const struct sign *sign; /* NULL in a detached route */
	const char *name;	 /* the path's {parameter}: decoded, valid UTF-8, not empty */
	json_t *query;		 /* an object of strings, or NULL */
	const char *type;	 /* the media type in lower case, or NULL if none was declared */
	const char *charset;	 /* or NULL */
	const char *boundary;	 /* of a multipart form, or NULL */
	/* Never NULL. A multipart form of one file, as "curl -F" sends, arrives as that file. */
	const void *body;
	size_t size;
	const char *who; /* for the log: "127.0.0.1", "till at 10.0.0.7" or "mqtt TOPIC" */
	const struct caller *caller; /* NULL over MQTT */
};

struct watch;

/* A handler gets it zeroed. Its status is then 204, or 200 once it has a body, unless set. */
struct reply {
	int status;
	const char *type; /* a string constant */
	void *body;	  /* from malloc() */
	size_t size;
	const char *filename; /* a string constant: offers the body as a download */
	char *location;
	char *cookie;
	struct watch *watch; /* an endless body */
};

struct route {		    /* NOLINT(clang-analyzer-optin.performance.Padding): in reading order */
	const char *method; /* GET also serves HEAD */
	/* Below ROUTE_PREFIX unless it begins with a slash. One segment may be a {parameter}. */
	const char *path;
	enum role role;	 /* the least */
	size_t max_body; /* larger is refused before it is read; with 0 a small body is ignored */
	/*
	 * Runs on any thread, beside others, and may take its time. The code of its error gives
	 * the status: EINVAL 400, ENOENT 404, EBUSY and EEXIST 409, EFBIG 413,
	 * ENOTSUP 415, EAGAIN 503, ENOSPC and EDQUOT 507, and any other 500.
	 */
	int (*handle)(const struct request *request, struct reply *reply, struct error *err);
	bool detached; /* it does not use request->sign, so a reload does not wait for it */
};

/* The routes of one part of the program. router.c lists the tables. */
struct route_table {
	const struct route *routes;
	size_t count;
	/* Optional: adds the part's members to the reply of GET status. */
	void (*status)(const struct sign *sign, json_t *status);
};

extern const struct route_table content_routes, hub75_routes, metrics_routes, openapi_routes,
	output_routes, pattern_routes, picture_routes, status_routes, stream_routes, token_routes,
	watch_routes, web_routes;

/* Sets the type, charset and boundary, which then point into @media. */
void request_describe(struct request *request, const struct media *media);

/* Makes the only part of a multipart form the body. The request then points into @part. */
int request_open_part(struct request *request, struct form_part *part, struct error *err);

/* The value of a query parameter, or NULL. */
const char *request_query(const struct request *request, const char *key);

/* The body, or its only part, as valid UTF-8, less its final line end. The caller frees it. */
char *request_text(const struct request *request, struct error *err);

/*
 * The body as a new JSON object, whose strings are valid UTF-8 without NUL. It may have come as
 * JSON, even if declared a form or nothing, or as a form, whose values are all strings. Plain text
 * becomes the member @text_field, and is refused if that is NULL.
 */
json_t *request_fields(const struct request *request, const char *text_field, struct error *err);

/* The same with no plain text, and refusing any field that is not among @names. */
json_t *request_only_fields(const struct request *request, struct names names, struct error *err);

/* Takes over @json, even on failure. NULL is taken for a lack of memory. */
int reply_json(struct reply *reply, json_t *json, struct error *err);
int reply_png(struct reply *reply, const struct image *picture, struct error *err);
/* Takes over @body, which came from malloc(). Returns 0. */
int reply_take(struct reply *reply, const char *type, void *body, size_t size);
int reply_copy(struct reply *reply, const char *type, const void *body, size_t size,
	       struct error *err);
/* What is written to the result becomes the body, once reply_close() has closed it. */
FILE *reply_open(struct reply *reply, const char *type, struct error *err);
int reply_close(FILE *file, struct error *err);
/* Makes it 201, with the Location of @name in @collection, such as "messages". */
int reply_created(struct reply *reply, const char *collection, const char *name, struct error *err);
/* Frees what it holds, and zeroes it. */
void reply_finish(struct reply *reply);
