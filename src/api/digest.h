/* SPDX-License-Identifier: MIT */
/* SHA-256 and random secrets, in hexadecimal. */
#pragma once

#include "base/error.h"

enum {
	DIGEST_TEXT = 2 * 32 + 1,
	SECRET_TEXT = 2 * 16 + 1,
};

int digest_text(const void *bytes, size_t size, char text[DIGEST_TEXT], struct error *err);
int secret_make(char text[SECRET_TEXT], struct error *err);
