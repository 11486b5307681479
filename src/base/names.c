// SPDX-License-Identifier: MIT
#include "base/names.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

enum {
	LONGEST_WORD = 40
};

const char *names_at(struct names names, size_t index)
{
	return *(const char *const *)((const char *)names.rows + index * names.row_size);
}

int names_find(struct names names, const char *word)
{
	for (size_t i = 0; i < names.count; i++)
		if (strcasecmp(names_at(names, i), word) == 0)
			return i;
	return -1;
}

static int same(char a, char b)
{
	return tolower((unsigned char)a) == tolower((unsigned char)b);
}

/* How many letters must be added, dropped, changed or swapped to make one word the other. */
static int edit_distance(const char *a, int a_length, const char *b, int b_length)
{
	int cost[LONGEST_WORD + 1][LONGEST_WORD + 1] = { 0 };

	for (int i = 0; i <= a_length; i++) {
		for (int j = 0; j <= b_length; j++) {
			int best = i + j;

			if (i && j)
				best = MIN(cost[i - 1][j - 1] + !same(a[i - 1], b[j - 1]),
					   MIN(cost[i - 1][j], cost[i][j - 1]) + 1);
			if (i > 1 && j > 1 && same(a[i - 1], b[j - 2]) && same(a[i - 2], b[j - 1]))
				best = MIN(best, cost[i - 2][j - 2] + 1);
			cost[i][j] = best;
		}
	}
	return cost[a_length][b_length];
}

const char *names_nearest(struct names names, const char *word)
{
	const int length = strnlen(word, LONGEST_WORD);
	const char *nearest = NULL;
	int limit = MAX(length, 2) / 3 + (length == 2);

	for (size_t i = 0; i < names.count; i++) {
		const char *name = names_at(names, i);
		int distance = edit_distance(word, length, name, strnlen(name, LONGEST_WORD));

		/* "clock" for "clock_hz" */
		if (length >= 3 && strncasecmp(name, word, length) == 0)
			distance = MIN(distance, 1);
		if (distance <= limit) {
			nearest = name;
			limit = distance - 1;
		}
	}
	return nearest;
}

char *names_hint(struct names names, const char *word, char *buffer, size_t size)
{
	const char *nearest = names_nearest(names, word);
	size_t used = 0;

	buffer[0] = '\0';
	if (nearest)
		snprintf(buffer, size, "did you mean \"%s\"?", nearest);
	for (size_t i = 0; !nearest && i < names.count && used < size; i++)
		used += snprintf(buffer + used, size - used, "%s%s", i ? ", " : "choose from ",
				 names_at(names, i));
	return buffer;
}
