/* SPDX-License-Identifier: MIT */
/*
 * The one error convention. A function that can fail takes a struct error last, and returns -1 or
 * NULL after filling it in. Only main(), thread loops and the API turn one into output.
 */
#pragma once

#include <errno.h>

#include "base/util.h"

struct error {
	/*
	 * An errno value that gives the kind: EINVAL bad input, ENOENT no such thing, EBUSY in use,
	 * EFBIG past a limit, ENOTSUP an unknown format, ENOSPC the disk is full.
	 */
	int code;
	/* For a person: what, why and, if known, the cure. Lower case, no full stop. */
	char text[512];
};

void error_format(struct error *err, int code, const char *format, ...) PRINTF_LIKE(3);
void error_format_errno(struct error *err, const char *format, ...) PRINTF_LIKE(2);
void error_format_prefix(struct error *err, const char *format, ...) PRINTF_LIKE(2);

/* Each of these is -1, in a way that compilers and analysers see: "return error_set(...);". */
#define error_set(err, code, ...) (error_format(err, code, __VA_ARGS__), error_result())
/* Takes the code from errno, and appends ": " and its description. */
#define error_errno(err, ...) (error_format_errno(err, __VA_ARGS__), error_result())
/* Puts context and ": " before the text of an error that is already set. */
#define error_prefix(err, ...) (error_format_prefix(err, __VA_ARGS__), error_result())
#define error_no_memory(err) error_set(err, ENOMEM, "out of memory")

static inline int error_result(void)
{
	return -1;
}
