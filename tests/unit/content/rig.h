/* SPDX-License-Identifier: MIT */
/* The content on a 64 x 16 canvas, with a clock that the test moves and no threads. */
#pragma once

#include <ftw.h>
#include <stdio.h>
#include <unistd.h>

#include "content/content.h"
#include "content/player.h"
#include "content/requests.h"
#include "unit.h"

#define SECONDS(seconds) ((int64_t)((seconds)*1000) * NS_PER_MS)
#define MONDAY_NOON (INT64_C(1803902400) * NS_PER_S) /* 2027-03-01 12:00 UTC */
#define UTC "timezone = \"UTC\";"

enum {
	RIG_WIDTH = 64,
	RIG_HEIGHT = 16,
};

struct rig {
	char folder[32], path[64];
	const char *boot;
	struct instant now;
	struct bell bell;
	struct feed *feed;
	struct content *content;

	struct rect covered;
	struct content_state state;
	int64_t work_ns;
	int frames; /* how often the display had to wake */
	struct image canvas;
	struct error err;
	json_t *kept; /* what the helpers return lives until the test ends */
};

static inline json_t *rig_keep(struct rig *rig, json_t *json)
{
	if (json)
		json_array_append_new(rig->kept, json);
	return json;
}

/* JSON with ' for ". */
static inline json_t *rig_json(struct rig *rig, const char *text)
{
	char *copy = strdup(text);
	json_t *json;

	assert_non_null(copy);
	for (char *quote = copy; (quote = strchr(quote, '\''));)
		*quote = '"';
	json = json_loads(copy, JSON_DECODE_ANY, NULL);
	free(copy);
	assert_non_null(json);
	return rig_keep(rig, json);
}

/* Does all that the threads would do at this instant, and draws. */
static inline void rig_settle(struct rig *rig)
{
	do {
		content_advance(rig->content, rig->now, rig->covered, &rig->state);
		rig->work_ns = content_work(rig->content);
	} while (bell_wait(&rig->bell, 0));
	image_fill(&rig->canvas, (struct rgb){ 0 });
	content_draw_playlists(rig->content, &rig->canvas);
	content_draw_alerts(rig->content, &rig->canvas);
}

/* Lets time pass, waking only when the content asks for it. */
static inline void rig_run(struct rig *rig, int64_t span_ns)
{
	const int64_t end_ns = rig->now.ns + span_ns;

	for (rig_settle(rig); rig->now.ns < end_ns; rig_settle(rig)) {
		const int64_t next_ns = MIN(MIN(rig->state.next_ns, rig->work_ns), end_ns);

		assert_true(next_ns > rig->now.ns);
		rig->frames += next_ns == rig->state.next_ns;
		rig->now.wall_ns += next_ns - rig->now.ns;
		rig->now.ns = next_ns;
	}
}

/* Opens the content, or if it is open gives it a new configuration. */
static inline int rig_try_config(struct rig *rig, const char *text)
{
	const struct surface surface = {
		RIG_WIDTH, RIG_HEIGHT, 1, { { { 0, 0, RIG_WIDTH, RIG_HEIGHT }, { 256, true } } }
	};
	struct settings *root = settings_parse(text, "test.conf", &rig->err);
	struct content_config config;
	const struct content_params params = { rig->folder, &config,   &rig->bell,
					       rig->feed,   &rig->now, rig->boot };
	int result;

	assert_non_null(root);
	content_config_read(root, &surface, &config);
	result = settings_check(root, &rig->err);
	if (result == 0 && rig->content)
		result = content_configure(rig->content, &config, &rig->err);
	else if (result == 0 && !(rig->content = content_open(&params, &rig->err)))
		result = -1;
	settings_destroy(root);
	if (result == 0)
		rig_settle(rig);
	return result;
}

static inline void rig_config(struct rig *rig, const char *text)
{
	assert_ok(rig_try_config(rig, text), &rig->err);
}

static inline void rig_close(struct rig *rig)
{
	content_close(rig->content);
	rig->content = NULL;
}

