/* SPDX-License-Identifier: MIT */
/* Finding a font for each cluster. Fonts are opened only when a character is missing so far. */
#pragma once

#include "render/text/prose.h"
#include "render/text/typecase.h"

enum {
	INTRICATE_ROWS = 16 /* from here up, every script has a font */
};

struct fallback {
	struct fonts *fonts;
	struct typeface own;
	int size; /* as asked for, which may be more than the own font's rows */
	/* As tall as the own font, and then as tall as is needed and allowed. */
	struct typeface others[2 * CATALOG_FALLBACKS];
	bool sought[2 * CATALOG_FALLBACKS];
};

int fallback_init(struct fallback *fallback, struct fonts *fonts, const char *name, int size,
		  bool may_zoom, struct error *err);

/* The first font with all of a cluster, else the first with its base character, else NULL. */
const struct typeface *fallback_find(struct fallback *fallback, const struct prose *prose,
				     int start, int end);
/* Has no face if there is no colour picture of @code. */
struct typeface fallback_color_emoji(const struct fallback *fallback, uint32_t code);

/* Joiners, direction marks and the like, which have no glyph of their own. */
bool is_invisible(uint32_t code);
