/* SPDX-License-Identifier: MIT */
/* Whole files. "-" is standard input or output. */
#pragma once

#include "base/error.h"

struct bytes {
	char *data; /* from malloc() */
	size_t size;
};

int file_read(const char *path, struct bytes *bytes, struct error *err);

/* An older file of that name stays whole unless the new one is. */
int file_write(const char *path, const struct bytes *bytes, struct error *err);
