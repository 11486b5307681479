/* SPDX-License-Identifier: MIT */
/*
 * The fonts that text can be set in: the system's, which are opened when first needed, and uploaded
 * ones, which hide a system font of their name. Names match in any letter case. Any thread may
 * call.
 */
#pragma once

#include <stdbool.h>

#include "base/error.h"

#define FONTS_SYSTEM_DIR "/usr/share/fonts"

enum {
	FONT_MAX_BYTES = 32 << 20,
	FONT_MAX_NAME = 64,
	FONT_MAX_SIZES = 16,
};

struct fonts;

struct font_info {
	char name[FONT_MAX_NAME + 1];
	bool uploaded;
	const char *format;	/* uploaded: "bdf", "pcf", "ttf" or "otf"; else NULL */
	const char *media_type; /* likewise */
	size_t bytes;		/* likewise, or 0 */
	/* The line heights that a pixel font is drawn for, rising. An outline font has none. */
	int size_count;
	int sizes[FONT_MAX_SIZES];
};

/* Reads no file yet. */
struct fonts *fonts_create(const char *system_dir, struct error *err);
/* Clips may outlive this, and any font that they were made with. */
void fonts_destroy(struct fonts *fonts);

/*
 * Would fonts_add() take this? Fails with EFBIG, ENOTSUP for what is no font, and EINVAL for a
 * damaged one. @info may be NULL.
 */
int fonts_check_upload(const char *name, const void *bytes, size_t size, struct font_info *info,
		       struct error *err);

/* These two wait for any clip that is being made. Adding copies the bytes, and may replace. */
int fonts_add(struct fonts *fonts, const char *name, const void *bytes, size_t size,
	      struct error *err);
void fonts_remove(struct fonts *fonts, const char *name);

/* These two do not wait. ENOENT comes with the nearest name, or the package to install. */
int fonts_find(struct fonts *fonts, const char *name, struct font_info *info, struct error *err);
/* The installed system fonts, then the uploaded ones. Returns how many; the caller frees @list. */
int fonts_list(struct fonts *fonts, struct font_info **list, struct error *err);
