// SPDX-License-Identifier: MIT
#include "render/fonts.h"

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "render/text/typecase.h"

struct upload {
	struct upload *next; /* in order of name */
	struct face *face;
	struct font_info info;
};

/* The uploads change under both locks, and may be read under either. */
struct fonts {
	pthread_mutex_t freetype_lock; /* held for as long as text is being set, and taken first */
	pthread_mutex_t list_lock;
	FT_Library library;
	struct catalog *catalog;
	struct upload *uploads;
};

struct fonts *fonts_create(const char *system_dir, struct error *err)
{
	struct fonts *fonts = calloc(1, sizeof(*fonts));

	if (!fonts || FT_Init_FreeType(&fonts->library)) {
		free(fonts);
		error_no_memory(err);
		return NULL;
	}
	pthread_mutex_init(&fonts->freetype_lock, NULL);
	pthread_mutex_init(&fonts->list_lock, NULL);
	fonts->catalog = catalog_create(system_dir, err);
	if (!fonts->catalog) {
		fonts_destroy(fonts);
		return NULL;
	}
	return fonts;
}

static void drop(struct upload **link)
{
	struct upload *upload = *link;

	*link = upload->next;
	face_close(upload->face);
	free(upload);
}

void fonts_destroy(struct fonts *fonts)
{
	if (!fonts)
		return;
	while (fonts->uploads)
		drop(&fonts->uploads);
	catalog_destroy(fonts->catalog);
	FT_Done_FreeType(fonts->library);
	pthread_mutex_destroy(&fonts->freetype_lock);
	pthread_mutex_destroy(&fonts->list_lock);
	free(fonts);
}

void fonts_lock(struct fonts *fonts)
{
	pthread_mutex_lock(&fonts->freetype_lock);
}

void fonts_unlock(struct fonts *fonts)
{
	pthread_mutex_unlock(&fonts->freetype_lock);
}

/* Where the upload of this name is linked in, or would be. */
static struct upload **place_of(struct fonts *fonts, const char *name)
{
	struct upload **link = &fonts->uploads;

	while (*link && strcasecmp((*link)->info.name, name) < 0)
		link = &(*link)->next;
	return link;
}

static struct upload *find_upload(struct fonts *fonts, const char *name)
{
	struct upload *upload = *place_of(fonts, name);

	return upload && strcasecmp(upload->info.name, name) == 0 ? upload : NULL;
}

static struct face *open_upload(FT_Library library, const char *name, const void *bytes,
				size_t size, struct font_info *info, struct error *err)
{
	struct face *face;

	if (!*name || strlen(name) > FONT_MAX_NAME) {
		error_set(err, EINVAL, "a font's name has from 1 to %d bytes", FONT_MAX_NAME);
		return NULL;
	}
	face = face_open_bytes(library, bytes, size, err);
	if (face) {
		*info = (struct font_info){ .uploaded = true, .bytes = size };
		snprintf(info->name, sizeof(info->name), "%s", name);
		face_describe(face, info);
	}
	return face;
}

int fonts_check_upload(const char *name, const void *bytes, size_t size, struct font_info *info,
		       struct error *err)
{
	struct font_info unwanted;
	FT_Library library;
	struct face *face;
	int result;

	if (FT_Init_FreeType(&library))
		return error_no_memory(err);
	face = open_upload(library, name, bytes, size, info ?: &unwanted, err);
	result = face ? 0 : -1;
	face_close(face);
	FT_Done_FreeType(library);
	return result;
}

/* Puts @upload, or nothing, in the place of @name. */
static void replace(struct fonts *fonts, const char *name, struct upload *upload)
{
	struct upload **link = place_of(fonts, name);

	pthread_mutex_lock(&fonts->list_lock);
	if (find_upload(fonts, name))
		drop(link);
	if (upload) {
		upload->next = *link;
		*link = upload;
	}
	pthread_mutex_unlock(&fonts->list_lock);
}

