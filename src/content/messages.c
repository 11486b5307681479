// SPDX-License-Identifier: MIT
/* Posting, changing, ordering and removing messages. */
#include <stdlib.h>
#include <string.h>

#include "content/internal.h"

enum {
	MADE_UP_ID_LENGTH = 6
};

/* Call it with the write lock, which keeps the result alive. */
static struct entry *find_entry(struct content *content, const char *id)
{
	struct entry *entry;

	content_lock(content);
	entry = table_find(&content->library.messages, id);
	if (entry && entry->state == ENTRY_GONE)
		entry = NULL;
	content_unlock(content);
	return entry;
}

/* Random, so that an id kept from before a restart does not come to mean another message. */
static void make_up_id(struct content *content, char id[MADE_UP_ID_LENGTH + 1])
{
	static const char letters[] = "bcdfghjkmnpqrstvwxz";

	id[MADE_UP_ID_LENGTH] = '\0';
	do {
		for (int i = 0; i < MADE_UP_ID_LENGTH; i++)
			id[i] = letters[nrand48(content->id_seed) % (sizeof(letters) - 1)];
	} while (table_find(&content->library.messages, id));
}

static struct message *with_id(struct content *content, struct message *message, struct error *err)
{
	char id[MADE_UP_ID_LENGTH + 1];
	struct message *named;
	json_t *changes;

	if (!message || message->id)
		return message;
	make_up_id(content, id);
	changes = json_pack("{ss}", "id", id);
	named = message_create(message, changes ?: json_null(), err);
	json_decref(changes);
	message_unref(message);
	return named;
}

static int check_room(const struct library *library, const struct message *message,
		      struct error *err)
{
	const struct entry *old = table_find(&library->messages, message->id);

	if (!old && library->messages.count == LIBRARY_MAX_MESSAGES)
		return error_set(err, EFBIG, "the sign has %d messages, its limit; remove some",
				 LIBRARY_MAX_MESSAGES);
	if (library->message_bytes - (old ? old->message->bytes : 0) + message->bytes >
	    LIBRARY_MAX_MESSAGE_BYTES)
		return error_set(err, EFBIG, "the messages would pass %d MiB in all; remove some",
				 LIBRARY_MAX_MESSAGE_BYTES >> 20);
	return 0;
}

static void drop_entry(struct content *content, struct entry *entry)
{
	playlist_withdraw(content, entry);
	content->library.message_bytes -= entry->message->bytes;
	table_remove(&content->library.messages, entry);
	entry_destroy(entry);
}

/* A new version of a message, on its way to the store and then to the playlist. */
struct posting {
	struct entry *old;   /* NULL for a new message */
	struct entry *draft; /* what will be stored */
	struct take *take;   /* NULL if it could not be rendered, and need not be */
	json_t *changes;     /* of a patch; NULL if all of it is given */
};

static bool sets(const struct posting *posting, const char *field)
{
	return !posting->changes || fields_find(posting->changes, field);
}

/* Moves what is stored of @draft into @entry, which keeps its place and its turn. */
static void revise(struct content *content, struct entry *entry, struct entry *draft, bool recount)
{
	struct message *replaced = entry->message;

	content->library.message_bytes -= replaced->bytes;
	entry->logged &= json_equal(replaced->fields, draft->message->fields);
	entry->message = draft->message;
	draft->message = replaced;
	entry->lifetime = draft->lifetime;
	memcpy(entry->by, draft->by, sizeof(entry->by));
	json_decref(entry->problem);
	entry->problem = NULL;
	if (recount) {
		entry->turns = 0;
		/* What is left of a turn does not count as one. */
		if (entry->lane && entry->lane->current == entry)
			entry->lane->counted = true;
	}
}

