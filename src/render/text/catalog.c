// SPDX-License-Identifier: MIT
#include "render/text/catalog.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/log.h"

enum {
	MAX_CUTS = 10,
	MAX_FILES = 48,
};

enum kind {
	PIXEL,
	TRIMMED, /* a fixed-width pixel font, made proportional */
	ASCII,	 /* the same, but only its ASCII */
	TRACED,	 /* outlines that trace a pixel font, and are exact only at its size */
	OUTLINE, /* serves from its rows up */
};

struct family {
	const char *name;
	struct cut {
		int rows; /* rising; if the file has more, tall glyphs are squeezed */
		enum kind kind;
		const char *package, *file;
	} cuts[MAX_CUTS + 1]; /* up to one with no file */
};

#define FIXED(name) "xfonts-base", "X11/misc/" name ".pcf.gz"
#define HELVETICA(name) "xfonts-75dpi", "X11/75dpi/helv" name ".pcf.gz"
#define TERMINUS "fonts-terminus-otb", "opentype/terminus/terminus-bold.otb"
#define DEJAVU(name) "fonts-dejavu-core", "truetype/dejavu/DejaVu" name ".ttf"
#define UNIFONT(name) "fonts-unifont", "opentype/unifont/unifont" name ".otf"
#define LOHIT "fonts-lohit-deva", "truetype/lohit-devanagari/Lohit-Devanagari.ttf"
#define LOMA "fonts-tlwg-loma-otf", "opentype/tlwg/Loma-Bold.otf"
#define MICRO_HEI "fonts-wqy-microhei", "truetype/wqy/wqy-microhei.ttc"

/* clang-format off */
#define SMALL_CUTS \
	{ 6, TRIMMED, FIXED("4x6") }, { 7, ASCII, FIXED("5x8") }, \
	{ 8, TRIMMED, FIXED("clR6x8") }, { 10, TRIMMED, FIXED("clR6x10") }

static const struct family families[] = {
	{ CATALOG_DEFAULT, {
		SMALL_CUTS,
		{ 12, PIXEL, HELVETICA("B10") }, { 14, PIXEL, HELVETICA("B12") },
		{ 16, PIXEL, HELVETICA("B14") }, { 21, PIXEL, HELVETICA("B18") },
		{ 27, PIXEL, HELVETICA("B24") }, { 30, OUTLINE, DEJAVU("Sans-Bold") } } },
	{ "light", {
		SMALL_CUTS,
		{ 12, PIXEL, HELVETICA("R10") }, { 14, PIXEL, HELVETICA("R12") },
		{ 16, PIXEL, HELVETICA("R14") }, { 21, PIXEL, HELVETICA("R18") },
		{ 27, PIXEL, HELVETICA("R24") }, { 30, OUTLINE, DEJAVU("Sans") } } },
	{ "narrow", {
		{ 6, TRIMMED, FIXED("4x6") }, { 8, TRIMMED, FIXED("5x8") },
		{ 10, TRIMMED, FIXED("clR6x10") }, { 13, TRIMMED, FIXED("6x13") },
		{ 20, TRIMMED, FIXED("10x20") }, { 24, TRIMMED, TERMINUS },
		{ 28, TRIMMED, TERMINUS }, { 32, TRIMMED, TERMINUS } } },
	{ "mono", {
		{ 6, PIXEL, FIXED("4x6") }, { 7, PIXEL, FIXED("5x7") }, { 8, PIXEL, FIXED("5x8") },
		{ 10, PIXEL, FIXED("6x10") }, { 13, PIXEL, FIXED("7x13B") },
		{ 15, PIXEL, FIXED("9x15B") }, { 20, PIXEL, FIXED("10x20") },
		{ 24, PIXEL, TERMINUS }, { 30, OUTLINE, DEJAVU("SansMono-Bold") } } },
	{ "serif", { { 4, OUTLINE, DEJAVU("Serif-Bold") } } },
	{ "dejavu", { { 4, OUTLINE, DEJAVU("Sans-Bold") } } },
	{ "terminus", {
		{ 12, PIXEL, TERMINUS }, { 14, PIXEL, TERMINUS }, { 16, PIXEL, TERMINUS },
		{ 18, PIXEL, TERMINUS }, { 20, PIXEL, TERMINUS }, { 22, PIXEL, TERMINUS },
		{ 24, PIXEL, TERMINUS }, { 28, PIXEL, TERMINUS }, { 32, PIXEL, TERMINUS } } },
	{ "unifont", { { 16, TRACED, UNIFONT("") } } },
	{ "4x6", { { 6, PIXEL, FIXED("4x6") } } },
	{ "5x7", { { 7, PIXEL, FIXED("5x7") } } },
	{ "5x8", { { 8, PIXEL, FIXED("5x8") } } },
	{ "6x10", { { 10, PIXEL, FIXED("6x10") } } },
	{ "6x13", { { 13, PIXEL, FIXED("6x13") } } },
	{ "9x15", { { 15, PIXEL, FIXED("9x15") } } },
	{ "10x20", { { 20, PIXEL, FIXED("10x20") } } },
};

