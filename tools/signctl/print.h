/* SPDX-License-Identifier: MIT */
/* Replies as people and scripts read them. Nothing that the sign says reaches a terminal raw. */
#pragma once

#include "command.h"

/* Whether standard output is a terminal, and NO_COLOR is not set. */
bool print_in_color(void);

/* The member at a dotted @path, such as "status.state", or NULL. */
json_t *json_at(json_t *json, const char *path);
double number_at(json_t *json, const char *path);

/* The value at @path as one line of safe text, or "-". It lasts to the end of the block. */
#define TEXT_AT(json, path) text_at(json, path, (char[TEXT_AT_SIZE]){ 0 })
enum {
	TEXT_AT_SIZE = 1024
};
const char *text_at(json_t *json, const char *path, char buffer[TEXT_AT_SIZE]);

/* Prints the whole of @text, with control characters other than line ends escaped. */
void print_text(const char *text);
/* @list has the columns' paths, each perhaps with a heading: "id status.state:STATE". */
void print_table(json_t *rows, const char *list);

/*
 * Ends a command, and takes over @reply, which is NULL after a failure. With --json it prints the
 * reply, and otherwise the member at @path, if any: as a table if there are @columns.
 */
int print_reply(const struct call *call, json_t *reply, const char *path, const char *columns);