static void apply(struct content *content, struct posting *posting, struct instant now)
{
	struct library *library = &content->library;
	struct entry *entry = posting->old ?: posting->draft;
	struct entry *gone = posting->old ? NULL : table_find(&library->messages, entry->id);

	content_lock(content);
	if (gone)
		drop_entry(content, gone);
	if (posting->old) {
		revise(content, entry, posting->draft, sets(posting, "repeat"));
	} else {
		table_add(&library->messages, entry);
		library->last_position = entry->position;
		posting->draft = NULL;
	}
	library->message_bytes += entry->message->bytes;
	history_add(&content->history, posting->old ? EVENT_CHANGED : EVENT_POSTED, entry->message,
		    entry->by, now.wall_ns);
	playlist_place(content, entry, now);
	if (!posting->old)
		lane_hurry(entry);
	if (entry->state != ENTRY_GONE) {
		playlist_set_take(content, entry, posting->take);
		posting->take = NULL;
	}
	content_unlock(content);
}

/* Refuses what cannot be shown, by rendering it. */
static int render(struct content *content, struct posting *posting, struct error *err)
{
	struct message *message = posting->draft->message;
	const bool only_switches =
		json_object_size(posting->changes) == 1 && sets(posting, "enabled");

	if (sets(posting, "schedule") && schedule_check(&message->schedule, err) < 0)
		return error_prefix(err, "schedule");
	posting->take = takes_render(content, message, posting->old, err);
	/* One that has lost its zone or its font can still be switched off. */
	return posting->take || only_switches ? 0 : -1;
}

static int commit(struct content *content, struct posting *posting, const char *by,
		  struct error *err)
{
	const struct instant now = content_now(content);
	struct entry *draft = posting->draft, *old = posting->old;

	draft->position = old ? old->position : content->library.last_position + 1;
	draft->created = old ? old->created : calendar_seconds(now.wall_ns);
	draft->lifetime = lifetime_start(draft->message->ttl, now);
	if (old && !sets(posting, "ttl"))
		draft->lifetime = old->lifetime;
	summary_append(draft->by, sizeof(draft->by), by);

	store_begin(content->store);
	store_put(content->store, KIND_MESSAGE, draft->id, entry_save(draft, now, content->boot),
		  NULL, 0);
	if (keeper_commit_with_history(content, err) < 0)
		return -1;
	apply(content, posting, now);
	return 0;
}

/* Takes over @message, which may be NULL after a failure. */
static json_t *post(struct content *content, struct message *message, json_t *changes,
		    const char *by, bool *created, struct error *err)
{
	struct entry *draft = message ? entry_create(message, err) : NULL;
	struct posting posting = { .changes = changes, .draft = draft };
	json_t *reply = NULL;

	if (!draft)
		return NULL;
	posting.old = find_entry(content, draft->id);
	*created = !posting.old;
	if (check_room(&content->library, message, err) == 0 &&
	    render(content, &posting, err) == 0 && commit(content, &posting, by, err) == 0)
		reply = reports_message(content, posting.old ?: draft, err);
	take_unref(posting.take);
	entry_destroy(posting.draft);
	return reply;
}

json_t *content_put_message(struct content *content, json_t *fields, const char *by, bool *created,
			    struct error *err)
{
	struct message *message = message_create(NULL, fields, err);
	json_t *reply;

	pthread_mutex_lock(&content->write_lock);
	reply = post(content, with_id(content, message, err), NULL, by, created, err);
	pthread_mutex_unlock(&content->write_lock);
	return reply;
}

static struct message *patched(struct content *content, const char *id, json_t *changes,
			       struct error *err)
{
	const struct entry *old = find_entry(content, id);
	struct message *message = old ? message_create(old->message, changes, err) : NULL;

	if (!old)
		error_format(err, ENOENT, "there is no message \"%.64s\"", id);
	if (!message || (message->id && strcmp(message->id, id) == 0))
		return message;
	message_unref(message);
	error_format(err, EINVAL, "id: cannot be changed");
	return NULL;
}

json_t *content_patch_message(struct content *content, const char *id, json_t *changes,
			      const char *by, struct error *err)
{
	json_t *reply;
	bool created;

	pthread_mutex_lock(&content->write_lock);
	reply = post(content, patched(content, id, changes, err), changes, by, &created, err);
	pthread_mutex_unlock(&content->write_lock);
	return reply;
}

