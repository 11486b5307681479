/* SPDX-License-Identifier: MIT */
/*
 * A fuzz target is tests/fuzz/fuzz_NAME.c, which includes this and defines the function below.
 * tools/fuzz links it with libFuzzer. Any other build makes it a test that replays the files in
 * tests/data/fuzz/NAME, or those that it is given.
 */
#pragma once

#include <glob.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#define fuzz_check(condition)                                                                     \
	do {                                                                                      \
		if (!(condition)) {                                                               \
			fprintf(stderr, "%s:%d: not true: %s\n", __FILE__, __LINE__, #condition); \
			abort();                                                                  \
		}                                                                                 \
	} while (0)

#ifndef FUZZ_WITH_LIBFUZZER
static void fuzz_replay(const char *path)
{
	FILE *file = fopen(path, "rb");
	struct stat info;
	uint8_t *data;

	fprintf(stderr, "%s\n", path);
	fuzz_check(file && fstat(fileno(file), &info) == 0);
	data = malloc(info.st_size ?: 1);
	fuzz_check(data && fread(data, 1, info.st_size, file) == (size_t)info.st_size);
	fclose(file);
	LLVMFuzzerTestOneInput(data, info.st_size);
	free(data);
}

int main(int argc, char **argv) /* NOLINT(misc-definitions-in-headers) */
{
	const char *name = strrchr(__BASE_FILE__, '/') + strlen("/fuzz_");
	char pattern[4096];
	glob_t corpus;

	for (int i = 1; i < argc; i++)
		fuzz_replay(argv[i]);
	if (argc > 1)
		return 0;
	snprintf(pattern, sizeof(pattern), "%s/fuzz/%.*s/*", TEST_DATA_DIR, (int)strcspn(name, "."),
		 name);
	fuzz_check(glob(pattern, 0, NULL, &corpus) == 0);
	for (size_t i = 0; i < corpus.gl_pathc; i++)
		fuzz_replay(corpus.gl_pathv[i]);
	globfree(&corpus);
	return 0;
}
#endif
