// SPDX-License-Identifier: MIT
#include "api/routes/web.h"

#include <dirent.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "api/files.h"
#include "api/parts.h"
#include "base/log.h"

enum {
	MAX_DEPTH = 4
};

struct web {
	json_t *files; /* the path of each URL */
};

static const struct file_type {
	const char *extension, *type;
} file_types[] = {
	{ ".html", "text/html; charset=utf-8" },
	{ ".css", "text/css; charset=utf-8" },
	{ ".js", "text/javascript; charset=utf-8" },
	{ ".json", "application/json" },
	{ ".webmanifest", "application/manifest+json" },
	{ ".svg", "image/svg+xml" },
	{ ".png", "image/png" },
	{ ".ico", "image/x-icon" },
	{ ".woff2", "font/woff2" },
};

static const char *type_of(const char *name)
{
	const int index = names_find(NAMES(file_types), strrchr(name, '.') ?: "");

	return index < 0 ? NULL : file_types[index].type;
}

/* The first @root bytes of @dir are the web folder, and the rest is its URL. */
static void list_files(json_t *files, const char *dir, size_t root, int depth)
{
	DIR *stream = depth < MAX_DEPTH ? opendir(dir) : NULL;
	char path[PATH_MAX];

	if (!stream)
		return;
	for (const struct dirent *entry; (entry = readdir(stream));) {
		if (entry->d_name[0] == '.' ||
		    snprintf(path, sizeof(path), "%s/%s", dir, entry->d_name) >= PATH_MAX)
			continue;
		if (type_of(entry->d_name))
			json_object_set_new(files, path + root, json_string_nocheck(path));
		else
			list_files(files, path, root, depth + 1);
	}
	closedir(stream);
}

struct web *web_create(const char *dir, struct error *err)
{
	struct web *web = calloc(1, sizeof(*web));

	if (!web) {
		error_no_memory(err);
		return NULL;
	}
	web->files = json_object();
	list_files(web->files, dir, strlen(dir), 0);
	if (json_object_set(web->files, "/", json_object_get(web->files, "/index.html")) < 0)
		log_warning("there is no console, as %s has no index.html", dir);
	return web;
}

void web_destroy(struct web *web)
{
	if (!web)
		return;
	json_decref(web->files);
	free(web);
}

static int get_file(const struct request *request, struct reply *reply, struct error *err)
{
	const char *path =
		json_string_value(json_object_get(request->api->web->files, request->name));
	size_t size;
	void *bytes;

	if (!path)
		return error_set(err, ENOENT, "no page %.80s; the API is under " ROUTE_PREFIX,
				 request->name);
	bytes = file_read(path, &size, err);
	if (!bytes)
		return error_set(err, EIO, "cannot read the console's file %s", request->name);
	return reply_take(reply, type_of(path), bytes, size);
}

static const struct route routes[] = {
	{ "GET", "/{file}", ROLE_NONE, 0, get_file, true },
};

const struct route_table web_routes = { routes, ARRAY_SIZE(routes), NULL };
