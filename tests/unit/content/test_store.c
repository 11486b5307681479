// SPDX-License-Identifier: MIT
#include <sys/stat.h>

#include <sqlite3.h>

#include "rig.h"

/* A whole file, as a string that the rig keeps. */
static json_t *read_file(struct rig *rig, const char *path)
{
	FILE *file = fopen(path, "rb");
	struct stat info;
	json_t *string;
	char *bytes;

	assert_true(file && fstat(fileno(file), &info) == 0);
	bytes = malloc(info.st_size + 1);
	assert_non_null(bytes);
	string = json_stringn_nocheck(bytes, fread(bytes, 1, info.st_size, file));
	fclose(file);
	free(bytes);
	return rig_keep(rig, string);
}

static void run_sql(const char *path, const char *sql)
{
	sqlite3 *db;

	assert_int_equal(sqlite3_open(path, &db), SQLITE_OK);
	assert_int_equal(sqlite3_exec(db, sql, NULL, NULL, NULL), SQLITE_OK);
	sqlite3_close(db);
}

/* SQLite counts the commits in the file's header. */
static int commits(struct rig *rig)
{
	const uint8_t *header = (const uint8_t *)json_string_value(read_file(rig, rig->path));

	return header[26] << 8 | header[27];
}

static void write_version_1(struct rig *rig)
{
	rig_close(rig);
	remove(rig->path);
	run_sql(rig->path, json_string_value(read_file(rig, TEST_DATA_DIR "/store/version-1.sql")));
}

static void assert_version_1_content(struct rig *rig)
{
	const json_t *display = rig_keep(rig, content_get_display(rig->content));
	const json_t *expected = json_object_get(
		rig_json(rig,
			 json_string_value(read_file(rig, TEST_DATA_DIR "/store/version-1.json"))),
		"messages");
	const json_t *messages = rig_list(rig, NULL);
	const char *key;
	json_t *message, *value;
	size_t i;

	assert_int_equal(json_array_size(messages), json_array_size(expected));
	json_array_foreach(expected, i, message) {
		json_object_foreach(message, key, value) {
			if (!json_equal(value, json_object_get(json_array_get(messages, i), key)))
				fail_msg("message %zu has lost its %s", i, key);
		}
	}
	assert_showing(rig, "21.5 °C");
	assert_int_equal(fields_integer(display, "brightness"), 80);
	assert_int_equal(json_array_size(json_object_get(display, "schedule")), 1);
	assert_true(json_is_true(json_object_get(json_object_get(rig_status(rig), "store"), "ok")));
	/* This needs the stored image and the stored font. */
	rig_patch(rig, "every-field", "{'speed': 1}");
}

static void a_version_1_store_opens_whole(void **state)
{
	struct rig *rig = *state;

	write_version_1(rig);
	rig_config(rig, UTC);
	assert_contains(rig_join(rig, rig_keep(rig, content_list_history(rig->content, 99)), "by"),
			"127.0.0.1");
	assert_version_1_content(rig);
}

static void a_version_1_backup_restores_whole(void **state)
{
	struct rig *rig = *state;
	const json_t *backup;

	write_version_1(rig);
	backup = read_file(rig, rig->path);
	remove(rig->path);
	rig_config(rig, UTC);
	rig_post(rig, "{'text': 'replaced'}");
	rig_done(rig, content_restore(rig->content, json_string_value(backup),
				      json_string_length(backup), &rig->err));
	assert_version_1_content(rig);
}

static int count_item(void *count, const char *name, json_t *record, struct error *err)
{
	++*(int *)count;
	return 0;
}

static int count_notes(struct rig *rig, struct store *store)
{
	int count = 0;

	assert_non_null(store);
	assert_ok(store_each(store, "note", count_item, &count, &rig->err), &rig->err);
	store_close(store);
	return count;
}

static void a_migration_runs_once_and_wholly_or_not_at_all(void **state)
{
	const char *steps[] = { store_schema.steps[0],
				"UPDATE items SET kind = 'note' WHERE kind = 'message'",
				"DELETE FROM no_such_table" };
	const struct schema second = { steps, 2 }, broken = { steps, 3 };
	struct rig *rig = *state;
	const json_t *before;

	write_version_1(rig);
	before = read_file(rig, rig->path);
	assert_null(store_open(rig->path, &broken, &rig->err));
	assert_int_not_equal(rig->err.code, EBADMSG);
	assert_true(json_equal(read_file(rig, rig->path), before));

	assert_int_equal(
		count_notes(rig, store_open_bytes(json_string_value(before),
						  json_string_length(before), &second, &rig->err)),
		4);
	assert_int_equal(count_notes(rig, store_open(rig->path, &second, &rig->err)), 4);
	steps[1] = "DELETE FROM items";
	assert_int_equal(count_notes(rig, store_open(rig->path, &second, &rig->err)), 4);
}

