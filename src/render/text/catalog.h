/* SPDX-License-Identifier: MIT */
/* The fonts that the system's packages bring, gathered into families with a file for each size. */
#pragma once

#include "base/names.h"
#include "render/text/face.h"

#define CATALOG_DEFAULT "sans"

enum {
	CATALOG_FALLBACKS = 9
};

struct catalog;

/* Notes which files are installed, and opens none. */
struct catalog *catalog_create(const char *dir, struct error *err);
void catalog_destroy(struct catalog *catalog);

/* These two need no lock. The families that a message can name, installed or not. */
struct names catalog_names(void);
/* Fails with the package to install. */
int catalog_describe(const struct catalog *catalog, size_t family, struct font_info *info,
		     struct error *err);

/* As face_at(), over the files of a family. */
int catalog_choose(struct catalog *catalog, FT_Library library, size_t family, int rows,
		   bool may_zoom, struct typeface *typeface, struct error *err);
/* What to try for a missing character, by @rank. There is no face if none is as small as @rows. */
struct typeface catalog_fallback(struct catalog *catalog, FT_Library library, int rank, int rows);
bool catalog_fallback_serves(int rank, uint32_t code);
struct typeface catalog_color_emoji(struct catalog *catalog, FT_Library library, int rows);
