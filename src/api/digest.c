// SPDX-License-Identifier: MIT
#include "api/digest.h"

#include <gnutls/crypto.h>

/* @status is that of the call that made @bytes, which fill @text exactly. */
static int to_hex(int status, unsigned char *bytes, char *text, size_t size, struct error *err)
{
	if (status >= 0)
		status = gnutls_hex_encode(&(gnutls_datum_t){ bytes, size / 2 }, text, &size);
	return status < 0 ? error_set(err, EIO, "GnuTLS: %s", gnutls_strerror(status)) : 0;
}

int digest_text(const void *bytes, size_t size, char text[DIGEST_TEXT], struct error *err)
{
	unsigned char digest[DIGEST_TEXT / 2];

	return to_hex(gnutls_hash_fast(GNUTLS_DIG_SHA256, bytes, size, digest), digest, text,
		      DIGEST_TEXT, err);
}

int secret_make(char text[SECRET_TEXT], struct error *err)
{
	unsigned char bytes[SECRET_TEXT / 2];

	return to_hex(gnutls_rnd(GNUTLS_RND_KEY, bytes, sizeof(bytes)), bytes, text, SECRET_TEXT,
		      err);
}
