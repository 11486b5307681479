/* SPDX-License-Identifier: MIT */
/* Structs that begin with their name, in order of it. The room is fixed, so adding never fails. */
#pragma once

#include "base/error.h"

struct table {
	void **rows;
	size_t count, capacity;
};

int table_init(struct table *table, size_t capacity, struct error *err);
/* Passes each row to @destroy. Accepts a zeroed table. */
void table_finish(struct table *table, void (*destroy)(void *row));

void *table_find(const struct table *table, const char *name);
/* There must be room, and no row of that name. */
void table_add(struct table *table, void *row);
void table_remove(struct table *table, const void *row);
