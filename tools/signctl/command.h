/* SPDX-License-Identifier: MIT */
/* Commands and their options, as tables from which parsing and help both come. */
#pragma once

#include <stdbool.h>
#include <stdio.h>

#include <jansson.h>

#include "base/error.h"
#include "base/names.h"

/* An error with this code is wrong usage or configuration, and gives exit status 2. */
#define EUSAGE EINVAL

enum {
	ANY_COUNT = 1 << 20
};

enum option_kind {
	OPTION_FLAG,
	OPTION_TEXT,
	OPTION_NUMBER,
	OPTION_TIME
};
/* Where an option goes in a message, under its own name. */
enum option_place {
	PLACE_NONE,
	PLACE_MESSAGE,
	PLACE_SCHEDULE
};

struct option {
	const char *name;
	const char *value; /* its name in the help; NULL for a flag */
	enum option_kind kind;
	enum option_place place;
	const char *help;
};

struct command;

/* One run of signctl. */
struct call {
	const struct command *command; /* NULL if none was named */
	char **words;
	int count;
	json_t *options; /* by name: a string, or true for a flag */
	struct client *client;
};

struct command {
	const char *name;
	const char *usage;
	int min_words, max_words;
	const char *summary;
	const char *examples; /* one on each line */
	int (*run)(const struct call *call, struct error *err);
	const char *options; /* the names of those that it takes, between spaces */
	/* For the functions that serve several commands. */
	const char *path;
	const char *detail;
};

struct command_group {
	const char *title;
	struct names commands; /* rows of struct command */
};

extern const struct command_group message_commands, asset_commands, display_commands, sign_commands;

/* Returns NULL past the last. */
const struct option *option_at(size_t index);

/* Options may stand anywhere. It reorders @argv, into which @call then points. */
int call_parse(struct call *call, int argc, char **argv, struct error *err);
/* The value of an option, or NULL. */
const char *call_option(const struct call *call, const char *name);
bool call_flag(const struct call *call, const char *name);
/* The words from number @first on, joined by spaces, or for "-" standard input. Free it. */
char *call_text(const struct call *call, int first, struct error *err);
/* Reads a number from @min to @max. @what names it in the error. */
int call_number(const char *word, const char *what, double min, double max, double *number,
		struct error *err);

void print_help(const struct command *command, FILE *out);
