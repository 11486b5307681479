// SPDX-License-Identifier: MIT
#include "content/library.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "content/dimmer.h"
#include "content/template.h"

const char *const asset_kind_names[ASSET_KINDS] = { KIND_IMAGE, KIND_FONT };

struct loading {
	struct library *library;
	struct instant now;
	const char *boot;
	enum asset_kind kind;
};

int library_clean_name(const char *kind, const char *name, char clean[NAME_MAX_BYTES + 1],
		       struct error *err)
{
	const char *banned = strcmp(kind, KIND_VARIABLE) == 0 ? "/" TEMPLATE_SYNTAX : "/";
	char *composed = fields_compose(name, err);
	bool fits;

	if (!composed)
		return error_prefix(err, "name");
	/* What is too long, or has a control character, does not come through unchanged. */
	fits = strcmp(text_printable(clean, NAME_MAX_BYTES + 1, composed), composed) == 0;
	free(composed);
	if (fits && clean[strspn(clean, ". ")] && !strpbrk(clean, banned) && *clean != ' ' &&
	    clean[strlen(clean) - 1] != ' ')
		return 0;
	return error_set(
		err, EINVAL,
		"name: \"%.80s\" will not do; use up to %d bytes, with no space at either end and none of %s",
		name, NAME_MAX_BYTES, banned);
}

json_t *variable_save(const struct variable *variable, struct instant now, const char *boot)
{
	return json_pack("{so so*}", "value", json_deep_copy(variable->value), "lifetime",
			 lifetime_save(&variable->lifetime, now, boot));
}

void variable_destroy(void *row)
{
	struct variable *variable = row;

	json_decref(variable->value);
	free(variable);
}

void asset_destroy(void *row)
{
	struct asset *asset = row;

	json_decref(asset->record);
	free(asset);
}

static int check_room(const struct table *table, const char *name, struct error *err)
{
	if (table->count == table->capacity || table_find(table, name))
		return error_set(err, EBADMSG, "it is one too many");
	return 0;
}

static int load_message(void *context, const char *name, json_t *record, struct error *err)
{
	const struct loading *loading = context;
	struct library *library = loading->library;
	struct entry *entry;

	if (check_room(&library->messages, name, err) < 0)
		return -1;
	entry = entry_load(record, loading->now, loading->boot, err);
	if (!entry)
		return -1;
	if (!*name || strcmp(entry->id, name) != 0) {
		entry_destroy(entry);
		return error_set(err, EBADMSG, "its record has another id");
	}
	library->message_bytes += entry->message->bytes;
	library->last_position = MAX(library->last_position, entry->position);
	table_add(&library->messages, entry);
	return 0;
}

/* Adds a zeroed row of @size bytes, with its name. */
static void *add_row(struct table *table, const char *kind, const char *name, size_t size,
		     struct error *err)
{
	char clean[NAME_MAX_BYTES + 1], *row;

	if (library_clean_name(kind, name, clean, err) < 0 || check_room(table, clean, err) < 0)
		return NULL;
	row = calloc(1, size);
	if (!row) {
		error_no_memory(err);
		return NULL;
	}
	summary_append(row, sizeof(clean), clean);
	table_add(table, row);
	return row;
}

static int load_variable(void *context, const char *name, json_t *record, struct error *err)
{
	const struct loading *loading = context;
	json_t *value = json_object_get(record, "value");
	struct variable *variable;

	if (!json_is_string(value))
		return error_set(err, EBADMSG, "it has no value");
	variable =
		add_row(&loading->library->variables, KIND_VARIABLE, name, sizeof(*variable), err);
	if (!variable)
		return -1;
	variable->value = json_incref(value);
	variable->lifetime =
		lifetime_load(json_object_get(record, "lifetime"), loading->now, loading->boot);
	return 0;
}

static int load_asset(void *context, const char *name, json_t *record, struct error *err)
{
	const struct loading *loading = context;
	struct asset *asset = add_row(&loading->library->assets[loading->kind],
				      asset_kind_names[loading->kind], name, sizeof(*asset), err);

	if (!asset)
		return -1;
	asset->record = json_incref(record);
	loading->library->asset_bytes += asset_bytes(asset);
	return 0;
}

static int load_setting(void *context, const char *name, json_t *record, struct error *err)
{
	struct library *library = ((struct loading *)context)->library;

	if (strcmp(name, SETTING_DISPLAY) != 0 || library->dimmer)
		return 0;
	library->dimmer = dimmer_read(NULL, record, err);
	return library->dimmer ? 0 : -1;
}

int library_load(struct library *library, struct store *store, struct instant now, const char *boot,
		 struct error *err)
{
	struct loading loading = { library, now, boot, ASSET_IMAGE };

	*library = (struct library){ 0 };
	if (table_init(&library->messages, LIBRARY_MAX_MESSAGES, err) < 0 ||
	    table_init(&library->variables, LIBRARY_MAX_VARIABLES, err) < 0 ||
	    store_each(store, KIND_MESSAGE, load_message, &loading, err) < 0 ||
	    store_each(store, KIND_VARIABLE, load_variable, &loading, err) < 0 ||
	    store_each(store, KIND_SETTING, load_setting, &loading, err) < 0)
		return -1;
	for (; loading.kind < ASSET_KINDS; loading.kind++)
		if (table_init(&library->assets[loading.kind], LIBRARY_MAX_ASSETS, err) < 0 ||
		    store_each(store, asset_kind_names[loading.kind], load_asset, &loading, err) <
			    0)
			return -1;
	return 0;
}

void library_finish(struct library *library)
{
	table_finish(&library->messages, entry_destroy);
	table_finish(&library->variables, variable_destroy);
	for (int kind = 0; kind < ASSET_KINDS; kind++)
		table_finish(&library->assets[kind], asset_destroy);
	json_decref(library->dimmer);
	*library = (struct library){ 0 };
}