static int remove_entries(struct content *content, struct entry **entries, size_t count,
			  const char *by, struct error *err)
{
	const int64_t wall_ns = content_now(content).wall_ns;

	/* Without the history, which could need room that a full disk does not have. */
	store_begin(content->store);
	for (size_t i = 0; i < count; i++)
		store_delete(content->store, KIND_MESSAGE, entries[i]->id);
	if (content_commit(content, err) < 0)
		return -1;

	/* From the end of the table, where no rows have to move. */
	content_lock(content);
	while (count--) {
		history_add(&content->history, EVENT_REMOVED, entries[count]->message, by, wall_ns);
		drop_entry(content, entries[count]);
	}
	content_unlock(content);
	takes_refresh_text(content);
	return 0;
}

int content_remove_messages(struct content *content, struct selection selection, const char *by,
			    struct error *err)
{
	struct entry **entries;
	size_t count;
	int result;

	pthread_mutex_lock(&content->write_lock);
	content_lock(content);
	entries = reports_select(content, selection, &count, err);
	content_unlock(content);
	result = entries ? remove_entries(content, entries, count, by, err) : -1;
	pthread_mutex_unlock(&content->write_lock);
	free(entries);
	return result;
}

static int compare_numbers(const void *a, const void *b)
{
	return (*(const int64_t *)a > *(const int64_t *)b) -
	       (*(const int64_t *)a < *(const int64_t *)b);
}

/* Fills @entries from @ids, and @positions with the places that they hold, rising. */
static int find_places(struct content *content, const json_t *ids, struct entry **entries,
		       int64_t *positions, size_t count, struct error *err)
{
	for (size_t i = 0; i < count; i++) {
		const char *id = json_string_value(json_array_get(ids, i));

		entries[i] = find_entry(content, id);
		if (!entries[i])
			return error_set(err, EINVAL, "order: there is no message \"%s\"", id);
		positions[i] = entries[i]->position;
	}
	qsort(positions, count, sizeof(*positions), compare_numbers);
	for (size_t i = 1; i < count; i++)
		if (positions[i] == positions[i - 1])
			return error_set(err, EINVAL, "order: names a message twice");
	return 0;
}

static int move_entries(struct content *content, struct entry **entries, const int64_t *positions,
			size_t count, struct error *err)
{
	const struct instant now = content_now(content);

	store_begin(content->store);
	for (size_t i = 0; i < count; i++) {
		json_t *record;

		if (entries[i]->position == positions[i])
			continue;
		record = entry_save(entries[i], now, content->boot);
		json_object_set_new(record, "position", json_integer(positions[i]));
		store_put(content->store, KIND_MESSAGE, entries[i]->id, record, NULL, 0);
	}
	if (content_commit(content, err) < 0)
		return -1;

	content_lock(content);
	for (size_t i = 0; i < count; i++)
		entries[i]->position = positions[i];
	playlist_arrange(content, now);
	content_unlock(content);
	return 0;
}

int content_order_messages(struct content *content, json_t *fields, struct error *err)
{
	static const struct field id = { "id", field_word, .max = MESSAGE_MAX_ID };
	static const struct field table[] = {
		{ "order", field_list, .max = LIBRARY_MAX_MESSAGES, .item = &id },
	};
	json_t *request = fields_read(NAMES(table), NULL, fields, err);
	const json_t *ids = json_object_get(request, "order");
	const size_t count = json_array_size(ids);
	struct entry **entries = calloc(count + 1, sizeof(struct entry *));
	int64_t *positions = calloc(count + 1, sizeof(*positions));
	int result = -1;

	pthread_mutex_lock(&content->write_lock);
	if (request && !ids)
		error_format(err, EINVAL, "order: is missing; give a list of ids");
	else if (!entries || !positions)
		error_no_memory(err);
	else if (request && find_places(content, ids, entries, positions, count, err) == 0)
		result = move_entries(content, entries, positions, count, err);
	pthread_mutex_unlock(&content->write_lock);
	free(positions);
	free(entries);
	json_decref(request);
	return result;
}
