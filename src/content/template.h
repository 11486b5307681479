/* SPDX-License-Identifier: MIT */
/* Text with {{variables}}, {{time}}, {{date}} and {{countdown:DATE}} in it. */
#pragma once

#include "content/calendar.h"

enum {
	VARIABLE_MAX_NAME = 64
};

/* What a variable's name cannot hold. */
#define TEMPLATE_SYNTAX "{}|:;"

struct template_values {
	int64_t wall_ns;
	/* The value of @name, or NULL. It need only last until the next call. */
	const char *(*find)(struct template_values *values, const char *name);
	bool used_clock; /* set by an expansion that may differ in the next second */
};

/* Refuses a brace left open, an unknown format or a wrong date. */
int template_check(const char *text, struct error *err);

/* Expands checked @text into @buffer, and returns the length. It is cut between characters. */
size_t template_expand(const char *text, struct template_values *values, char *buffer, size_t size);
