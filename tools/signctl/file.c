// SPDX-License-Identifier: MIT
#include "file.h"

#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* More than any sign takes. */
enum {
	MAX_MIB = 256
};

static int read_all(FILE *file, struct bytes *bytes, struct error *err)
{
	for (size_t room = 1 << 16; room <= (size_t)MAX_MIB << 20; room *= 2) {
		char *larger = realloc(bytes->data, room);

		if (!larger)
			return error_no_memory(err);
		bytes->data = larger;
		bytes->size += fread(bytes->data + bytes->size, 1, room - bytes->size, file);
		if (ferror(file))
			return error_errno(err, "cannot read it");
		if (feof(file))
			return 0;
	}
	return error_set(err, EFBIG, "it is over %d MiB", MAX_MIB);
}

int file_read(const char *path, struct bytes *bytes, struct error *err)
{
	const bool standard = strcmp(path, "-") == 0;
	FILE *file = standard ? stdin : fopen(path, "re");
	int result;

	*bytes = (struct bytes){ 0 };
	result = file ? read_all(file, bytes, err) : error_errno(err, "cannot read it");
	if (file && !standard)
		fclose(file);
	if (result == 0)
		return 0;
	free(bytes->data);
	*bytes = (struct bytes){ 0 };
	return error_prefix(err, "%s", standard ? "standard input" : path);
}

static bool write_and_close(FILE *file, const struct bytes *bytes, bool sync)
{
	bool written;

	if (!file)
		return false;
	written = fwrite(bytes->data, 1, bytes->size, file) == bytes->size && fflush(file) == 0 &&
		  (!sync || fsync(fileno(file)) == 0);
	return fclose(file) == 0 && written;
}

int file_write(const char *path, const struct bytes *bytes, struct error *err)
{
	char partial[PATH_MAX];
	struct stat old;
	const bool exists = lstat(path, &old) == 0;

	if (strcmp(path, "-") == 0) {
		if (isatty(STDOUT_FILENO))
			return error_set(err, EINVAL, "standard output is a terminal; name a file");
		fwrite(bytes->data, 1, bytes->size, stdout);
		return 0;
	}
	/* A pipe, a device or a link cannot be replaced. */
	if (exists && !S_ISREG(old.st_mode))
		return write_and_close(fopen(path, "we"), bytes, false) ?
			       0 :
			       error_errno(err, "cannot write %s", path);

	snprintf(partial, sizeof(partial), "%s.%d.part", path, getpid());
	if (write_and_close(fopen(partial, "wxe"), bytes, true) &&
	    (!exists || chmod(partial, old.st_mode & ACCESSPERMS) == 0) &&
	    rename(partial, path) == 0)
		return 0;
	error_errno(err, "cannot write %s", path);
	unlink(partial);
	return -1;
}
