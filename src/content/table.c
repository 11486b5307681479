// SPDX-License-Identifier: MIT
#include "content/table.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

int table_init(struct table *table, size_t capacity, struct error *err)
{
	*table = (struct table){ .rows = calloc(capacity, sizeof(void *)), .capacity = capacity };
	return table->rows ? 0 : error_no_memory(err);
}

void table_finish(struct table *table, void (*destroy)(void *row))
{
	for (size_t i = 0; i < table->count; i++)
		destroy(table->rows[i]);
	free(table->rows);
}

/* The index of the first row that is not before @name. */
static size_t locate(const struct table *table, const char *name)
{
	size_t low = 0, high = table->count;

	while (low < high) {
		const size_t middle = (low + high) / 2;

		if (strcmp(table->rows[middle], name) < 0)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

void *table_find(const struct table *table, const char *name)
{
	const size_t at = locate(table, name);

	return at < table->count && strcmp(table->rows[at], name) == 0 ? table->rows[at] : NULL;
}

void table_add(struct table *table, void *row)
{
	const size_t at = locate(table, row);

	assert(table->count < table->capacity);
	memmove(&table->rows[at + 1], &table->rows[at], (table->count++ - at) * sizeof(void *));
	table->rows[at] = row;
}

void table_remove(struct table *table, const void *row)
{
	const size_t at = locate(table, row);

	assert(at < table->count && table->rows[at] == row);
	memmove(&table->rows[at], &table->rows[at + 1], (--table->count - at) * sizeof(void *));
}
