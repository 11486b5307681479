/* SPDX-License-Identifier: MIT */
/* The "stream" group of the configuration. */
#pragma once

#include "base/image.h"
#include "base/settings.h"
#include "stream/address.h"

enum {
	STREAM_PROTOCOLS = 3,
	STREAM_MAX_NETWORKS = 32
};

struct input_config {
	const struct protocol *protocol;
	int port;
	int64_t timeout_ns; /* 0 holds the last frame */

	/* Protocols with universes. */
	int universe; /* the first */
	int universes;
	int channels; /* of each */

	/* The others: the offset that is the first byte of the picture. */
	int offset;
};

/* Plain data. A zeroed one has no inputs. */
struct stream_config {
	struct rect area;	 /* of the canvas */
	const char *zone;	 /* that gave the area, or NULL */
	const char *color_order; /* of the sender's channels, such as "GRB" */
	struct in6_addr listen;
	int allow_count; /* 0 allows everyone */
	struct network allow[STREAM_MAX_NETWORKS];
	int input_count;
	struct input_config inputs[STREAM_PROTOCOLS];
};

struct stream_zone {
	const char *name;
	struct rect area;
};

/* Reads the "stream" group of @root, if any, for a canvas of @width by @height. */
void stream_config_read(struct settings *root, int width, int height,
			const struct stream_zone *zones, int zone_count,
			struct stream_config *config);

bool stream_config_equal(const struct stream_config *a, const struct stream_config *b);

/* The bytes of one frame. */
static inline int stream_channels(const struct stream_config *config)
{
	return 3 * config->area.width * config->area.height;
}
