// SPDX-License-Identifier: MIT
#include "api/response.h"

#include <string.h>

#include "api/routes/watch.h"

#define CONTENT_POLICY                                                                        \
	"default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; "       \
	"img-src 'self' blob: data:; font-src 'self'; manifest-src 'self'; base-uri 'none'; " \
	"form-action 'self'; frame-ancestors 'none'"

enum {
	STREAM_BLOCK = 32 << 10
};

static ssize_t read_stream(void *watch, uint64_t position, char *buffer, size_t size)
{
	return (ssize_t)watch_read(watch, buffer, size) ?: MHD_CONTENT_READER_END_OF_STREAM;
}

static void end_stream(void *watch)
{
	watch_destroy(watch);
}

/* The result takes over the body or the watch. */
static struct MHD_Response *create_response(struct MHD_Connection *connection, struct reply *reply)
{
	struct MHD_Response *response;

	if (!reply->watch) {
		response = MHD_create_response_from_buffer(reply->size, reply->body,
							   MHD_RESPMEM_MUST_FREE);
		if (response)
			reply->body = NULL;
		return response;
	}
	MHD_set_connection_option(connection, MHD_CONNECTION_OPTION_TIMEOUT,
				  3U * WATCH_PING_SECONDS);
	response = MHD_create_response_from_callback(MHD_SIZE_UNKNOWN, STREAM_BLOCK, read_stream,
						     reply->watch, end_stream);
	if (response) {
		reply->watch = NULL;
		MHD_add_response_header(response, "Connection", "close");
		MHD_add_response_header(response, "X-Accel-Buffering", "no"); /* for nginx */
	}
	return response;
}

static void add(struct MHD_Response *response, const char *name, const char *value)
{
	if (value && *value)
		MHD_add_response_header(response, name, value);
}

static void add_reply_headers(struct MHD_Response *response, const struct reply *reply)
{
	char disposition[128];

	add(response, "Content-Type", reply->type);
	add(response, "Location", reply->location);
	add(response, "Set-Cookie", reply->cookie);
	if (reply->filename) {
		snprintf(disposition, sizeof(disposition), "attachment; filename=\"%s\"",
			 reply->filename);
		add(response, "Content-Disposition", disposition);
	}
	if (reply->status == MHD_HTTP_UNAUTHORIZED)
		add(response, "WWW-Authenticate", "Bearer realm=\"ledsign\"");
	if (reply->status == MHD_HTTP_TOO_MANY_REQUESTS)
		add(response, "Retry-After", "60");
	if (reply->status == MHD_HTTP_SERVICE_UNAVAILABLE)
		add(response, "Retry-After", "1");
}

static void add_browser_headers(struct MHD_Response *response, const struct reply *reply,
				const struct response_context *context)
{
	add(response, "Cache-Control", "no-store");
	add(response, "X-Content-Type-Options", "nosniff");
	/* An <img> sends no Origin, so this is what keeps frame.png off other sites' pages. */
	add(response, "Cross-Origin-Resource-Policy", "same-origin");
	if (reply->type && !strstr(reply->type, "json")) {
		add(response, "Content-Security-Policy", CONTENT_POLICY);
		add(response, "Referrer-Policy", "same-origin");
	}
	add(response, "Allow", context->allow);
	if (context->origin) {
		add(response, "Access-Control-Allow-Origin", context->origin);
		add(response, "Access-Control-Allow-Methods", context->allow);
		add(response, "Access-Control-Allow-Headers", "Authorization, Content-Type");
		add(response, "Access-Control-Expose-Headers", "Location");
		add(response, "Vary", "Origin");
	}
}

enum MHD_Result response_send(struct MHD_Connection *connection, struct reply *reply,
			      const struct response_context *context)
{
	struct MHD_Response *response = create_response(connection, reply);
	enum MHD_Result result = MHD_NO;

	if (response) {
		add_reply_headers(response, reply);
		add_browser_headers(response, reply, context);
		add(response, "Connection", context->last ? "close" : NULL);
		result = MHD_queue_response(connection, reply->status, response);
		MHD_destroy_response(response);
	}
	reply_finish(reply);
	return result;
}