static const struct {
	uint32_t first, last; /* the characters that it is tried for */
	struct family family;
} fallbacks[CATALOG_FALLBACKS] = {
	{ 0x0900, 0x097f, { "Devanagari", { { 16, OUTLINE, LOHIT } } } },
	{ 0x0e00, 0x0e7f, { "Thai", { { 16, TRACED, UNIFONT("") }, { 26, OUTLINE, LOMA } } } },
	{ 0x2e80, 0xffef, { "CJK", { { 22, OUTLINE, MICRO_HEI } } } },
	{ 0, 0x1ffff, { "bold alphabets", {
		{ 6, TRIMMED, FIXED("4x6") }, { 7, TRIMMED, FIXED("5x7") },
		{ 8, TRIMMED, FIXED("6x10") }, { 10, TRIMMED, FIXED("6x10") },
		{ 12, TRIMMED, FIXED("6x12") }, { 14, TRIMMED, FIXED("7x14B") },
		{ 15, TRIMMED, FIXED("9x15B") }, { 20, OUTLINE, DEJAVU("Sans-Bold") } } } },
	{ 0, 0x1ffff, { "more alphabets, and symbols", {
		{ 7, TRIMMED, FIXED("5x7") }, { 12, TRIMMED, FIXED("6x12") },
		{ 13, TRIMMED, FIXED("6x13") }, { 15, TRIMMED, FIXED("9x15") },
		{ 20, OUTLINE, DEJAVU("Sans") } } } },
	{ 0, 0xffff, { "the basic plane", { { 16, TRACED, UNIFONT("") } } } },
	{ 0x10000, 0xeffff, { "drawn emoji", { { 16, TRACED, UNIFONT("_upper") } } } },
	{ 0x2e80, 0xffef, { "small Japanese", { { 13, PIXEL, FIXED("12x13ja") } } } },
	{ 0, 0x1ffff, { "the last resort", { { 10, OUTLINE, DEJAVU("Sans") } } } },
};

static const struct family color_emoji = {
	"emoji", { { 4, OUTLINE, "fonts-noto-color-emoji", "truetype/noto/NotoColorEmoji.ttf" } }
};
/* clang-format on */

struct catalog {
	char *dir;
	int count;
	struct file {
		const char *name;
		struct face *face; /* once needed */
		bool broken;
	} installed[MAX_FILES];
};

static int find_file(const struct catalog *catalog, const struct cut *cut)
{
	for (int i = 0; i < catalog->count; i++)
		if (strcmp(catalog->installed[i].name, cut->file) == 0)
			return i;
	return -1;
}

static char *path_of(const struct catalog *catalog, const struct cut *cut, char path[PATH_MAX])
{
	snprintf(path, PATH_MAX, "%s/%s", catalog->dir, cut->file);
	return path;
}

static void note_installed(struct catalog *catalog, const struct family *family)
{
	char path[PATH_MAX];

	for (const struct cut *cut = family->cuts; cut->file; cut++)
		if (find_file(catalog, cut) < 0 && catalog->count < MAX_FILES &&
		    access(path_of(catalog, cut, path), R_OK) == 0)
			catalog->installed[catalog->count++].name = cut->file;
}

struct catalog *catalog_create(const char *dir, struct error *err)
{
	struct catalog *catalog = calloc(1, sizeof(*catalog));

