/* SPDX-License-Identifier: MIT */
/* All that is in a store, in memory, but for the bytes of images and fonts. */
#pragma once

#include "content/entry.h"
#include "content/store.h"
#include "content/table.h"

/* The kinds of item in the store. */
#define KIND_MESSAGE "message"
#define KIND_VARIABLE "variable"
#define KIND_IMAGE "image"
#define KIND_FONT "font"
#define KIND_SETTING "setting"
#define KIND_EVENT "event"

#define SETTING_DISPLAY "display"

enum {
	LIBRARY_MAX_MESSAGES = 10000,
	LIBRARY_MAX_MESSAGE_BYTES = 16 << 20,
	LIBRARY_MAX_VARIABLES = 1000,
	LIBRARY_MAX_ASSETS = 1000, /* of each kind */
	LIBRARY_MAX_ASSET_BYTES = 128 << 20,
	VARIABLE_MAX_BYTES = 4096,
};

enum asset_kind {
	ASSET_IMAGE,
	ASSET_FONT,
	ASSET_KINDS,
};

extern const char *const asset_kind_names[ASSET_KINDS];

struct variable {
	char name[NAME_MAX_BYTES + 1];
	json_t *value;
	struct lifetime lifetime;
	int64_t changed_ns;
	int quick_changes; /* in a row */
	bool unsaved;
};

struct asset {
	char name[NAME_MAX_BYTES + 1];
	json_t *record; /* its entry in the API's list */
	uint64_t serial;
};

struct library {
	struct table messages, variables, assets[ASSET_KINDS];
	json_t *dimmer; /* the fields that were set through the API, or NULL */
	size_t message_bytes, asset_bytes;
	int64_t last_position;
};

/* Fails with EBADMSG for an item that makes no sense. Call library_finish() in any case. */
int library_load(struct library *library, struct store *store, struct instant now, const char *boot,
		 struct error *err);
void library_finish(struct library *library);

/* Writes the composed form of a user's @name for a thing of @kind to @clean, or refuses it. */
int library_clean_name(const char *kind, const char *name, char clean[NAME_MAX_BYTES + 1],
		       struct error *err);

json_t *variable_save(const struct variable *variable, struct instant now, const char *boot);
void variable_destroy(void *row);
void asset_destroy(void *row);

static inline size_t asset_bytes(const struct asset *asset)
{
	return asset ? fields_integer(asset->record, "bytes") : 0;
}
