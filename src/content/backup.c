// SPDX-License-Identifier: MIT
/* A backup is a store file. The history belongs to the sign, and neither leaves nor comes. */
#include "content/internal.h"

void *content_backup(struct content *content, size_t *size, struct error *err)
{
	struct error ignored;
	void *bytes;

	/* If the disk is full, a backup that lacks the last batch is better than none. */
	pthread_mutex_lock(&content->write_lock);
	keeper_flush(content, &ignored);
	bytes = store_export(content->store, KIND_EVENT, size, err);
	pthread_mutex_unlock(&content->write_lock);
	return bytes;
}

/* Swaps @library for the one in use. */
static int install(struct content *content, struct library *library, struct store *backup,
		   struct error *err)
{
	const struct library old = content->library;
	struct instant now;

	store_begin(content->store);
	store_copy(content->store, backup, KIND_EVENT);
	if (content_commit(content, err) < 0)
		return -1;
	assets_install_fonts(content, library);

	content_lock(content);
	now = content_now(content);
	playlist_clear(content);
	TAILQ_INIT(&content->gone);
	content->gone_count = 0;
	content->library = *library;
	*library = old;
	for (size_t i = 0; i < content->library.assets[ASSET_IMAGE].count; i++)
		((struct asset *)content->library.assets[ASSET_IMAGE].rows[i])->serial =
			++content->serial;
	content->fonts_serial = ++content->serial;
	content->settle_ns = now.ns + SETTLE_NS;
	json_decref(content->damage);
	content->damage = NULL;
	dimmer_init(&content->dimmer, content->stage.dimmer, content->library.dimmer);
	playlist_retry(content, false);
	playlist_arrange(content, now);
	content->news |= FEED_BIT(FEED_DISPLAY) | FEED_BIT(FEED_VARIABLES) | FEED_BIT(FEED_IMAGES) |
			 FEED_BIT(FEED_FONTS) | WAKE_KEEPER;
	content_unlock(content);
	return 0;
}

static json_t *count(const struct library *library)
{
	return json_pack("{si si si si}", "messages", (int)library->messages.count, "variables",
			 (int)library->variables.count, "images",
			 (int)library->assets[ASSET_IMAGE].count, "fonts",
			 (int)library->assets[ASSET_FONT].count);
}

json_t *content_restore(struct content *content, const void *bytes, size_t size, struct error *err)
{
	struct store *backup = store_open_bytes(bytes, size, &store_schema, err);
	struct library library = { 0 };
	json_t *counts = NULL;

	if (!backup ||
	    library_load(&library, backup, content_now(content), content->boot, err) < 0 ||
	    assets_check_all(&library, backup, err) < 0) {
		err->code = err->code == ENOMEM ? ENOMEM : EINVAL;
		error_prefix(err, "cannot restore that backup");
	} else if (!(counts = count(&library))) {
		error_no_memory(err);
	} else {
		pthread_mutex_lock(&content->write_lock);
		if (install(content, &library, backup, err) < 0) {
			json_decref(counts);
			counts = NULL;
		}
		pthread_mutex_unlock(&content->write_lock);
		takes_refresh_text(content);
	}
	library_finish(&library);
	store_close(backup);
	return counts;
}
