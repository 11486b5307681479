/* SPDX-License-Identifier: MIT */
/*
 * The SQLite file. It holds items: a kind, a name, a JSON record and perhaps a file's bytes. Any
 * thread may call, and may have to wait for the disk.
 *
 * Errors are ENOSPC for a full disk, EBADMSG for damage, and ENOTSUP for a newer schema.
 */
#pragma once

#include <jansson.h>

#include "base/error.h"

/* Step n takes a store from version n to n + 1. A released step never changes. */
struct schema {
	const char *const *steps;
	int version;
};

extern const struct schema store_schema;

struct store;

/* Makes the file if it is missing, checks it, and brings it up to @schema. NULL is in memory. */
struct store *store_open(const char *path, const struct schema *schema, struct error *err);
/* Opens what store_export() made, for reading. @bytes must outlive the store. */
struct store *store_open_bytes(const void *bytes, size_t size, const struct schema *schema,
			       struct error *err);
void store_close(struct store *store);

/* Renames a closed store and its journal to a name not yet used, which it writes to @aside. */
int store_move_aside(const char *path, char *aside, size_t size, struct error *err);

/*
 * A transaction, during which other threads wait. The first failure in it is kept, and
 * store_commit() reports it and changes nothing. Otherwise all is on the disk when that returns.
 */
void store_begin(struct store *store);
/* Takes over @record; NULL is taken for a lack of memory. @data may be NULL. */
void store_put(struct store *store, const char *kind, const char *name, json_t *record,
	       const void *data, size_t size);
void store_delete(struct store *store, const char *kind, const char *name);
/* Replaces all items but those of the kind @except by those of @from. */
void store_copy(struct store *store, struct store *from, const char *except);
int store_commit(struct store *store, struct error *err);
void store_cancel(struct store *store);

/* Calls @visit for each item of @kind, until it fails. It may not use the store. */
typedef int store_visitor(void *context, const char *name, json_t *record, struct error *err);
int store_each(struct store *store, const char *kind, store_visitor *visit, void *context,
	       struct error *err);
/* An item's bytes, which the caller frees. */
void *store_read(struct store *store, const char *kind, const char *name, size_t *size,
		 struct error *err);

/* A store file with all items but those of the kind @except. The caller frees it. */
void *store_export(struct store *store, const char *except, size_t *size, struct error *err);
