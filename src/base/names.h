/* SPDX-License-Identifier: MIT */
/* Looking a word up in a table, and guessing what a wrong one meant. */
#pragma once

#include "base/util.h"

/* The names in an array of strings, or of structs that begin with one. */
struct names {
	const void *rows;
	size_t count, row_size;
};

#define NAMES_INIT(array)                                      \
	{                                                      \
		(array), ARRAY_SIZE(array), sizeof((array)[0]) \
	}
#define NAMES(array) ((struct names)NAMES_INIT(array))

const char *names_at(struct names names, size_t index);
/* The index of @word in any letter case, or -1. */
int names_find(struct names names, const char *word);
/* The name of which @word is a likely mistyping, or NULL. */
const char *names_nearest(struct names names, const char *word);
/* Writes and returns 'did you mean "b"?' or else 'choose from a, b, c'. */
char *names_hint(struct names names, const char *word, char *buffer, size_t size);