static inline int rig_setup(void **state)
{
	struct rig *rig = calloc(1, sizeof(*rig));

	assert_non_null(rig);
	*state = rig;
	/* In memory if it can be, since thousands of commits each wait for the disk. */
	snprintf(rig->folder, sizeof(rig->folder), "%s/ledsign-test-XXXXXX",
		 access("/dev/shm", W_OK) == 0 ? "/dev/shm" : "/tmp");
	assert_non_null(mkdtemp(rig->folder));
	snprintf(rig->path, sizeof(rig->path), "%s/content.db", rig->folder);
	rig->boot = "first";
	rig->now = (struct instant){ SECONDS(1000), MONDAY_NOON };
	rig->feed = feed_create(&rig->err);
	rig->kept = json_array();
	assert_ok(image_init(&rig->canvas, RIG_WIDTH, RIG_HEIGHT, &rig->err), &rig->err);
	rig_config(rig, UTC);
	return 0;
}

static inline int rig_remove_file(const char *path, const struct stat *info, int type,
				  struct FTW *at)
{
	return remove(path);
}

static inline int rig_teardown(void **state)
{
	struct rig *rig = *state;

	rig_close(rig);
	nftw(rig->folder, rig_remove_file, 4, FTW_DEPTH | FTW_PHYS);
	image_finish(&rig->canvas);
	feed_destroy(rig->feed);
	json_decref(rig->kept);
	free(rig);
	return 0;
}

#define rig_test(test) cmocka_unit_test_setup_teardown(test, rig_setup, rig_teardown)

/* Fails the test if the call that gave @json failed. */
static inline json_t *rig_done(struct rig *rig, json_t *json)
{
	if (!json)
		fail_msg("%s", rig->err.text);
	rig_settle(rig);
	return rig_keep(rig, json);
}

static inline json_t *rig_try_post(struct rig *rig, const char *fields)
{
	bool created;

	return content_put_message(rig->content, rig_json(rig, fields), "test", &created,
				   &rig->err);
}

static inline json_t *rig_post(struct rig *rig, const char *fields)
{
	return rig_done(rig, rig_try_post(rig, fields));
}

static inline json_t *rig_patch(struct rig *rig, const char *id, const char *changes)
{
	return rig_done(rig, content_patch_message(rig->content, id, rig_json(rig, changes), "test",
						   &rig->err));
}

static inline void rig_remove(struct rig *rig, const char *id)
{
	assert_ok(content_remove_messages(rig->content, (struct selection){ .id = id }, "test",
					  &rig->err),
		  &rig->err);
	rig_settle(rig);
}

static inline void rig_set(struct rig *rig, const char *name, const char *value, double ttl)
{
	bool created;

	rig_done(rig, content_put_variable(rig->content, name, value, ttl, &created, &rig->err));
}

static inline json_t *rig_status(struct rig *rig)
{
	json_t *status = rig_keep(rig, json_object());

	content_add_status(rig->content, status);
	return status;
}

/* The member @key of each object in @list, with commas between. */
static inline const char *rig_join(struct rig *rig, const json_t *list, const char *key)
{
	json_t *joined = rig_keep(rig, json_string(""));

	for (size_t i = 0; i < json_array_size(list); i++)
		joined = rig_keep(rig,
				  json_sprintf("%s%s%s", json_string_value(joined), i ? "," : "",
					       fields_string(json_array_get(list, i), key)));
	return json_string_value(joined);
}

static inline json_t *rig_list(struct rig *rig, const char *id)
{
	return rig_keep(rig, content_list_messages(rig->content, (struct selection){ .id = id },
						   &rig->err));
}

/* The message's state, or "gone". */
static inline const char *rig_state(struct rig *rig, const char *id)
{
	return fields_string(json_object_get(json_array_get(rig_list(rig, id), 0), "status"), "state") ?:
		       "gone";
}

static inline const char *rig_showing(struct rig *rig)
{
	return rig_join(rig, json_object_get(rig_status(rig), "showing"), "text");
}

#define assert_showing(rig, texts) assert_string_equal(rig_showing(rig), texts)
#define assert_ids(rig, ids) assert_string_equal(rig_join(rig, rig_list(rig, NULL), "id"), ids)
#define assert_state(rig, id, state) assert_string_equal(rig_state(rig, id), state)
