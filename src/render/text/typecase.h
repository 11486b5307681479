/* SPDX-License-Identifier: MIT */
/* The typesetter's side of render/fonts.h. Typefaces are valid while the lock is held. */
#pragma once

#include "render/text/catalog.h"

void fonts_lock(struct fonts *fonts);
void fonts_unlock(struct fonts *fonts);

/* As face_at(), for an uploaded font or a family. @name may be NULL. */
int fonts_choose(struct fonts *fonts, const char *name, int rows, bool may_zoom,
		 struct typeface *typeface, struct error *err);
/* As in the catalog. */
struct typeface fonts_fallback(struct fonts *fonts, int rank, int rows);
struct typeface fonts_color_emoji(struct fonts *fonts, int rows);
