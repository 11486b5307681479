/* SPDX-License-Identifier: MIT */
/*
 * What the API asks of the content, in the JSON of docs/messages.md. Any thread may call. A change
 * is on the disk when its call returns, unless it is to a fast variable; one that fails changes
 * nothing. Results are new references, and @by says who asks, for the history.
 */
#pragma once

#include <stdbool.h>

#include <jansson.h>

#include "content/library.h"

enum {
	CONTENT_MAX_BACKUP_BYTES = 192 << 20
};

struct content;

/* Creates or replaces the message that "id" in @fields names. Without one, it makes one up. */
json_t *content_put_message(struct content *content, json_t *fields, const char *by, bool *created,
			    struct error *err);
json_t *content_patch_message(struct content *content, const char *id, json_t *changes,
			      const char *by, struct error *err);
int content_order_messages(struct content *content, json_t *fields, struct error *err);

/* Every member that is given must match. */
struct selection {
	const char *id, *zone;
	bool alerts;
};

/* An id that matches nothing is ENOENT. */
json_t *content_list_messages(struct content *content, struct selection selection,
			      struct error *err);
int content_remove_messages(struct content *content, struct selection selection, const char *by,
			    struct error *err);

struct preview {
	double at; /* seconds into the turn; negative for a telling moment */
	double fps;
	int frames;	   /* the most that are wanted; then how many there are */
	double duration;   /* of the turn */
	struct rect area;  /* of the zone */
	struct image film; /* the frames, from top to bottom; the caller finishes it */
};

int content_preview(struct content *content, json_t *fields, struct preview *preview,
		    struct error *err);

json_t *content_get_display(struct content *content);
int content_patch_display(struct content *content, json_t *changes, struct error *err);

/* @ttl is in seconds, or 0. */
json_t *content_put_variable(struct content *content, const char *name, const char *value,
			     double ttl, bool *created, struct error *err);
json_t *content_get_variable(struct content *content, const char *name, struct error *err);
json_t *content_list_variables(struct content *content);
int content_remove_variable(struct content *content, const char *name, struct error *err);

json_t *content_put_asset(struct content *content, enum asset_kind kind, const char *name,
			  const void *bytes, size_t size, bool *created, struct error *err);
/* The caller frees the file. @media_type is a string constant. */
void *content_get_asset(struct content *content, enum asset_kind kind, const char *name,
			size_t *size, const char **media_type, struct error *err);
json_t *content_list_assets(struct content *content, enum asset_kind kind, struct error *err);
int content_remove_asset(struct content *content, enum asset_kind kind, const char *name,
			 struct error *err);

/* The caller frees the file. */
void *content_backup(struct content *content, size_t *size, struct error *err);
/* Replaces all content. Returns how much of each kind there now is. */
json_t *content_restore(struct content *content, const void *bytes, size_t size, struct error *err);

json_t *content_list_zones(struct content *content);
json_t *content_list_history(struct content *content, int limit);
/* Adds to the object @status. It does not wait for the store. */
void content_add_status(struct content *content, json_t *status);
