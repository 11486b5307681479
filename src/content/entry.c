// SPDX-License-Identifier: MIT
#include "content/entry.h"

#include <stdlib.h>

struct take *take_ref(struct take *take)
{
	atomic_fetch_add(&take->references, 1);
	return take;
}

void take_unref(struct take *take)
{
	if (!take || atomic_fetch_sub(&take->references, 1) > 1)
		return;
	clip_destroy(take->clip);
	message_unref(take->message);
	free(take);
}

struct entry *entry_create(struct message *message, struct error *err)
{
	struct entry *entry = calloc(1, sizeof(*entry));

	if (!entry) {
		message_unref(message);
		error_no_memory(err);
		return NULL;
	}
	summary_append(entry->id, sizeof(entry->id), message->id);
	entry->message = message;
	entry->lifetime.end_ns = TIME_NEVER;
	return entry;
}

void entry_destroy(void *row)
{
	struct entry *entry = row;

	if (!entry)
		return;
	take_unref(entry->take);
	message_unref(entry->message);
	json_decref(entry->problem);
	free(entry);
}

json_t *entry_save(const struct entry *entry, struct instant now, const char *boot)
{
	return json_pack("{so sI sI ss so*}", "fields", json_deep_copy(entry->message->fields),
			 "position", (json_int_t)entry->position, "created",
			 (json_int_t)entry->created, "by", entry->by, "lifetime",
			 lifetime_save(&entry->lifetime, now, boot));
}

struct entry *entry_load(json_t *record, struct instant now, const char *boot, struct error *err)
{
	struct message *message =
		message_create(NULL, json_object_get(record, "fields") ?: json_null(), err);
	struct entry *entry = message ? entry_create(message, err) : NULL;

	if (!entry)
		return NULL;
	entry->position = CLAMP(fields_integer(record, "position"), 0, INT64_MAX / 2);
	entry->created = CLAMP(fields_integer(record, "created"), 0, INT64_MAX / NS_PER_S);
	entry->lifetime = lifetime_load(json_object_get(record, "lifetime"), now, boot);
	summary_append(entry->by, sizeof(entry->by), fields_string(record, "by"));
	return entry;
}