static void a_newer_store_is_refused_untouched(void **state)
{
	struct rig *rig = *state;
	const json_t *before;

	rig_close(rig);
	run_sql(rig->path, "PRAGMA user_version = 99; DROP TABLE items");
	before = read_file(rig, rig->path);
	assert_int_equal(rig_try_config(rig, UTC), -1);
	assert_contains(rig->err.text, "newer ledsign");
	assert_true(json_equal(read_file(rig, rig->path), before));
}

static void each_damaged_store_is_moved_aside_and_reported(void **state)
{
	static const char *const damage[] = {
		"UPDATE items SET record = '{' WHERE kind = 'message'",
		"UPDATE items SET record = '{\"fields\": {\"speed\": 0}}' WHERE kind = 'message'",
		"DROP TABLE items",
		"PRAGMA application_id = 1",
		"PRAGMA writable_schema = ON; UPDATE sqlite_master SET rootpage = 99",
	};
	struct rig *rig = *state;
	char aside[128];

	for (size_t i = 0; i < ARRAY_SIZE(damage); i++) {
		const json_t *before;

		rig_post(rig, "{'text': 'A'}");
		rig_close(rig);
		run_sql(rig->path, damage[i]);
		before = read_file(rig, rig->path);
		rig_config(rig, UTC);
		assert_ids(rig, "");
		snprintf(aside, sizeof(aside), "%s.damaged-%zu", rig->path, i + 1);
		assert_true(json_equal(read_file(rig, aside), before));
		assert_contains(fields_string(json_object_get(rig_status(rig), "store"), "problem"),
				aside);
	}
}

static void a_damaged_backup_is_refused_or_harmless(void **state)
{
	struct rig *rig = *state;
	uint32_t seed = 3;
	int refused = 0;
	uint8_t *backup;
	size_t size;

	write_version_1(rig);
	rig_config(rig, UTC);
	backup = content_backup(rig->content, &size, &rig->err);
	assert_non_null(backup);
	for (int round = 0; round < 300; round++) {
		const size_t at = random_below(&seed, size);
		const uint8_t flip = 1 + random_below(&seed, 255);
		const int before = commits(rig);

		backup[at] ^= flip;
		if (!rig_keep(rig, content_restore(rig->content, backup, round % 10 ? size : at,
						   &rig->err))) {
			assert_int_equal(rig->err.code, EINVAL);
			assert_int_equal(commits(rig), before);
			refused++;
		}
		backup[at] ^= flip;
		rig_settle(rig);
	}
	free(backup);
	assert_true(refused > 30);
}

static void rotation_writes_nothing(void **state)
{
	struct rig *rig = *state;
	int before;

	rig_post(rig, "{'text': '{{time:%T}}', 'template': true, 'duration': 1, 'ttl': '1d'}");
	rig_post(rig, "{'text': 'B', 'duration': 100, 'repeat': 1000}");
	before = commits(rig);
	rig_run(rig, SECONDS(1000));
	assert_int_equal(commits(rig), before);
}

static void fast_variables_are_saved_in_batches(void **state)
{
	struct rig *rig = *state;
	const int before = commits(rig);
	char value[16];

	for (int i = 1; i <= 600; i++) {
		snprintf(value, sizeof(value), "%d", i);
		rig_set(rig, "fast", value, 0);
		rig_set(rig, "faster", value, 60);
		rig_run(rig, SECONDS(0.1));
	}
	/* Four of each at once, then one batch in five seconds. */
	assert_int_equal(commits(rig) - before, 8 + 11);
	rig_set(rig, "slow", "1", 0);
	assert_int_equal(commits(rig) - before, 8 + 11 + 1);
	rig_close(rig);
	rig_config(rig, UTC);
	assert_string_equal(
		rig_join(rig, rig_keep(rig, content_list_variables(rig->content)), "value"),
		"600,600,1");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		rig_test(a_version_1_store_opens_whole),
		rig_test(a_version_1_backup_restores_whole),
		rig_test(a_migration_runs_once_and_wholly_or_not_at_all),
		rig_test(a_newer_store_is_refused_untouched),
		rig_test(each_damaged_store_is_moved_aside_and_reported),
		rig_test(a_damaged_backup_is_refused_or_harmless),
		rig_test(rotation_writes_nothing),
		rig_test(fast_variables_are_saved_in_batches),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
