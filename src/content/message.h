/* SPDX-License-Identifier: MIT */
/* A checked message. It never changes, so any thread may read one that it holds a reference to. */
#pragma once

#include <stdatomic.h>

#include "content/schedule.h"
#include "render/look.h"

enum {
	MESSAGE_MAX_ID = 64,
	NAME_MAX_BYTES = 64, /* of a zone, image, font or variable */
};

/* The longest ttl: ten years. */
#define TTL_MAX 315360000.0
#define TTL_MIN 0.001

struct message {
	atomic_int references;
	json_t *fields; /* canonical, without defaults; it owns the strings below */
	size_t bytes;	/* of those, as JSON */

	const char *id; /* NULL for default content and previews */
	const char *zone, *image;
	bool alert, enabled, template;
	int repeat; /* 0 for unlimited */
	double ttl; /* 0 for none */
	struct schedule schedule;
	struct look look; /* without the image's bytes */
	struct span spans[];
};

/* Reads @changes over @base, which may be NULL. */
struct message *message_create(const struct message *base, json_t *changes, struct error *err);
struct message *message_ref(struct message *message);
void message_unref(struct message *message);

/* A new object of all the fields, defaults included. */
json_t *message_to_json(const struct message *message);

/* A message's text is in pieces: its spans, or else one piece, which may be empty. */
size_t message_piece_count(const struct message *message);
const char *message_piece(const struct message *message, size_t index);

bool message_uses_font(const struct message *message, const char *name);
