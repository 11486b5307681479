/* SPDX-License-Identifier: MIT */
/* A temporary folder that stands in for a machine's root. Tests get its path as their state. */
#pragma once

#include <ftw.h>
#include <limits.h>
#include <stdio.h>
#include <sys/stat.h>

#include "unit.h"

#define root_test(function) cmocka_unit_test_setup_teardown(function, root_create, root_destroy)

static inline int root_create(void **state)
{
	*state = strdup("/tmp/ledsign-root-XXXXXX");
	return *state && mkdtemp(*state) ? chmod(*state, 0755) : -1;
}

static inline int root_remove(const char *path, const struct stat *info, int type, struct FTW *walk)
{
	return remove(path);
}

static inline int root_destroy(void **state)
{
	const int result = nftw(*state, root_remove, 16, FTW_DEPTH | FTW_PHYS);

	free(*state);
	return result;
}

/* The result lasts until the next call. */
static inline char *root_path(const char *root, const char *name)
{
	static char path[PATH_MAX];

	snprintf(path, sizeof(path), "%s%s", root, name);
	return path;
}

static inline void root_put_bytes(const char *root, const char *name, const void *bytes,
				  size_t size)
{
	char *path = root_path(root, name);
	FILE *file;

	for (char *slash = path + strlen(root); (slash = strchr(slash + 1, '/'));) {
		*slash = '\0';
		mkdir(path, 0755);
		*slash = '/';
	}
	file = fopen(path, "w");
	assert_non_null(file);
	assert_int_equal(fwrite(bytes, 1, size, file), size);
	fclose(file);
}

static inline void root_put(const char *root, const char *name, const char *text)
{
	root_put_bytes(root, name, text, strlen(text));
}

static inline void root_put_chip(const char *root, const char *chip)
{
	char list[64];

	root_put_bytes(root, "/proc/device-tree/compatible", list,
		       snprintf(list, sizeof(list), "maker,board%c%s%c", 0, chip, 0));
}
