/* SPDX-License-Identifier: MIT */
/* A message in a playlist, and its rendering. */
#pragma once

#include <sys/queue.h>

#include "content/history.h"
#include "content/lifetime.h"
#include "render/clip.h"

/* A message rendered for one zone, with its variables as they were. It never changes. */
struct take {
	atomic_int references;
	struct message *message;
	struct rect area;
	struct clip *clip;
	uint64_t serial; /* says which of two takes, or of a take and an upload, began later */
	char summary[SUMMARY_SIZE];
	size_t size;
	char pieces[]; /* a template's expanded pieces, each with its NUL */
};

struct take *take_ref(struct take *take);
void take_unref(struct take *take);

enum entry_state {
	ENTRY_SCHEDULED,
	ENTRY_DUE,
	ENTRY_ENDED,
	ENTRY_EXPIRED,
	ENTRY_DISABLED,
	ENTRY_FAILED,
	ENTRY_GONE, /* removed, but still in the store */
};

struct entry {
	char id[MESSAGE_MAX_ID + 1]; /* empty for default content */

	/* What is stored. */
	struct message *message;
	int64_t position;
	int64_t created; /* seconds, in UTC; 0 if the clock was unset */
	struct lifetime lifetime;
	char by[AUTHOR_SIZE];

	/* How it is playing. */
	enum entry_state state;
	struct lane *lane; /* NULL if its zone is not configured */
	struct take *take; /* NULL until it is needed, and again when room is */
	json_t *problem;   /* why it could not be rendered */
	int turns;	   /* counted towards its repeat */
	bool fresh;	   /* it goes before the others, once */
	bool logged;	   /* the history has it as shown */
	TAILQ_ENTRY(entry) in_queue, in_fresh, in_cache, in_gone;
};

TAILQ_HEAD(entry_list, entry);

/* Takes over @message, even on failure. */
struct entry *entry_create(struct message *message, struct error *err);
/* It must be in no list. */
void entry_destroy(void *row);

/* The record for the store, and back. */
json_t *entry_save(const struct entry *entry, struct instant now, const char *boot);
struct entry *entry_load(json_t *record, struct instant now, const char *boot, struct error *err);
