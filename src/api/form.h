/* SPDX-License-Identifier: MIT */
/* The encodings of URLs, forms and header parameters. */
#pragma once

#include <stdbool.h>

#include <jansson.h>

#include "base/error.h"

enum {
	FORM_MAX_FIELDS = 64,
	FORM_MAX_PARAMETER = 128,
};

/* A Content-Type header. What it lacks is "". */
struct media {
	char type[FORM_MAX_PARAMETER]; /* in lower case */
	char charset[FORM_MAX_PARAMETER];
	char boundary[FORM_MAX_PARAMETER];
};

struct form_part {
	char name[FORM_MAX_PARAMETER];
	struct media media;
	bool is_file;
	const char *bytes;
	size_t size;
};

/* Finds "@key=value" in a header whose parts end in ";", and unquotes it. False if too long. */
bool form_parameter(const char *header, const char *key, char value[FORM_MAX_PARAMETER]);
void form_media(const char *header, struct media *media);

/* Undoes %XX, and "+" too if @in_form. A stray % stands for itself. The result is UTF-8. */
char *form_unescape(const char *text, size_t size, bool in_form, const char *charset,
		    struct error *err);
/* Returns @before, then @name fit for a URL, then @after, or NULL. The caller frees it. */
char *form_escape(const char *before, const char *name, const char *after);

/* Each of these makes a new object of strings. */
json_t *form_read(const char *text, size_t size, const char *charset, struct error *err);
json_t *form_read_multipart(const char *bytes, size_t size, const char *boundary,
			    struct error *err);

/* True if a multipart form has just one part. @part points into @bytes. */
bool form_only_part(const char *bytes, size_t size, const char *boundary, struct form_part *part);
