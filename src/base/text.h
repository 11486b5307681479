/* SPDX-License-Identifier: MIT */
/* Text from outside: decoding it, and showing it safely. */
#pragma once

#include "base/error.h"

/*
 * Turns bytes as people save them into valid UTF-8 with "\n" line ends and no byte-order mark. A
 * mark (UTF-8, UTF-16, UTF-32) decides the encoding, else @charset, else UTF-8. Bytes that do not
 * fit, NUL included, are an error that says where. The caller frees the result.
 */
char *text_decode(const void *bytes, size_t size, const char *charset, struct error *err);

/*
 * Copies @text to @buffer, which it returns, with control characters and invalid UTF-8 written as
 * \xNN. What does not fit is cut off between characters.
 */
char *text_printable(char *buffer, size_t size, const char *text);

/* Reads "90", "1.5s", "250ms", "5m", "2h" or "1d", in any letter case. */
int text_to_seconds(const char *text, double *seconds, struct error *err);

/* The number, from 1, of the line of @text that @end points into. */
int text_line_at(const char *text, const char *end);
