/* SPDX-License-Identifier: MIT */
/* What the sign has been given to show, and the store that keeps it. This is the daemon's side. */
#pragma once

#include "base/bell.h"
#include "base/clock.h"
#include "base/error.h"
#include "base/feed.h"
#include "base/settings.h"
#include "base/surface.h"

enum {
	CONTENT_MAX_ZONES = 32
};

struct zone_config {
	const char *name;
	struct rect area;
	const char *defaults; /* a JSON array of messages for when nothing else is due, or NULL */
};

/* Its strings live as long as the settings that it was read from. */
struct content_config {
	struct surface surface;
	const char *timezone; /* NULL for the system's */
	const char *dimmer;   /* JSON: brightness and its schedule, until the API sets others */
	int zone_count;
	struct zone_config zones[CONTENT_MAX_ZONES];
};

/* Reads "zones", "timezone", "display.brightness" and "display.schedule". */
void content_config_read(struct settings *root, const struct surface *surface,
			 struct content_config *config);

struct content_params {
	const char *state_dir;		     /* it exists; NULL keeps everything in memory */
	const struct content_config *config; /* copied */
	struct bell *bell;		     /* rung when the picture may have changed */
	struct feed *feed;

	/* For tests. With a clock no thread is started, and content_work() does their work. */
	const struct instant *clock;
	const char *boot; /* in place of the kernel's boot id */
};

struct content;

/*
 * Opens the store and starts two threads. Fails if the store is from a newer release or another
 * daemon has it open. A damaged one is moved aside, which is logged and shown in the status.
 */
struct content *content_open(const struct content_params *params, struct error *err);
/* Saves what is still batched. */
void content_close(struct content *content);

/*
 * Takes a new canvas, zones and time zone, and keeps all content. No display thread or request may
 * run meanwhile. On failure the old configuration stays.
 */
int content_configure(struct content *content, const struct content_config *config,
		      struct error *err);

/*
 * Says what {{name}}, {{address}}, {{port}} and {{url}} stand for. @host is the numeric address
 * that the API listens on. For a wildcard, {{address}} follows the machine's address on the LAN.
 */
void content_set_identity(struct content *content, const char *name, const char *host, int port,
			  bool tls);

/* Does the threads' work once, and returns when there is next some. */
int64_t content_work(struct content *content);
