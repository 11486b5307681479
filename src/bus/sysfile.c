// SPDX-License-Identifier: MIT
#include "bus/sysfile.h"

#include <ctype.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

size_t sysfile_read(const char *root, const char *path, char *buffer, size_t size)
{
	char full_path[PATH_MAX];
	size_t length = 0;
	FILE *file;

	snprintf(full_path, sizeof(full_path), "%s%s", root, path);
	file = fopen(full_path, "re");
	if (file) {
		length = fread(buffer, 1, size - 1, file);
		fclose(file);
	}
	buffer[length] = '\0';
	return length;
}

uint64_t sysfile_cores(const char *root, const char *path)
{
	char list[256];
	char *at = list;
	uint64_t cores = 0;

	sysfile_read(root, path, list, sizeof(list));
	while (isdigit((unsigned char)*at)) {
		unsigned long first = strtoul(at, &at, 10);
		unsigned long last = *at == '-' ? strtoul(at + 1, &at, 10) : first;

		for (unsigned long core = first; core <= last && core < 64; core++)
			cores |= UINT64_C(1) << core;
		if (*at == ',')
			at++;
	}
	return cores;
}

bool sysfile_has_module(const char *root, const char *name)
{
	char path[PATH_MAX];

	snprintf(path, sizeof(path), "%s/sys/module/%s", root, name);
	return access(path, F_OK) == 0;
}
