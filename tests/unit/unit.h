/* SPDX-License-Identifier: MIT */
/* cmocka with the headers that it needs first, and what most tests want. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

/* cmocka leaves a failed test by longjmp(), which the analyser cannot see. */
#ifdef __clang_analyzer__
#undef assert_true
#undef assert_non_null
#undef fail_msg
#define assert_true(condition) ((condition) ? (void)0 : abort())
#define assert_non_null(pointer) assert_true(pointer)
#define fail_msg(...) (print_error(__VA_ARGS__), abort())
#endif

#define assert_contains(text, part)                                      \
	do {                                                             \
		if (!strstr(text, part))                                 \
			fail_msg("\"%s\" is not in \"%s\"", part, text); \
	} while (0)

/* For calls that follow the error convention. */
#define assert_ok(call, err)                         \
	do {                                         \
		if ((call) < 0)                      \
			fail_msg("%s", (err)->text); \
	} while (0)

/* A seeded generator (xorshift32) for property tests: a number below @limit. @seed is not 0. */
static inline uint32_t random_below(uint32_t *seed, uint32_t limit)
{
	*seed ^= *seed << 13;
	*seed ^= *seed >> 17;
	*seed ^= *seed << 5;
	return *seed % limit;
}
