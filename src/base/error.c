// SPDX-License-Identifier: MIT
#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/text.h"

/* Errors quote users' input and may be cut short, yet must be fit for JSON and terminals. */
static __attribute__((format(printf, 3, 0))) void compose(struct error *err, const char *cause,
							  const char *format, va_list args)
{
	char text[sizeof(err->text)];
	int length = vsnprintf(text, sizeof(text), format, args);

	if (cause && length >= 0 && (size_t)length < sizeof(text))
		snprintf(text + length, sizeof(text) - length, ": %s", cause);
	text_printable(err->text, sizeof(err->text), text);
}

void error_format(struct error *err, int code, const char *format, ...)
{
	va_list args;

	err->code = code;
	va_start(args, format);
	compose(err, NULL, format, args);
	va_end(args);
}

void error_format_errno(struct error *err, const char *format, ...)
{
	va_list args;

	err->code = errno;
	va_start(args, format);
	compose(err, strerror(err->code), format, args);
	va_end(args);
}

void error_format_prefix(struct error *err, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	compose(err, err->text, format, args);
	va_end(args);
}
