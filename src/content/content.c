// SPDX-License-Identifier: MIT
#include "content/content.h"

#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#include "base/text.h"
#include "content/internal.h"

#define STORE_FILE "content.db"

struct instant content_now(const struct content *content)
{
	return content->clock ? *content->clock : clock_instant();
}

void content_lock(struct content *content)
{
	pthread_mutex_lock(&content->lock);
}

void content_unlock(struct content *content)
{
	const unsigned int news = content->news;

	content->news = 0;
	pthread_mutex_unlock(&content->lock);
	if (news & WAKE_DISPLAY)
		bell_ring(content->bell);
	if (news & WAKE_TYPESETTER)
		bell_ring(&content->typesetter.bell);
	if (news & WAKE_KEEPER)
		bell_ring(&content->keeper.bell);
	for (int topic = 0; topic < FEED_TOPICS; topic++)
		if (news & FEED_BIT(topic))
			feed_publish(content->feed, topic);
}

int content_commit(struct content *content, struct error *err)
{
	const int result = store_commit(content->store, err);
	bool was_failing;

	if (result < 0)
		error_prefix(err, "cannot write to the store");
	content_lock(content);
	was_failing = content->write_failure;
	json_decref(content->write_failure);
	content->write_failure = result < 0 ? json_string(err->text) : NULL;
	content_unlock(content);
	if (result < 0 && !was_failing)
		log_error("%s", err->text);
	return result;
}

static void read_boot_id(char *id, size_t size)
{
	FILE *file = fopen("/proc/sys/kernel/random/boot_id", "re");

	if (!file || !fgets(id, size, file))
		*id = '\0';
	id[strcspn(id, "\n")] = '\0';
	if (file)
		fclose(file);
}

static int load_event(void *history, const char *name, json_t *record, struct error *err)
{
	history_load(history, record);
	return 0;
}

static int load_store(struct content *content, const char *path, struct library *library,
		      struct error *err)
{
	content->store = store_open(path, &store_schema, err);
	if (content->store &&
	    library_load(library, content->store, content_now(content), content->boot, err) == 0 &&
	    store_each(content->store, KIND_EVENT, load_event, &content->history, err) == 0)
		return 0;
	library_finish(library);
	store_close(content->store);
	content->store = NULL;
	return -1;
}

static int replace_damaged_store(struct content *content, const char *path, struct library *library,
				 struct error *err)
{
	const struct error cause = *err;
	char aside[PATH_MAX];
	struct error notice;

	if (store_move_aside(path, aside, sizeof(aside), err) < 0)
		return -1;
	error_format(
		&notice, EBADMSG,
		"the store was damaged (%.200s), and is now %s; the sign starts empty, so restore a backup",
		cause.text, aside);
	log_error("%s", notice.text);
	content->damage = json_string(notice.text);
	return load_store(content, path, library, err);
}

static int open_store(struct content *content, const char *folder, struct library *library,
		      struct error *err)
{
	char path[PATH_MAX];

	if (!folder)
		return load_store(content, NULL, library, err);
	snprintf(path, sizeof(path), "%s/" STORE_FILE, folder);
	content->folder = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	if (content->folder < 0)
		return error_errno(err, "cannot open %s", folder);
	if (flock(content->folder, LOCK_EX | LOCK_NB) < 0 && errno == EWOULDBLOCK)
		return error_set(err, EBUSY,
				 "another ledsignd uses %s; stop it, or give another --state-dir",
				 folder);
	if (load_store(content, path, library, err) == 0 ||
	    (err->code == EBADMSG && replace_damaged_store(content, path, library, err) == 0))
		return 0;
	return error_prefix(err, "cannot use %s", path);
}

static int start(struct content *content, const struct content_params *params, struct error *err)
{
	struct library library = { 0 };

	content->fonts = fonts_create(FONTS_SYSTEM_DIR, err);
	if (!content->fonts || open_store(content, params->state_dir, &library, err) < 0)
		return -1;
	assets_install_fonts(content, &library);
	content->library = library;
	content->saved_event = content->history.last;
	if (content_configure(content, params->config, err) < 0)
		return -1;
	if (params->clock)
		return 0;
	if (worker_start(&content->typesetter, "typesetter", takes_typeset, content, err) < 0)
		return -1;
	return worker_start(&content->keeper, "keeper", keeper_work, content, err);
}

