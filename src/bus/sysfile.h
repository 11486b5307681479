/* SPDX-License-Identifier: MIT */
/* The small files of /proc and /sys. @root comes before each path, and is "" for this machine. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Returns the number of bytes that it read, 0 if it could not, and ends @buffer with a NUL. */
size_t sysfile_read(const char *root, const char *path, char *buffer, size_t size);

/* Reads a list of cores such as "1,3-5" as a mask. */
uint64_t sysfile_cores(const char *root, const char *path);

bool sysfile_has_module(const char *root, const char *name);
