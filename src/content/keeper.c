// SPDX-License-Identifier: MIT
/* The writes that no request waits for: what has ended, batched variables, and corrected times. */
#include <stdio.h>

#include "content/internal.h"

/* What one round has to write. */
struct chores {
	struct instant now;
	struct entry_list gone;
	bool batch;	/* unsaved variables */
	bool lifetimes; /* everything with a ttl */
};

int keeper_commit_with_history(struct content *content, struct error *err)
{
	struct event event;
	int64_t last;

	content_lock(content);
	last = content->history.last;
	content_unlock(content);
	for (int64_t number = MAX(content->saved_event, last - HISTORY_EVENTS) + 1; number <= last;
	     number++) {
		char slot[24];
		bool kept;

		content_lock(content);
		kept = history_get(&content->history, number, &event);
		content_unlock(content);
		snprintf(slot, sizeof(slot), "%03d", (int)(number % HISTORY_EVENTS));
		if (kept)
			store_put(content->store, KIND_EVENT, slot, event_to_record(&event), NULL,
				  0);
	}
	if (content_commit(content, err) < 0)
		return -1;
	content->saved_event = last;
	return 0;
}

/* Returns whether there was any doubt. */
static bool settle(struct lifetime *lifetime, struct instant now)
{
	const bool doubted = lifetime->doubtful_wall_ns;

	lifetime_settle(lifetime, now);
	return doubted;
}

static void settle_lifetimes(struct content *content, struct instant now)
{
	const struct library *library = &content->library;

	for (size_t i = 0; i < library->messages.count; i++)
		content->stepped |=
			settle(&((struct entry *)library->messages.rows[i])->lifetime, now);
	for (size_t i = 0; i < library->variables.count; i++)
		content->stepped |=
			settle(&((struct variable *)library->variables.rows[i])->lifetime, now);
	playlist_review(content, now);
}

static void collect(struct content *content, struct chores *chores)
{
	content_lock(content);
	chores->now = content_now(content);
	playlist_watch_clock(content, chores->now);
	if (chores->now.ns >= content->settle_ns) {
		content->settle_ns = TIME_NEVER;
		if (calendar_is_set(chores->now.wall_ns))
			settle_lifetimes(content, chores->now);
	}
	chores->batch |= chores->now.ns >= content->batch_ns;
	chores->lifetimes = content->stepped;
	content->stepped = false;
	TAILQ_INIT(&chores->gone);
	TAILQ_CONCAT(&chores->gone, &content->gone, in_gone);
	content_unlock(content);
}

static bool has_ended(const struct variable *variable, const struct chores *chores)
{
	return chores->now.ns >= variable->lifetime.end_ns;
}

/* Returns how many changes it made. */
static int write_chores(struct content *content, const struct chores *chores)
{
	const struct library *library = &content->library;
	const struct entry *entry;
	int count = 0;

	for (size_t i = 0; chores->lifetimes && i < library->messages.count; i++) {
		entry = library->messages.rows[i];
		if (lifetime_is_limited(&entry->lifetime)) {
			store_put(content->store, KIND_MESSAGE, entry->id,
				  entry_save(entry, chores->now, content->boot), NULL, 0);
			count++;
		}
	}
	TAILQ_FOREACH(entry, &chores->gone, in_gone) {
		store_delete(content->store, KIND_MESSAGE, entry->id);
		count++;
	}
	for (size_t i = 0; i < library->variables.count; i++) {
		const struct variable *variable = library->variables.rows[i];

		if (has_ended(variable, chores)) {
			store_delete(content->store, KIND_VARIABLE, variable->name);
			count++;
		} else if ((chores->batch && variable->unsaved) ||
			   (chores->lifetimes && lifetime_is_limited(&variable->lifetime))) {
			store_put(content->store, KIND_VARIABLE, variable->name,
				  variable_save(variable, chores->now, content->boot), NULL, 0);
			count++;
		}
	}
	return count;
}

/* Makes memory agree with what has been written. */
static void finish(struct content *content, struct chores *chores)
{
	struct library *library = &content->library;
	struct entry *entry, *following;

	for (entry = TAILQ_FIRST(&chores->gone); entry; entry = following) {
		following = TAILQ_NEXT(entry, in_gone);
		content_lock(content);
		library->message_bytes -= entry->message->bytes;
		table_remove(&library->messages, entry);
		content->gone_count--;
		content_unlock(content);
		entry_destroy(entry);
	}
	content_lock(content);
	for (size_t i = library->variables.count; i-- > 0;) {
		struct variable *variable = library->variables.rows[i];

		variable->unsaved &= !chores->batch;
		if (has_ended(variable, chores)) {
			table_remove(&library->variables, variable);
			variable_destroy(variable);
			content->news |= FEED_BIT(FEED_VARIABLES);
		}
	}
	content_unlock(content);
	if (chores->batch)
		content->batch_ns = TIME_NEVER;
}

static int do_chores(struct content *content, bool everything, struct error *err)
{
	struct chores chores = { .batch = everything };
	int result = 0;

	collect(content, &chores);
	store_begin(content->store);
	if (write_chores(content, &chores) && !everything)
		result = content_commit(content, err);
	else if (everything)
		result = keeper_commit_with_history(content, err);
	else
		store_cancel(content->store);
	if (result == 0) {
		finish(content, &chores);
		return 0;
	}
	content_lock(content);
	TAILQ_CONCAT(&content->gone, &chores.gone, in_gone);
	content->stepped |= chores.lifetimes;
	content_unlock(content);
	return -1;
}

int keeper_flush(struct content *content, struct error *err)
{
	return do_chores(content, true, err);
}

static int64_t next_chore_ns(struct content *content)
{
	const struct table *variables = &content->library.variables;
	int64_t expiry_ns = TIME_NEVER, next_ns;

	for (size_t i = 0; i < variables->count; i++)
		expiry_ns =
			MIN(expiry_ns, ((struct variable *)variables->rows[i])->lifetime.end_ns);
	content_lock(content);
	if (expiry_ns != TIME_NEVER && !content->dated_variables)
		content->news |= WAKE_TYPESETTER;
	content->dated_variables = expiry_ns != TIME_NEVER;
	next_ns = MIN(expiry_ns, MIN(content->batch_ns, content->settle_ns));
	content_unlock(content);
	return next_ns;
}

int64_t keeper_work(void *context)
{
	struct content *content = context;
	struct error err;
	int64_t now_ns, next_ns;

	takes_refresh_pictures(content);

	pthread_mutex_lock(&content->write_lock);
	now_ns = content_now(content).ns;
	if (now_ns >= content->retry_ns && do_chores(content, false, &err) < 0)
		content->retry_ns = now_ns + BATCH_NS;
	next_ns = next_chore_ns(content);
	if (now_ns < content->retry_ns)
		next_ns = content->retry_ns;
	pthread_mutex_unlock(&content->write_lock);
	return next_ns;
}
