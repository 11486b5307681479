// SPDX-License-Identifier: MIT
#include "base/log.h"

#include <stdarg.h>
#include <stdio.h>

#include "base/clock.h"
#include "base/text.h"

enum {
	LINE_SIZE = 1024,
	LINES_A_MINUTE = 10
};

void log_line(const char *level, const char *format, ...)
{
	char raw[LINE_SIZE], line[LINE_SIZE];
	va_list args;

	va_start(args, format);
	vsnprintf(raw, sizeof(raw), format, args);
	va_end(args);
	fprintf(stderr, "ledsignd: %s%s\n", level, text_printable(line, sizeof(line), raw));
}

bool log_limit_allows(struct log_limit *limit, int64_t now_ns)
{
	if (now_ns >= limit->window_end_ns)
		*limit = (struct log_limit){ .window_end_ns = now_ns + 60 * NS_PER_S };
	if (limit->lines == LINES_A_MINUTE)
		return false;
	limit->lines++;
	return true;
}
