// SPDX-License-Identifier: MIT
/* Uploaded images and fonts. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "content/internal.h"
#include "render/picture.h"

static json_t *describe_font(const struct font_info *info)
{
	json_t *json = json_pack("{ss sb ss*}", "name", info->name, "uploaded", info->uploaded,
				 "format", info->format);
	json_t *sizes = info->size_count ? json_array() : NULL;

	for (int i = 0; i < info->size_count; i++)
		json_array_append_new(sizes, json_integer(info->sizes[i]));
	if (sizes)
		json_object_set_new(json, "sizes", sizes);
	if (info->uploaded)
		json_object_set_new(json, "bytes", json_integer(info->bytes));
	return json;
}

/* Decodes all of a file, and returns its record. */
static json_t *examine(enum asset_kind kind, const char *name, const void *bytes, size_t size,
		       struct error *err)
{
	struct picture_info picture;
	struct font_info font;
	json_t *record;

	if (kind == ASSET_FONT ? fonts_check_upload(name, bytes, size, &font, err) < 0 :
				 picture_check(bytes, size, &picture, err) < 0)
		return NULL;
	record = kind == ASSET_FONT ?
			 describe_font(&font) :
			 json_pack("{ss ss sI si si si}", "name", name, "format", picture.format,
				   "bytes", (json_int_t)size, "width", picture.width, "height",
				   picture.height, "frames", picture.frames);
	if (!record)
		error_no_memory(err);
	return record;
}

/* A font's name matches in any letter case. Call it with either lock. */
static struct asset *find(const struct library *library, enum asset_kind kind, const char *name)
{
	const struct table *table = &library->assets[kind];

	for (size_t i = 0; kind == ASSET_FONT && i < table->count; i++)
		if (strcasecmp(table->rows[i], name) == 0)
			return table->rows[i];
	return table_find(table, name);
}

static struct asset *require(const struct library *library, enum asset_kind kind, const char *name,
			     struct error *err)
{
	char clean[NAME_MAX_BYTES + 1];
	struct asset *asset = library_clean_name(asset_kind_names[kind], name, clean, err) == 0 ?
				      find(library, kind, clean) :
				      NULL;

	if (!asset)
		error_format(err, ENOENT, "there is no uploaded %s \"%.64s\"",
			     asset_kind_names[kind], name);
	return asset;
}

static int check_room(const struct library *library, enum asset_kind kind, const struct asset *old,
		      size_t size, struct error *err)
{
	if (!old && library->assets[kind].count == LIBRARY_MAX_ASSETS)
		return error_set(err, EFBIG, "the sign has %d %ss, its limit; remove some",
				 LIBRARY_MAX_ASSETS, asset_kind_names[kind]);
	if (library->asset_bytes - asset_bytes(old) + size > LIBRARY_MAX_ASSET_BYTES)
		return error_set(err, EFBIG,
				 "images and fonts would pass %d MiB in all; remove some",
				 LIBRARY_MAX_ASSET_BYTES >> 20);
	return 0;
}

/* Either of @old and @asset may be NULL. */
static void replace(struct content *content, enum asset_kind kind, struct asset *old,
		    struct asset *asset)
{
	struct library *library = &content->library;

	content_lock(content);
	library->asset_bytes += asset_bytes(asset) - asset_bytes(old);
	if (old) {
		table_remove(&library->assets[kind], old);
		asset_destroy(old);
	}
	if (asset) {
		asset->serial = ++content->serial;
		table_add(&library->assets[kind], asset);
	}
	if (kind == ASSET_FONT)
		content->fonts_serial = ++content->serial;
	playlist_retry(content, false);
	content->news |= FEED_BIT(kind == ASSET_FONT ? FEED_FONTS : FEED_IMAGES);
	content_unlock(content);
}

static void install_font(struct content *content, const char *name, const void *bytes, size_t size)
{
	struct error err;

	if (fonts_add(content->fonts, name, bytes, size, &err) < 0)
		log_warning("cannot use the stored font %s: %s", name, err.text);
}

static int put(struct content *content, enum asset_kind kind, struct asset *asset,
	       const void *bytes, size_t size, bool *created, struct error *err)
{
	struct asset *old = find(&content->library, kind, asset->name);

	if (check_room(&content->library, kind, old, size, err) < 0)
		return -1;
	store_begin(content->store);
	if (old)
		store_delete(content->store, asset_kind_names[kind], old->name);
	store_put(content->store, asset_kind_names[kind], asset->name, json_incref(asset->record),
		  bytes, size);
	if (content_commit(content, err) < 0)
		return -1;
	if (kind == ASSET_FONT)
		install_font(content, asset->name, bytes, size);
	*created = !old;
	replace(content, kind, old, asset);
	return 0;
}

