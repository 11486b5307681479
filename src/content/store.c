// SPDX-License-Identifier: MIT
#include "content/store.h"

#include <fcntl.h>
#include <limits.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <sqlite3.h>

enum {
	APPLICATION_ID = 0x4c454453, /* "LEDS" */
	BUSY_TIMEOUT_MS = 5000,
	JOURNAL_RESERVE = 256 << 10,
};

static const char *const steps[] = {
	"CREATE TABLE items (kind TEXT NOT NULL, name TEXT NOT NULL, record TEXT NOT NULL,"
	" data BLOB, PRIMARY KEY (kind, name))",
};

const struct schema store_schema = { steps, ARRAY_SIZE(steps) };

/*
 * A journal that is kept, and not a write-ahead log: all content is then in the one file, and the
 * journal's room is still there to delete things by when the disk is full.
 */
static const char tuning[] = "PRAGMA journal_mode = PERSIST; PRAGMA journal_size_limit = 1048576;"
			     "PRAGMA synchronous = FULL; PRAGMA secure_delete = FAST;"
			     "PRAGMA temp_store = MEMORY";

struct store {
	sqlite3 *db;
	pthread_mutex_t lock;
	bool failed; /* in this transaction */
	struct error failure;
};

/* SQLite does not keep the cause of a failed commit with the connection, only with the file. */
static int system_error(struct store *store)
{
	int cause = 0;

	sqlite3_file_control(store->db, "main", SQLITE_FCNTL_LAST_ERRNO, &cause);
	return cause ?: sqlite3_system_errno(store->db);
}

static int fail(struct store *store, struct error *err)
{
	const int cause = store->db ? system_error(store) : 0, code = sqlite3_errcode(store->db);
	const bool from_system = cause && (code == SQLITE_IOERR || code == SQLITE_CANTOPEN);

	if (code == SQLITE_FULL ||
	    (from_system && (cause == ENOSPC || cause == EDQUOT || cause == EFBIG)))
		return error_set(err, ENOSPC, "the disk is full; delete images, or free some room");
	if (code == SQLITE_NOMEM)
		return error_no_memory(err);
	/* Our statements are right, so a plain error means that the tables are not. */
	if (code == SQLITE_CORRUPT || code == SQLITE_NOTADB || code == SQLITE_ERROR ||
	    code == SQLITE_CONSTRAINT)
		return error_set(err, EBADMSG, "%s", sqlite3_errmsg(store->db));
	return error_set(err, EIO, "%s", from_system ? strerror(cause) : sqlite3_errmsg(store->db));
}

static int run(struct store *store, const char *sql, struct error *err)
{
	return sqlite3_exec(store->db, sql, NULL, NULL, NULL) == SQLITE_OK ? 0 : fail(store, err);
}

/* @kind and @name, where given, are the first two parameters. */
static sqlite3_stmt *prepare(struct store *store, const char *sql, const char *kind,
			     const char *name, struct error *err)
{
	sqlite3_stmt *statement;

	if (sqlite3_prepare_v2(store->db, sql, -1, &statement, NULL) != SQLITE_OK) {
		fail(store, err);
		return NULL;
	}
	if (kind)
		sqlite3_bind_text(statement, 1, kind, -1, SQLITE_STATIC);
	if (name)
		sqlite3_bind_text(statement, 2, name, -1, SQLITE_STATIC);
	return statement;
}

/* Returns 1 for a row and 0 at the end. Passes on the failure of prepare(). */
static int step(struct store *store, sqlite3_stmt *statement, struct error *err)
{
	const int result = statement ? sqlite3_step(statement) : SQLITE_MISUSE;

	if (result == SQLITE_ROW || result == SQLITE_DONE)
		return result == SQLITE_ROW;
	return statement ? fail(store, err) : -1;
}

static const char *column_text(sqlite3_stmt *statement, int column)
{
	return (const char *)sqlite3_column_text(statement, column) ?: "";
}

