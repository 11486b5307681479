/* SPDX-License-Identifier: MIT */
/* What several commands do. Each takes its route from the command's row. */
#pragma once

#include "client.h"
#include "print.h"

/* Prints the collection at @path as a table with the columns in @detail. */
int run_list(const struct call *call, struct error *err);
/* Deletes @path, or each of the things that the words name. */
int run_delete(const struct call *call, struct error *err);
/* Writes @path to the file that the last word names. A word before it fills in @path. */
int run_download(const struct call *call, struct error *err);

/* Sends @json, which it takes over, and prints the reply only with --json. */
int send_quietly(const struct call *call, const char *method, const char *path, const char *name,
		 json_t *json, struct error *err);
/* Stores the file that the first word names, under --name or the file's name. */
json_t *upload_asset(const struct call *call, const char *path, struct error *err);
/* A new object of the options that belong in @place. */
json_t *options_of(const struct call *call, enum option_place place);

int run_status(const struct call *call, struct error *err);
int run_lighting(const struct call *call, struct error *err);
int run_watch(const struct call *call, struct error *err);
int run_stream(const struct call *call, struct error *err);
int run_discover(const struct call *call, struct error *err);
