/* SPDX-License-Identifier: MIT */
/* The front doors, HTTP and MQTT, as the daemon sees them. Call these from one thread at a time. */
#pragma once

#include <stdbool.h>

#include "base/error.h"
#include "base/feed.h"
#include "base/settings.h"
#include "stream/address.h"

struct content;
struct display;
struct stream;

enum {
	API_MAX_WORD = 256, /* bytes, with the NUL */
	API_MAX_WORDS = 16,
	MQTT_MAX_VARIABLES = 64,
};

struct word_list {
	char items[API_MAX_WORDS][API_MAX_WORD];
	int count;
};

struct http_config {
	union endpoint listen;
	bool require_token; /* even on loopback */
	char certificate[API_MAX_WORD], key[API_MAX_WORD];
	struct word_list origins; /* other web sites that may call */
	struct word_list hosts;	  /* names to answer to without a token, beside loopback's */
	int timeout;		  /* idle seconds */
	int connections;	  /* of one client */
};

struct mqtt_variable {
	char name[API_MAX_WORD], topic[API_MAX_WORD];
	char field[API_MAX_WORD]; /* a dotted path into a JSON payload */
	double ttl;
};

struct mqtt_config {
	char host[API_MAX_WORD]; /* unset when MQTT is off */
	int port, keepalive;
	char username[API_MAX_WORD], password[API_MAX_WORD], password_file[API_MAX_WORD];
	bool tls;
	char ca_file[API_MAX_WORD], certificate[API_MAX_WORD], key[API_MAX_WORD];
	char prefix[API_MAX_WORD];
	char id[API_MAX_WORD]; /* unset for the sign's name */
	struct word_list groups;
	char discovery[API_MAX_WORD]; /* Home Assistant's prefix */
	struct mqtt_variable variables[MQTT_MAX_VARIABLES];
	int variable_count;
};

/* Plain data, to copy and compare. What is not set is zero or "". */
struct api_config {
	struct http_config http;
	struct mqtt_config mqtt;
};

/* Reads the groups "http" and "mqtt". */
void api_config_read(struct settings *root, struct api_config *config);
/* Overrides http.listen with "ADDR:PORT", "[ADDR]:PORT" or "PORT". Port 0 picks a free one. */
int api_config_listen(struct api_config *config, const char *text, struct error *err);

/* What requests act on. */
struct sign {
	const char *name;
	struct content *content;
	struct display *display;
	struct stream *stream;
};

struct api_params {
	const struct api_config *config; /* copied */
	const char *state_dir;		 /* exists; files made in it are given to its owner */
	const char *web_dir;
	struct feed *feed; /* outlives the API */
	/*
	 * Lays libconfig @text over the keys of @output, or ends that if @text is NULL. Runs on a
	 * request's thread, perhaps on several at once. It may detach and attach, or wait for a
	 * thread that does, but must not wait for one that is in api_destroy().
	 */
	int (*trial)(void *context, const char *output, const char *text, struct error *err);
	void *context;
};

struct api;

/* Binds, and reads the TLS key. It starts detached. */
struct api *api_create(const struct api_params *params, struct error *err);
/* Closes the feed and every connection. Requests that still wait for a sign get 503. */
void api_destroy(struct api *api);

/* Such as "http://127.0.0.1:8080", with the real port. Valid until api_configure(). */
const char *api_url(const struct api *api);

/*
 * Applies changed settings, attached or not, and reads the certificate again. Connections stay
 * unless a setting of their own group changed. On failure the old settings run on.
 */
int api_configure(struct api *api, const struct api_config *config, struct error *err);

/* Lets requests at @sign, which is copied. What it points to must last until api_detach(). */
void api_attach(struct api *api, const struct sign *sign);
/* Returns once no request uses the sign. New ones wait for the next api_attach(). */
void api_detach(struct api *api);