static int ask_number(struct store *store, const char *sql, int *number, struct error *err)
{
	sqlite3_stmt *statement = prepare(store, sql, NULL, NULL, err);
	const int result = step(store, statement, err);

	*number = result > 0 ? sqlite3_column_int(statement, 0) : 0;
	sqlite3_finalize(statement);
	return result;
}

/* Only reads, so that what is refused stays as it was. Returns the version, or 0 if it is empty. */
static int inspect(struct store *store, const struct schema *schema, struct error *err)
{
	int application, version, tables, sound;

	if (ask_number(store, "PRAGMA application_id", &application, err) < 0 ||
	    ask_number(store, "PRAGMA user_version", &version, err) < 0)
		return -1;
	if (application == APPLICATION_ID && version > schema->version)
		return error_set(
			err, ENOTSUP,
			"it is from a newer ledsign (schema version %d; this one reads up to %d)",
			version, schema->version);
	if (ask_number(store, "SELECT count(*) FROM sqlite_master", &tables, err) < 0)
		return -1;
	if ((tables || version) && (application != APPLICATION_ID || version < 1))
		return error_set(err, EBADMSG, "it is another program's database");
	if (ask_number(store, "SELECT integrity_check = 'ok' FROM pragma_integrity_check", &sound,
		       err) < 0)
		return -1;
	return sound ? version : error_set(err, EBADMSG, "it fails SQLite's integrity check");
}

static int migrate(struct store *store, int version, const struct schema *schema, struct error *err)
{
	char stamp[80];

	if (version == schema->version)
		return 0;
	snprintf(stamp, sizeof(stamp), "PRAGMA application_id = %d; PRAGMA user_version = %d",
		 APPLICATION_ID, schema->version);
	store_begin(store);
	for (; version < schema->version && !store->failed; version++)
		store->failed = run(store, schema->steps[version], &store->failure) < 0;
	store->failed = store->failed || run(store, stamp, &store->failure) < 0;
	if (store_commit(store, err) == 0)
		return 0;
	/* A step that fails is no reason to take the store for damaged. */
	err->code = err->code == EBADMSG ? EIO : err->code;
	return error_prefix(err, "cannot bring it to schema version %d", schema->version);
}

static struct store *connect_to(const char *path, struct error *err)
{
	struct store *store = calloc(1, sizeof(*store));

	if (!store) {
		error_no_memory(err);
		return NULL;
	}
	pthread_mutex_init(&store->lock, NULL);
	if (sqlite3_open_v2(path ?: ":memory:", &store->db,
			    SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE, NULL) != SQLITE_OK) {
		fail(store, err);
		store_close(store);
		return NULL;
	}
	/* A backup comes from outside, and could define what runs for ever. */
	sqlite3_db_config(store->db, SQLITE_DBCONFIG_ENABLE_VIEW, 0, NULL);
	sqlite3_db_config(store->db, SQLITE_DBCONFIG_ENABLE_TRIGGER, 0, NULL);
	sqlite3_db_config(store->db, SQLITE_DBCONFIG_TRUSTED_SCHEMA, 0, NULL);
	/* A later release may use a write-ahead log, which closing would otherwise fold in. */
	sqlite3_db_config(store->db, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
	sqlite3_busy_timeout(store->db, BUSY_TIMEOUT_MS);
	sqlite3_exec(store->db, "PRAGMA cache_size = -512", NULL, NULL, NULL);
	return store;
}

/* A journal that begins with zeros is idle. If there is no room for this, the sign still runs. */
static void reserve_journal(const char *path)
{
	char journal[PATH_MAX];
	int file;

	snprintf(journal, sizeof(journal), "%s-journal", path);
	file = open(journal, O_WRONLY | O_CREAT | O_CLOEXEC, 0644);
	if (file < 0)
		return;
	posix_fallocate(file, 0, JOURNAL_RESERVE);
	close(file);
}

struct store *store_open(const char *path, const struct schema *schema, struct error *err)
{
	struct store *store = connect_to(path, err);
	const int version = store ? inspect(store, schema, err) : -1;

