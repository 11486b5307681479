// SPDX-License-Identifier: MIT
#include "api/files.h"

#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "base/log.h"
#include "base/text.h"

enum {
	MAX_BYTES = 16 << 20,
	RECORD_VERSION = 1,
};

void *file_read(const char *path, size_t *size, struct error *err)
{
	const int fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
	struct stat info;
	char *bytes = NULL;
	ssize_t got = -1;

	if (fd >= 0 && fstat(fd, &info) == 0) {
		errno = EFBIG;
		bytes = info.st_size <= MAX_BYTES ? malloc(info.st_size + 1) : NULL;
		if (bytes)
			got = read(fd, bytes, info.st_size);
	}
	if (got < 0) {
		error_errno(err, "cannot read %s", path);
		free(bytes);
		bytes = NULL;
	}
	if (fd >= 0)
		close(fd);
	*size = got;
	return bytes;
}

static char *file_read_text(const char *path, struct error *err)
{
	size_t size;
	char *bytes = file_read(path, &size, err);
	char *text = bytes ? text_decode(bytes, size, NULL, err) : NULL;

	if (bytes && !text)
		error_prefix(err, "%s", path);
	free(bytes);
	return text;
}

char *file_reread_text(const char *path, const char *known, struct error *err)
{
	char *text = file_read_text(path, err);

	if (!text && err->code == EACCES && known) {
		log_warning("%s; keeping what it held before", err->text);
		text = strdup(known);
	}
	return text;
}

static bool save_in(int dir, const char *name, const char *draft, const char *text)
{
	struct stat owner;
	bool saved;
	int fd;

	/* O_EXCL follows no link that the folder's owner may have left for root. */
	unlinkat(dir, draft, 0);
	fd = openat(dir, draft, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
	if (fd < 0)
		return false;
	if (geteuid() == 0 && fstat(dir, &owner) == 0 && fchown(fd, owner.st_uid, owner.st_gid) < 0)
		log_warning("cannot give %s to the state folder's owner", name);
	saved = dprintf(fd, "%s\n", text) >= 0 && fsync(fd) == 0;
	return close(fd) == 0 && saved && renameat(dir, draft, dir, name) == 0 && fsync(dir) == 0;
}

int file_save(const char *dir, const char *name, const char *text, struct error *err)
{
	const int fd = open(dir, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	char draft[NAME_MAX];
	int result = 0;

	snprintf(draft, sizeof(draft), "%s.new", name);
	if (fd < 0 || !save_in(fd, name, draft, text)) {
		result = error_errno(err, "cannot write %s/%s", dir, name);
		err->code = err->code == ENOSPC || err->code == EDQUOT ? ENOSPC : EIO;
	}
	if (fd >= 0) {
		unlinkat(fd, draft, 0);
		close(fd);
	}
	return result;
}

static int move_aside(const char *path, struct error *err)
{
	char aside[PATH_MAX + 48];
	long long stamp = time(NULL);

	do
		snprintf(aside, sizeof(aside), "%s.damaged-%lld", path, stamp++);
	while (access(aside, F_OK) == 0);
	if (rename(path, aside) < 0)
		return error_errno(err, "%s is damaged, and cannot be moved aside", path);
	log_warning("%s is damaged; it was moved to %s", path, aside);
	return 0;
}

json_t *record_load(const char *dir, const char *name, json_t *empty, struct error *err)
{
	json_t *record, *value, *result = NULL;
	char path[PATH_MAX], *text;

	if (!empty) {
		error_no_memory(err);
		return NULL;
	}
	snprintf(path, sizeof(path), "%s/%s", dir, name);
	text = file_read_text(path, err);
	if (!text && err->code == ENOENT)
		return empty;
	record = text ? json_loads(text, 0, NULL) : NULL;
	value = json_object_get(record, "value");
	if (json_integer_value(json_object_get(record, "version")) > RECORD_VERSION)
		error_set(err, ENOTSUP, "%s is from a newer ledsign; upgrade, or move it away",
			  path);
	else if (value && json_typeof(value) == json_typeof(empty))
		result = json_incref(value);
	else if ((text || err->code == EINVAL) && move_aside(path, err) == 0)
		result = json_incref(empty);
	json_decref(record);
	json_decref(empty);
	free(text);
	return result;
}

int record_save(const char *dir, const char *name, json_t *value, struct error *err)
{
	json_t *record = json_pack("{si sO}", "version", RECORD_VERSION, "value", value);
	char *text = json_dumps(record, JSON_INDENT(1));
	const int result = text ? file_save(dir, name, text, err) : error_no_memory(err);

	free(text);
	json_decref(record);
	return result;
}
