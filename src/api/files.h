/* SPDX-License-Identifier: MIT */
/* The small files that the API reads and keeps. */
#pragma once

#include <jansson.h>

#include "base/error.h"

/* The caller frees the result. On failure the error's code is the system's. */
void *file_read(const char *path, size_t *size, struct error *err);
/* The same as text. It falls back on @known, unless NULL, once only root may read the file. */
char *file_reread_text(const char *path, const char *known, struct error *err);

/*
 * Replaces @name in @dir whole and durably, for the folder's owner alone to read. The error's
 * code is ENOSPC or EIO.
 */
int file_save(const char *dir, const char *name, const char *text, struct error *err);

/*
 * A record is a JSON file that holds one value and the version of its format. Loading takes over
 * @empty, and returns that if the file is missing, or if it is damaged and has been moved aside.
 * A newer version's file is an error.
 */
json_t *record_load(const char *dir, const char *name, json_t *empty, struct error *err);
int record_save(const char *dir, const char *name, json_t *value, struct error *err);