	if (version < 0 || run(store, tuning, err) < 0 ||
	    migrate(store, version, schema, err) < 0) {
		store_close(store);
		return NULL;
	}
	if (path)
		reserve_journal(path);
	return store;
}

/* Only a migration needs a copy that it can write to. */
static int load_bytes(struct store *store, const void *bytes, size_t size, bool writable,
		      struct error *err)
{
	const int flags = writable ?
				  SQLITE_DESERIALIZE_RESIZEABLE | SQLITE_DESERIALIZE_FREEONCLOSE :
				  SQLITE_DESERIALIZE_READONLY;
	void *data = writable ? sqlite3_malloc64(size) : (void *)bytes;

	if (!data)
		return error_no_memory(err);
	if (writable)
		memcpy(data, bytes, size);
	if (sqlite3_deserialize(store->db, "main", data, size, size, flags) != SQLITE_OK)
		return fail(store, err);
	return 0;
}

struct store *store_open_bytes(const void *bytes, size_t size, const struct schema *schema,
			       struct error *err)
{
	struct store *store = connect_to(NULL, err);
	int version = -1;

	if (store && load_bytes(store, bytes, size, false, err) == 0)
		version = inspect(store, schema, err);
	/* SQLite would read the missing end of a page as zeros. */
	if (version == 0 || (version > 0 && size % 512))
		version = error_set(err, EBADMSG, "it is empty or cut short");
	if (version == schema->version ||
	    (version > 0 && load_bytes(store, bytes, size, true, err) == 0 &&
	     migrate(store, version, schema, err) == 0))
		return store;
	store_close(store);
	return NULL;
}

void store_close(struct store *store)
{
	if (!store)
		return;
	sqlite3_close(store->db);
	pthread_mutex_destroy(&store->lock);
	free(store);
}

int store_move_aside(const char *path, char *aside, size_t size, struct error *err)
{
	char from[PATH_MAX], to[PATH_MAX];
	int number = 0;

	do
		snprintf(aside, size, "%s.damaged-%d", path, ++number);
	while (access(aside, F_OK) == 0);
	if (rename(path, aside) < 0)
		return error_errno(err, "cannot move the damaged %s aside", path);
	snprintf(from, sizeof(from), "%s-journal", path);
	snprintf(to, sizeof(to), "%s-journal", aside);
	rename(from, to);
	return 0;
}

void store_begin(struct store *store)
{
	pthread_mutex_lock(&store->lock);
	store->failed = run(store, "BEGIN", &store->failure) < 0;
}

static void change(struct store *store, const char *sql, const char *kind, const char *name,
		   const char *record, const void *data, size_t size)
{
	sqlite3_stmt *statement;

	if (store->failed)
		return;
	statement = prepare(store, sql, kind, name, &store->failure);
	if (statement && record) {
		sqlite3_bind_text(statement, 3, record, -1, SQLITE_STATIC);
		sqlite3_bind_blob64(statement, 4, data, size, SQLITE_STATIC);
	}
	store->failed = step(store, statement, &store->failure) < 0;
	sqlite3_finalize(statement);
}

static const char put_sql[] = "INSERT INTO items (kind, name, record, data) VALUES (?, ?, ?, ?)"
			      " ON CONFLICT (kind, name) DO UPDATE"
			      " SET record = excluded.record, data = excluded.data";

void store_put(struct store *store, const char *kind, const char *name, json_t *record,
	       const void *data, size_t size)
{
	char *text = json_dumps(record, JSON_COMPACT | JSON_REAL_PRECISION(15));

	if (!text && !store->failed)
		store->failed = error_no_memory(&store->failure);
	change(store, put_sql, kind, name, text, data, size);
	free(text);
	json_decref(record);
}

void store_delete(struct store *store, const char *kind, const char *name)
{
	change(store, "DELETE FROM items WHERE kind = ? AND name = ?", kind, name, NULL, NULL, 0);
}

void store_copy(struct store *store, struct store *from, const char *except)
{
	struct error err;
	sqlite3_stmt *items;
	int result;

	change(store, "DELETE FROM items WHERE kind != ?", except, NULL, NULL, NULL, 0);
	pthread_mutex_lock(&from->lock);
	items = prepare(from, "SELECT kind, name, record, data FROM items WHERE kind != ?", except,
			NULL, &err);
	while ((result = step(from, items, &err)) > 0 && !store->failed) {
		const void *data = sqlite3_column_blob(items, 3);

		change(store, put_sql, column_text(items, 0), column_text(items, 1),
		       column_text(items, 2), data, sqlite3_column_bytes(items, 3));
	}
	sqlite3_finalize(items);
	pthread_mutex_unlock(&from->lock);
	if (result < 0 && !store->failed) {
		store->failed = true;
		store->failure = err;
	}
}

int store_commit(struct store *store, struct error *err)
{
	const bool failed = store->failed || run(store, "COMMIT", &store->failure) < 0;

	if (failed)
		*err = store->failure;
	store_cancel(store);
	return failed ? -1 : 0;
}

void store_cancel(struct store *store)
{
	if (!sqlite3_get_autocommit(store->db))
		sqlite3_exec(store->db, "ROLLBACK", NULL, NULL, NULL);
	pthread_mutex_unlock(&store->lock);
}

static int visit_row(sqlite3_stmt *row, store_visitor *visit, void *context, struct error *err)
{
	json_t *record = json_loads(column_text(row, 1), 0, NULL);
	const int result = json_is_object(record) ?
				   visit(context, column_text(row, 0), record, err) :
				   error_set(err, EBADMSG, "its record is no JSON object");

	json_decref(record);
	return result;
}

int store_each(struct store *store, const char *kind, store_visitor *visit, void *context,
	       struct error *err)
{
	sqlite3_stmt *items;
	int result;

