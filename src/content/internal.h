/* SPDX-License-Identifier: MIT */
/*
 * What the files of this folder share.
 *
 * Requests change the content: they render, write to the store, and only then change what is in
 * memory. The display thread plays what is ready. The typesetter renders text that is on show or
 * next. The keeper does what is slow and nobody waits for: decoding pictures, and late writes.
 *
 * JSON that is kept here leaves only as a copy, since Jansson's reference counts lack the barriers
 * for sharing between threads.
 */
#pragma once

#include "base/log.h"
#include "content/dimmer.h"
#include "content/identity.h"
#include "content/requests.h"
#include "content/stage.h"
#include "content/worker.h"

/* Variables that change more often than this are saved once in this time. */
#define BATCH_NS (5 * NS_PER_S)
/* The wall clock is believed once it has run this long without a step. */
#define SETTLE_NS (NS_PER_S * 15 * 60)

/* News beside the FEED_BITs. */
enum {
	WAKE_DISPLAY = FEED_BIT(FEED_TOPICS),
	WAKE_TYPESETTER = WAKE_DISPLAY << 1,
	WAKE_KEEPER = WAKE_DISPLAY << 2,
};

struct content {
	/* Fixed while it is open. */
	struct bell *bell;
	struct feed *feed;
	const struct instant *clock;
	struct store *store;
	struct fonts *fonts;
	struct worker typesetter, keeper;
	int folder; /* locked against a second daemon */
	char boot[40];
	char *system_timezone;

	/* Taken first, by whoever writes to the store, for as long as that takes. */
	pthread_mutex_t write_lock;
	int64_t batch_ns; /* when unsaved variables are due */
	int64_t retry_ns; /* the keeper does not write before this */
	int64_t saved_event;
	unsigned short id_seed[3];

	/* Guards all below. It is held only briefly, since the display thread needs it. */
	pthread_mutex_t lock;
	/* Its tables, and what is stored of each row, change only under both locks. */
	struct library library;
	struct stage stage;
	struct dimmer dimmer;
	struct light light; /* in force */
	struct identity identity;
	struct history history;
	unsigned int news; /* for content_unlock() to announce */

	struct entry_list gone; /* for the keeper to delete */
	size_t gone_count;
	struct entry_list cache; /* those with takes, the oldest first */
	size_t cache_bytes, cache_count;
	uint64_t serial, fonts_serial;
	bool has_failures;
	struct log_limit log_limit;

	int64_t review_ns; /* when an entry's state or the light may next change */
	int64_t wall_offset_ns, settle_ns;
	bool dated_entries, dated_variables; /* which make the wall clock worth watching */
	bool stepped;			     /* stored lifetimes have the wrong wall time */

	json_t *damage, *write_failure; /* texts for the status, or NULL */

	/* Scratch space. */
	char pieces[LOOK_MAX_TEXT_BYTES + LOOK_MAX_SPANS];
	struct entry *sorted[LIBRARY_MAX_MESSAGES];
};

/* content.c */

struct instant content_now(const struct content *content);
void content_lock(struct content *content);
/* Also announces the news. */
void content_unlock(struct content *content);
/* store_commit(), noting the outcome for the status. Call it without the lock. */
int content_commit(struct content *content, struct error *err);

/* playlist.c: call all but the first with the lock. */

/* The lane in which @message belongs, or NULL if its zone is not configured. @err is optional. */
struct lane *playlist_lane(const struct content *content, const struct message *message,
			   struct error *err);
/* Puts @entry in that lane, unless it is there, and works out its state. */
void playlist_place(struct content *content, struct entry *entry, struct instant now);
/* Takes it out of every list. */
void playlist_withdraw(struct content *content, struct entry *entry);
/* Empties the lanes of all but default content, and drops every take. */
void playlist_clear(struct content *content);
/* Places all entries, in order of position. */
void playlist_arrange(struct content *content, struct instant now);
/* Removes @entry from the sign at once, and leaves the store to the keeper. */
void playlist_retire(struct content *content, struct entry *entry, enum event_kind why,
		     struct instant now);
/* Works out every state, and the light. */
void playlist_review(struct content *content, struct instant now);
/* Gives entries that failed another chance: all, or only templates. */
void playlist_retry(struct content *content, bool only_templates);
/* Notices a step of the wall clock. */
void playlist_watch_clock(struct content *content, struct instant now);
/* Takes over @take, which may be NULL, and frees the oldest takes that are not needed. */
void playlist_set_take(struct content *content, struct entry *entry, struct take *take);

/* takes.c: call these without the lock. */

/* Renders @message now. @like is NULL, or an entry whose decoded picture may serve. */
struct take *takes_render(struct content *content, struct message *message,
			  const struct entry *like, struct error *err);
/* Brings up to date what is on show or next, and needs no decoding. */
void takes_refresh_text(struct content *content);
void takes_refresh_pictures(struct content *content);
/* The typesetter's work. */
int64_t takes_typeset(void *context);

/* variables.c: call these with the lock. */

/* NULL if there is none, or it has expired. */
struct variable *variables_find(struct content *content, const char *name, struct instant now);

/* assets.c: call these without the lock. */

/* Gives the renderer the stored fonts of @library, in place of those of the library in use. */
void assets_install_fonts(struct content *content, const struct library *library);
/* Checks every file of @store as an upload would be. */
int assets_check_all(const struct library *library, struct store *store, struct error *err);

/* reports.c */

/* Call it with the lock. The caller frees the array, which is in order of id. */
struct entry **reports_select(struct content *content, struct selection selection, size_t *count,
			      struct error *err);
/* Call it with the write lock alone. */
json_t *reports_message(struct content *content, const struct entry *entry, struct error *err);

/* keeper.c */

int64_t keeper_work(void *context);
/* Writes all that is outstanding, history included. Call it with the write lock. */
int keeper_flush(struct content *content, struct error *err);
/* Commits a transaction with the unsaved history added, which so costs no write of its own. */
int keeper_commit_with_history(struct content *content, struct error *err);