int fonts_add(struct fonts *fonts, const char *name, const void *bytes, size_t size,
	      struct error *err)
{
	struct upload *upload = calloc(1, sizeof(*upload));
	struct face *face;

	if (!upload)
		return error_no_memory(err);
	fonts_lock(fonts);
	face = upload->face = open_upload(fonts->library, name, bytes, size, &upload->info, err);
	if (face)
		replace(fonts, name, upload);
	else
		free(upload);
	fonts_unlock(fonts);
	return face ? 0 : -1;
}

void fonts_remove(struct fonts *fonts, const char *name)
{
	fonts_lock(fonts);
	replace(fonts, name, NULL);
	fonts_unlock(fonts);
}

static int find_family(const struct fonts *fonts, const char *name, struct error *err)
{
	const int family = names_find(catalog_names(), name);
	const char *nearest = NULL;
	char hint[256];

	if (family >= 0)
		return family;
	for (const struct upload *upload = fonts->uploads; upload && !nearest;
	     upload = upload->next) {
		const char *const names[] = { upload->info.name };

		nearest = names_nearest(NAMES(names), name);
	}
	if (nearest)
		snprintf(hint, sizeof(hint), "did you mean \"%s\"?", nearest);
	else
		names_hint(catalog_names(), name, hint, sizeof(hint));
	return error_set(err, ENOENT, "there is no font \"%.64s\"; %s", name, hint);
}

int fonts_find(struct fonts *fonts, const char *name, struct font_info *info, struct error *err)
{
	const struct upload *upload;
	int family = 0;

	pthread_mutex_lock(&fonts->list_lock);
	upload = find_upload(fonts, name);
	if (upload)
		*info = upload->info;
	else
		family = find_family(fonts, name, err);
	pthread_mutex_unlock(&fonts->list_lock);
	if (family < 0)
		return -1;
	return upload ? 0 : catalog_describe(fonts->catalog, family, info, err);
}

static int list_locked(struct fonts *fonts, struct font_info **list, struct error *err)
{
	const struct names families = catalog_names();
	size_t room = families.count;
	struct error missing;
	int count = 0;

	for (const struct upload *upload = fonts->uploads; upload; upload = upload->next)
		room++;
	*list = calloc(room, sizeof(**list));
	if (!*list)
		return error_no_memory(err);
	for (size_t i = 0; i < families.count; i++)
		if (!find_upload(fonts, names_at(families, i)) &&
		    catalog_describe(fonts->catalog, i, *list + count, &missing) == 0)
			count++;
	for (const struct upload *upload = fonts->uploads; upload; upload = upload->next)
		(*list)[count++] = upload->info;
	return count;
}

int fonts_list(struct fonts *fonts, struct font_info **list, struct error *err)
{
	int count;

	pthread_mutex_lock(&fonts->list_lock);
	count = list_locked(fonts, list, err);
	pthread_mutex_unlock(&fonts->list_lock);
	return count;
}

int fonts_choose(struct fonts *fonts, const char *name, int rows, bool may_zoom,
		 struct typeface *typeface, struct error *err)
{
	const struct upload *upload = name ? find_upload(fonts, name) : NULL;
	int family;

	if (upload) {
		*typeface = face_at(upload->face, rows, may_zoom);
		return 0;
	}
	family = find_family(fonts, name ?: CATALOG_DEFAULT, err);
	if (family < 0)
		return -1;
	return catalog_choose(fonts->catalog, fonts->library, family, rows, may_zoom || !name,
			      typeface, err);
}

struct typeface fonts_fallback(struct fonts *fonts, int rank, int rows)
{
	return catalog_fallback(fonts->catalog, fonts->library, rank, rows);
}

struct typeface fonts_color_emoji(struct fonts *fonts, int rows)
{
	return catalog_color_emoji(fonts->catalog, fonts->library, rows);
}