	pthread_mutex_lock(&store->lock);
	items = prepare(store, "SELECT name, record FROM items WHERE kind = ? ORDER BY name", kind,
			NULL, err);
	while ((result = step(store, items, err)) > 0) {
		if (visit_row(items, visit, context, err) < 0) {
			err->code = err->code == ENOMEM ? ENOMEM : EBADMSG;
			result = error_prefix(err, "%s \"%.64s\"", kind, column_text(items, 0));
			break;
		}
	}
	sqlite3_finalize(items);
	pthread_mutex_unlock(&store->lock);
	return result;
}

static void *copy_bytes(const void *bytes, size_t size, struct error *err)
{
	void *copy = bytes ? malloc(size) : NULL;

	if (!copy) {
		error_no_memory(err);
		return NULL;
	}
	return memcpy(copy, bytes, size);
}

void *store_read(struct store *store, const char *kind, const char *name, size_t *size,
		 struct error *err)
{
	sqlite3_stmt *item;
	void *bytes = NULL;
	int found;

	pthread_mutex_lock(&store->lock);
	item = prepare(store, "SELECT data FROM items WHERE kind = ? AND name = ? AND length(data)",
		       kind, name, err);
	found = step(store, item, err);
	if (found == 0)
		error_format(err, ENOENT, "there is no %s \"%s\"", kind, name);
	if (found > 0) {
		const void *data = sqlite3_column_blob(item, 0);

		*size = sqlite3_column_bytes(item, 0);
		bytes = copy_bytes(data, *size, err);
	}
	sqlite3_finalize(item);
	pthread_mutex_unlock(&store->lock);
	return bytes;
}

/* A fresh store, so that the file has no free pages with deleted content in them. */
void *store_export(struct store *store, const char *except, size_t *size, struct error *err)
{
	struct store *copy = store_open(NULL, &store_schema, err);
	sqlite3_int64 length = 0;
	void *file = NULL, *bytes;

	if (!copy)
		return NULL;
	store_begin(copy);
	store_copy(copy, store, except);
	if (store_commit(copy, err) < 0) {
		store_close(copy);
		return NULL;
	}
	file = sqlite3_serialize(copy->db, "main", &length, 0);
	store_close(copy);
	*size = length;
	bytes = copy_bytes(file, *size, err);
	sqlite3_free(file);
	return bytes;
}