struct content *content_open(const struct content_params *params, struct error *err)
{
	struct content *content = calloc(1, sizeof(*content));
	const char *zone_name = getenv("TZ");
	struct instant now;

	if (!content) {
		error_no_memory(err);
		return NULL;
	}
	pthread_mutex_init(&content->lock, NULL);
	pthread_mutex_init(&content->write_lock, NULL);
	TAILQ_INIT(&content->gone);
	TAILQ_INIT(&content->cache);
	content->bell = params->bell;
	content->feed = params->feed;
	content->clock = params->clock;
	content->folder = -1;
	content->system_timezone = zone_name ? strdup(zone_name) : NULL;
	if (params->boot)
		snprintf(content->boot, sizeof(content->boot), "%s", params->boot);
	else
		read_boot_id(content->boot, sizeof(content->boot));

	now = content_now(content);
	content->wall_offset_ns = now.wall_ns - now.ns;
	content->settle_ns = now.ns + SETTLE_NS;
	content->batch_ns = TIME_NEVER;
	for (size_t i = 0; i < ARRAY_SIZE(content->id_seed); i++)
		content->id_seed[i] = (now.wall_ns ^ 31 * now.ns) >> 16 * i;
	if (start(content, params, err) == 0)
		return content;
	content_close(content);
	return NULL;
}

void content_close(struct content *content)
{
	struct error err;

	if (!content)
		return;
	worker_stop(&content->typesetter);
	worker_stop(&content->keeper);
	if (content->stage.lanes) {
		keeper_flush(content, &err);
		playlist_clear(content);
	}
	stage_finish(&content->stage);
	library_finish(&content->library);
	store_close(content->store);
	fonts_destroy(content->fonts);
	if (content->folder >= 0)
		close(content->folder);
	calendar_use_zone(content->system_timezone);
	free(content->system_timezone);
	json_decref(content->damage);
	json_decref(content->write_failure);
	pthread_mutex_destroy(&content->write_lock);
	pthread_mutex_destroy(&content->lock);
	free(content);
}

int content_configure(struct content *content, const struct content_config *config,
		      struct error *err)
{
	struct stage stage, old = content->stage;
	char zone_name[PATH_MAX];

	if (stage_init(&stage, config, err) < 0) {
		stage_finish(&stage);
		return -1;
	}
	worker_pause(&content->typesetter);
	worker_pause(&content->keeper);
	calendar_use_zone(config->timezone ?: content->system_timezone);
	stage.timezone = json_string(calendar_zone_name(zone_name, sizeof(zone_name)));

	content_lock(content);
	playlist_clear(content);
	content->stage = stage;
	dimmer_init(&content->dimmer, stage.dimmer, content->library.dimmer);
	playlist_retry(content, false);
	playlist_arrange(content, content_now(content));
	content->news |= FEED_BIT(FEED_DISPLAY);
	content_unlock(content);
	stage_finish(&old);

	/* So that the first frame has its text. */
	takes_refresh_text(content);
	worker_resume(&content->keeper);
	worker_resume(&content->typesetter);
	return 0;
}

void content_set_identity(struct content *content, const char *name, const char *host, int port,
			  bool tls)
{
	struct identity identity = { .tls = tls };
	char address[sizeof(identity.address)];

	text_printable(identity.name, sizeof(identity.name), name);
	snprintf(identity.host, sizeof(identity.host), "%s", host);
	snprintf(identity.port, sizeof(identity.port), "%hu", (unsigned short)port);
	identity_find_address(host, address);
	identity_set_address(&identity, address);

	content_lock(content);
	content->identity = identity;
	content->news |= WAKE_TYPESETTER;
	content_unlock(content);
	takes_refresh_text(content);
}

int64_t content_work(struct content *content)
{
	const int64_t typesetter_ns = takes_typeset(content), keeper_ns = keeper_work(content);

	return MIN(typesetter_ns, keeper_ns);
}
