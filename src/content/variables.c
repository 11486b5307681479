// SPDX-License-Identifier: MIT
#include <stdlib.h>
#include <string.h>

#include "content/internal.h"

enum {
	/* So many quick changes in a row are each saved at once; then batches begin. */
	UNBATCHED_CHANGES = 3
};

static bool is_live(const struct variable *variable, struct instant now)
{
	return variable && now.ns < lifetime_hides_ns(&variable->lifetime, now);
}

struct variable *variables_find(struct content *content, const char *name, struct instant now)
{
	struct variable *variable = table_find(&content->library.variables, name);

	return is_live(variable, now) ? variable : NULL;
}

static json_t *describe(const struct variable *variable, struct instant now)
{
	return json_pack("{ss so so*}", "name", variable->name, "value",
			 json_deep_copy(variable->value), "expires_in",
			 lifetime_left(&variable->lifetime, now));
}

/* Writes @draft to the store, or else leaves it for the next batch. */
static int save(struct content *content, const struct variable *old, struct variable *draft,
		struct instant now, struct error *err)
{
	bool failing;

	content_lock(content);
	failing = content->write_failure;
	content_unlock(content);

	if (old && now.ns - old->changed_ns < BATCH_NS)
		draft->quick_changes = MIN(old->quick_changes, UNBATCHED_CHANGES) + 1;
	/* While the store fails, a batch would hide that from the client. */
	if (draft->quick_changes > UNBATCHED_CHANGES && !failing) {
		draft->unsaved = true;
		content->batch_ns = MIN(content->batch_ns, now.ns + BATCH_NS);
		return 0;
	}
	store_begin(content->store);
	store_put(content->store, KIND_VARIABLE, draft->name,
		  variable_save(draft, now, content->boot), NULL, 0);
	return content_commit(content, err);
}

static bool is_same(const struct variable *old, const struct variable *draft)
{
	return old && json_equal(old->value, draft->value) &&
	       !lifetime_is_limited(&old->lifetime) && !lifetime_is_limited(&draft->lifetime);
}

/* Either of @old and @draft may be NULL. */
static void replace(struct content *content, struct variable *old, struct variable *draft)
{
	content_lock(content);
	if (old) {
		table_remove(&content->library.variables, old);
		variable_destroy(old);
	}
	if (draft)
		table_add(&content->library.variables, draft);
	playlist_retry(content, true);
	content->news |= FEED_BIT(FEED_VARIABLES) | WAKE_KEEPER;
	content_unlock(content);
}

/* So that the picture has the change when the reply comes. */
static void show_changes(struct content *content)
{
	takes_refresh_text(content);
	bell_ring(&content->typesetter.bell);
}

static json_t *put(struct content *content, struct variable *draft, double ttl, bool *created,
		   struct error *err)
{
	const struct instant now = content_now(content);
	struct table *variables = &content->library.variables;
	struct variable *old = table_find(variables, draft->name);
	json_t *reply;

	draft->lifetime = lifetime_start(ttl, now);
	draft->changed_ns = now.ns;
	*created = !is_live(old, now);
	reply = describe(draft, now);
	if (!reply) {
		error_no_memory(err);
	} else if (is_same(old, draft)) {
		variable_destroy(draft);
		return reply;
	} else if (!old && variables->count == variables->capacity) {
		error_format(err, EFBIG, "the sign has %zu variables, its limit; remove some",
			     variables->capacity);
	} else if (save(content, old, draft, now, err) == 0) {
		replace(content, old, draft);
		return reply;
	}
	json_decref(reply);
	variable_destroy(draft);
	return NULL;
}

json_t *content_put_variable(struct content *content, const char *name, const char *value,
			     double ttl, bool *created, struct error *err)
{
	static const struct field fields[] = { { "value", field_text, .max = VARIABLE_MAX_BYTES } };
	struct variable *draft = calloc(1, sizeof(*draft));
	json_t *given = json_pack("{ss}", "value", value), *read = NULL, *reply = NULL;

	if (!draft || !given)
		error_no_memory(err);
	else if (library_clean_name(KIND_VARIABLE, name, draft->name, err) == 0)
		read = fields_read(NAMES(fields), NULL, given, err);
	json_decref(given);
	if (!read) {
		free(draft);
		return NULL;
	}
	draft->value = json_incref(json_object_get(read, "value"));
	json_decref(read);

	pthread_mutex_lock(&content->write_lock);
	reply = put(content, draft, ttl, created, err);
	pthread_mutex_unlock(&content->write_lock);
	show_changes(content);
	return reply;
}

/* Call it with either lock. */
static struct variable *require(struct content *content, const char *name, struct error *err)
{
	char clean[NAME_MAX_BYTES + 1];
	struct variable *variable = library_clean_name(KIND_VARIABLE, name, clean, err) == 0 ?
					    variables_find(content, clean, content_now(content)) :
					    NULL;

	if (!variable)
		error_format(err, ENOENT, "there is no variable \"%.64s\"", name);
	return variable;
}

json_t *content_get_variable(struct content *content, const char *name, struct error *err)
{
	const struct variable *variable;
	json_t *value;

	content_lock(content);
	variable = require(content, name, err);
	value = variable ? json_deep_copy(variable->value) : NULL;
	content_unlock(content);
	return value;
}

json_t *content_list_variables(struct content *content)
{
	const struct table *variables = &content->library.variables;
	const struct instant now = content_now(content);
	json_t *list = json_array();

	content_lock(content);
	for (size_t i = 0; i < variables->count; i++)
		if (is_live(variables->rows[i], now))
			json_array_append_new(list, describe(variables->rows[i], now));
	content_unlock(content);
	return list;
}

int content_remove_variable(struct content *content, const char *name, struct error *err)
{
	struct variable *variable;
	int result = -1;

	pthread_mutex_lock(&content->write_lock);
	variable = require(content, name, err);
	if (variable) {
		store_begin(content->store);
		store_delete(content->store, KIND_VARIABLE, variable->name);
		result = content_commit(content, err);
	}
	if (result == 0)
		replace(content, variable, NULL);
	pthread_mutex_unlock(&content->write_lock);
	show_changes(content);
	return result;
}