	if (catalog)
		catalog->dir = strdup(dir);
	if (!catalog || !catalog->dir) {
		free(catalog);
		error_no_memory(err);
		return NULL;
	}
	for (size_t i = 0; i < ARRAY_SIZE(families); i++)
		note_installed(catalog, &families[i]);
	for (size_t i = 0; i < ARRAY_SIZE(fallbacks); i++)
		note_installed(catalog, &fallbacks[i].family);
	note_installed(catalog, &color_emoji);
	return catalog;
}

void catalog_destroy(struct catalog *catalog)
{
	if (!catalog)
		return;
	for (int i = 0; i < catalog->count; i++)
		face_close(catalog->installed[i].face);
	free(catalog->dir);
	free(catalog);
}

struct names catalog_names(void)
{
	return NAMES(families);
}

static int not_installed(const struct family *family, struct error *err)
{
	return error_set(err, ENOENT,
			 "the font \"%s\" needs the package %s; install it and restart",
			 family->name, family->cuts[0].package);
}

int catalog_describe(const struct catalog *catalog, size_t family, struct font_info *info,
		     struct error *err)
{
	bool installed = false;

	*info = (struct font_info){ 0 };
	snprintf(info->name, sizeof(info->name), "%s", families[family].name);
	for (const struct cut *cut = families[family].cuts; cut->file; cut++) {
		if (find_file(catalog, cut) < 0)
			continue;
		installed = true;
		if (cut->kind != OUTLINE)
			info->sizes[info->size_count++] = cut->rows;
	}
	return installed ? 0 : not_installed(&families[family], err);
}

static struct typeface typeface_of(const struct cut *cut, struct face *face, int rows,
				   bool may_zoom)
{
	const int zoom = may_zoom ? MAX(rows / cut->rows, 1) : 1;
	struct typeface typeface;

	if (cut->kind == OUTLINE)
		return face_at(face, rows, false);
	typeface = face_at(face, cut->rows, false);
	typeface.trim = cut->kind == TRIMMED || cut->kind == ASCII;
	typeface.ascii = cut->kind == ASCII;
	typeface.squeeze = true;
	typeface.zoom = zoom;
	typeface.descent -= (typeface.ascent + typeface.descent - cut->rows) / 2;
	typeface.descent *= zoom;
	typeface.ascent = cut->rows * zoom - typeface.descent;
	return typeface;
}

static const struct cut *best_cut(const struct catalog *catalog, const struct family *family,
				  int rows)
{
	const struct cut *best = NULL;

	for (const struct cut *cut = family->cuts; cut->file; cut++) {
		const int file = find_file(catalog, cut);

		if (file >= 0 && !catalog->installed[file].broken && (!best || cut->rows <= rows))
			best = cut;
	}
	return best;
}

/* Only a family's largest cut is ever enlarged: a finer one looks better than a taller one. */
static struct typeface choose(struct catalog *catalog, FT_Library library,
			      const struct family *family, int rows, bool may_zoom)
{
	const struct cut *cut;

	while ((cut = best_cut(catalog, family, rows))) {
		struct file *file = &catalog->installed[find_file(catalog, cut)];
		char path[PATH_MAX];
		struct error err;

		if (!file->face)
			file->face = face_open_file(library, path_of(catalog, cut, path),
						    cut->kind == TRACED ? cut->rows : 0, &err);
		if (file->face)
			return typeface_of(cut, file->face, rows, may_zoom);
		log_warning("%s: %s; reinstall %s", path_of(catalog, cut, path), err.text,
			    cut->package);
		file->broken = true;
	}
	return (struct typeface){ 0 };
}

int catalog_choose(struct catalog *catalog, FT_Library library, size_t family, int rows,
		   bool may_zoom, struct typeface *typeface, struct error *err)
{
	*typeface = choose(catalog, library, &families[family], rows, may_zoom);
	return typeface->face ? 0 : not_installed(&families[family], err);
}

bool catalog_fallback_serves(int rank, uint32_t code)
{
	return code >= fallbacks[rank].first && code <= fallbacks[rank].last;
}

struct typeface catalog_fallback(struct catalog *catalog, FT_Library library, int rank, int rows)
{
	const struct cut *cut = best_cut(catalog, &fallbacks[rank].family, rows);

	if (!cut || cut->rows > rows)
		return (struct typeface){ 0 };
	return choose(catalog, library, &fallbacks[rank].family, rows, true);
}

struct typeface catalog_color_emoji(struct catalog *catalog, FT_Library library, int rows)
{
	return choose(catalog, library, &color_emoji, rows, false);
}
