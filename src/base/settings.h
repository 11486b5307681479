/* SPDX-License-Identifier: MIT */
/*
 * Typed, checked reading of a libconfig file. Each part of the program reads its own keys.
 *
 * Reading never fails: a getter notes the mistake, with its file and line, and returns its
 * fallback, so a reader is a plain list of assignments. settings_check() then reports it, or a key
 * that nobody asked for. So ask for every key that is allowed, whether it is needed or not.
 *
 * Keys and choices match in any letter case. Every function takes NULL as an absent group, and a
 * NULL key for the node itself, such as an item of a list. All that is returned lives until
 * settings_destroy().
 */
#pragma once

#include <stdbool.h>

#include "base/error.h"
#include "base/names.h"

struct settings;

enum settings_type {
	SETTINGS_ABSENT,
	SETTINGS_BOOL,
	SETTINGS_NUMBER,
	SETTINGS_STRING,
	SETTINGS_GROUP,
	SETTINGS_LIST, /* ( ) or [ ] */
};

/* Returns the top-level group of @text. @origin is the file's name in messages. */
struct settings *settings_parse(const char *text, const char *origin, struct error *err);
void settings_destroy(struct settings *root);

/* Call it after all reading. Gives "FILE:LINE: KEY: cause; hint" and EINVAL. */
int settings_check(struct settings *root, struct error *err);
/* Whether a mistake has been noted: checks across keys may then skip their work. */
bool settings_failed(const struct settings *node);

enum settings_type settings_type(struct settings *group, const char *key);

bool settings_bool(struct settings *group, const char *key, bool fallback);
int settings_int(struct settings *group, const char *key, int min, int max, int fallback);
double settings_number(struct settings *group, const char *key, double min, double max,
		       double fallback);
const char *settings_string(struct settings *group, const char *key, const char *fallback);
/* Returns an index into @choices. */
int settings_choice(struct settings *group, const char *key, struct names choices, int fallback);

/* Both return NULL when absent, and the same node each time. */
struct settings *settings_group(struct settings *group, const char *key);
struct settings *settings_list(struct settings *group, const char *key);

/* The items of a list, or the members of a group. settings_name() is NULL for an item. */
int settings_count(const struct settings *node);
struct settings *settings_item(struct settings *node, int index);
const char *settings_name(const struct settings *node);

/* Notes a mistake unless @key is present, which it returns. @hint says what to write. */
bool settings_require(struct settings *group, const char *key, const char *hint);
/* Notes a mistake at @key, or at the group if that is absent. Write "cause; hint". */
void settings_fail(struct settings *group, const char *key, const char *format, ...) PRINTF_LIKE(3);

/* Zeroed memory that lives as long as the settings, or NULL after noting a mistake. */
void *settings_alloc(struct settings *node, size_t size);

/* A view of @group in which the keys of @top, a group of the same file, hide its own. */
struct settings *settings_overlay(struct settings *group, struct settings *top);
/* Parses more text as a group that belongs to @node's file, or notes a mistake. */
struct settings *settings_attach(struct settings *node, const char *text, const char *origin);