json_t *content_put_asset(struct content *content, enum asset_kind kind, const char *name,
			  const void *bytes, size_t size, bool *created, struct error *err)
{
	struct asset *asset = calloc(1, sizeof(*asset));
	json_t *reply = NULL;
	int result = -1;

	if (!asset) {
		error_no_memory(err);
		return NULL;
	}
	if (library_clean_name(asset_kind_names[kind], name, asset->name, err) == 0)
		asset->record = examine(kind, asset->name, bytes, size, err);
	if (asset->record) {
		reply = json_deep_copy(asset->record);
		pthread_mutex_lock(&content->write_lock);
		result = put(content, kind, asset, bytes, size, created, err);
		pthread_mutex_unlock(&content->write_lock);
	}
	if (result < 0) {
		json_decref(reply);
		asset_destroy(asset);
		return NULL;
	}
	takes_refresh_pictures(content);
	takes_refresh_text(content);
	return reply;
}

void *content_get_asset(struct content *content, enum asset_kind kind, const char *name,
			size_t *size, const char **media_type, struct error *err)
{
	char stored[NAME_MAX_BYTES + 1] = "";
	const struct asset *asset;
	struct picture_info picture;
	struct font_info font;
	void *bytes;

	content_lock(content);
	asset = require(&content->library, kind, name, err);
	summary_append(stored, sizeof(stored), asset ? asset->name : NULL);
	content_unlock(content);
	bytes = asset ? store_read(content->store, asset_kind_names[kind], stored, size, err) :
			NULL;

	*media_type = "application/octet-stream";
	if (bytes && kind == ASSET_IMAGE && picture_identify(bytes, *size, &picture, err) == 0)
		*media_type = picture.media_type;
	if (bytes && kind == ASSET_FONT && fonts_find(content->fonts, stored, &font, err) == 0)
		*media_type = font.media_type ?: *media_type;
	return bytes;
}

json_t *content_list_assets(struct content *content, enum asset_kind kind, struct error *err)
{
	const struct table *images = &content->library.assets[ASSET_IMAGE];
	struct font_info *fonts = NULL;
	const int font_count = kind == ASSET_FONT ? fonts_list(content->fonts, &fonts, err) : 0;
	json_t *list = font_count < 0 ? NULL : json_array();

	if (!list && font_count >= 0)
		error_no_memory(err);
	for (int i = 0; i < font_count; i++)
		json_array_append_new(list, describe_font(&fonts[i]));
	free(fonts);

	content_lock(content);
	for (size_t i = 0; kind == ASSET_IMAGE && i < images->count; i++)
		json_array_append_new(list,
				      json_deep_copy(((struct asset *)images->rows[i])->record));
	content_unlock(content);
	return list;
}

static int check_unused(struct content *content, enum asset_kind kind, const char *name,
			struct error *err)
{
	const struct table *messages = &content->library.messages;
	int result = 0;

	content_lock(content);
	for (size_t i = 0; i < messages->count && result == 0; i++) {
		const struct entry *entry = messages->rows[i];
		const struct message *message = entry->message;

		if (entry->state != ENTRY_GONE &&
		    (kind == ASSET_FONT ? message_uses_font(message, name) :
					  message->image && strcmp(message->image, name) == 0))
			result = error_set(
				err, EBUSY,
				"message \"%s\" uses the %s \"%s\"; change or remove it first",
				entry->id, asset_kind_names[kind], name);
	}
	content_unlock(content);
	return result;
}

int content_remove_asset(struct content *content, enum asset_kind kind, const char *name,
			 struct error *err)
{
	struct asset *asset;
	int result = -1;

	pthread_mutex_lock(&content->write_lock);
	asset = require(&content->library, kind, name, err);
	if (asset && check_unused(content, kind, asset->name, err) == 0) {
		store_begin(content->store);
		store_delete(content->store, asset_kind_names[kind], asset->name);
		result = content_commit(content, err);
	}
	if (result == 0) {
		if (kind == ASSET_FONT)
			fonts_remove(content->fonts, asset->name);
		replace(content, kind, asset, NULL);
		bell_ring(&content->typesetter.bell);
	}
	pthread_mutex_unlock(&content->write_lock);
	return result;
}

void assets_install_fonts(struct content *content, const struct library *library)
{
	const struct table *old = &content->library.assets[ASSET_FONT];
	const struct table *fonts = &library->assets[ASSET_FONT];

	for (size_t i = 0; i < fonts->count; i++) {
		const char *name = fonts->rows[i];
		struct error err;
		size_t size;
		void *bytes = store_read(content->store, KIND_FONT, name, &size, &err);

		if (bytes)
			install_font(content, name, bytes, size);
		else
			log_warning("cannot read the stored font %s: %s", name, err.text);
		free(bytes);
	}
	for (size_t i = 0; i < old->count; i++)
		if (!find(library, ASSET_FONT, old->rows[i]))
			fonts_remove(content->fonts, old->rows[i]);
}

int assets_check_all(const struct library *library, struct store *store, struct error *err)
{
	for (int kind = 0; kind < ASSET_KINDS; kind++) {
		for (size_t i = 0; i < library->assets[kind].count; i++) {
			const struct asset *asset = library->assets[kind].rows[i];
			size_t size;
			void *bytes =
				store_read(store, asset_kind_names[kind], asset->name, &size, err);
			json_t *record =
				bytes ? examine(kind, asset->name, bytes, size, err) : NULL;

			free(bytes);
			json_decref(record);
			if (!record)
				return error_prefix(err, "%s \"%s\"", asset_kind_names[kind],
						    asset->name);
		}
	}
	return 0;
}
