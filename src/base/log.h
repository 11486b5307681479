/* SPDX-License-Identifier: MIT */
/* One line on stderr per call. Control characters are escaped, so users' text may be passed. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/util.h"

void log_line(const char *level, const char *format, ...) PRINTF_LIKE(2);

#define log_info(...) log_line("", __VA_ARGS__)
#define log_warning(...) log_line("warning: ", __VA_ARGS__)
#define log_error(...) log_line("error: ", __VA_ARGS__)

/* Keeps outsiders from filling the log. Start it zeroed, and use it from one thread at a time. */
struct log_limit {
	int64_t window_end_ns;
	unsigned int lines;
};

/* True for the first few calls in each minute. */
bool log_limit_allows(struct log_limit *limit, int64_t now_ns);
