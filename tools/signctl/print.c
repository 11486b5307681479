// SPDX-License-Identifier: MIT
#include "print.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <unistr.h>
#include <uniwidth.h>

#include "base/text.h"

enum {
	MAX_COLUMNS = 12,
	MAX_CELL_WIDTH = 64,
	PATH_SIZE = 40
};

struct column {
	char path[PATH_SIZE], heading[PATH_SIZE];
	int width; /* 0 if no row has a value */
};

bool print_in_color(void)
{
	const char *no_color = getenv("NO_COLOR"), *terminal = getenv("TERM");

	return isatty(STDOUT_FILENO) && !(no_color && *no_color) &&
	       strcmp(terminal ?: "", "dumb") != 0;
}

json_t *json_at(json_t *json, const char *path)
{
	while (*path) {
		const size_t length = strcspn(path, ".");

		json = json_object_getn(json, path, length);
		path += length + (path[length] == '.');
	}
	return json_is_null(json) ? NULL : json;
}

double number_at(json_t *json, const char *path)
{
	return json_number_value(json_at(json, path));
}

static void write_value(FILE *out, json_t *value)
{
	const char *key;
	json_t *item;
	size_t index = 0;

	if (json_is_string(value))
		fputs(json_string_value(value), out);
	else if (json_is_number(value))
		fprintf(out, "%.10g", round(json_number_value(value) * 100) / 100);
	else if (json_is_boolean(value))
		fputs(json_is_true(value) ? "yes" : "no", out);
	json_object_foreach(value, key, item) {
		fprintf(out, "%s%s ", index++ ? ", " : "", key);
		write_value(out, item);
	}
	json_array_foreach(value, index, item) {
		fputs(index ? "," : "", out);
		write_value(out, item);
	}
}

const char *text_at(json_t *json, const char *path, char buffer[TEXT_AT_SIZE])
{
	/* Longer than the result, so that a character that is cut here is dropped there. */
	char raw[TEXT_AT_SIZE + 8] = "";
	FILE *out = fmemopen(raw, sizeof(raw) - 1, "w");

	if (out) {
		write_value(out, json_at(json, path));
		fclose(out);
	}
	for (char *end = raw; (end = strchr(end, '\n'));)
		*end = ' ';
	return text_printable(buffer, TEXT_AT_SIZE, *raw ? raw : "-");
}

void print_text(const char *text)
{
	const size_t size = 4 * strlen(text) + 1;
	char *lines = strdup(text), *printable = malloc(size);

	for (char *rest = lines; printable && rest;) {
		const char *line = strsep(&rest, "\n");

		if (rest || *line)
			puts(text_printable(printable, size, line));
	}
	free(printable);
	free(lines);
}

static void print_json(const json_t *json)
{
	/* ASCII only, as JSON would let the control characters from 0x80 up through. */
	json_dumpf(json, stdout, JSON_INDENT(2) | JSON_ENSURE_ASCII | JSON_REAL_PRECISION(15));
	putchar('\n');
}

/* Writes a cell, cut to the greatest width, and returns how many terminal columns it takes. */
static int cell_of(json_t *row, const struct column *column, char cell[TEXT_AT_SIZE])
{
	int width = 0;

	text_at(row, column->path, cell);
	for (char *at = cell; *at;) {
		ucs4_t code;
		const int length = u8_strmbtouc(&code, (uint8_t *)at);

		if (width >= MAX_CELL_WIDTH && strlen(at) > strlen("...")) {
			memcpy(at, "...", sizeof("..."));
			return width + strlen("...");
		}
		width += MAX(uc_width(code, "UTF-8"), 0);
		at += length;
	}
	return width;
}

/* Returns the number of columns. Those that no row has a value for are left out. */
static int plan_columns(json_t *rows, const char *list, struct column *columns)
{
	char word[PATH_SIZE], cell[TEXT_AT_SIZE];
	int count = 0, used;

	for (; count < MAX_COLUMNS && sscanf(list, "%39s%n", word, &used) == 1; list += used) {
		struct column *column = &columns[count];
		const char *heading = strchr(word, ':') ? strchr(word, ':') + 1 : word;
		bool filled = false;
		json_t *row;
		size_t index;

		*column = (struct column){ .width = strlen(heading) };
		memcpy(column->path, word, strcspn(word, ":"));
		for (size_t i = 0; heading[i]; i++)
			column->heading[i] = toupper(heading[i]);
		json_array_foreach(rows, index, row) {
			const int width = cell_of(row, column, cell);

			column->width = MAX(column->width, width);
			filled |= strcmp(cell, "-") != 0;
		}
		count += filled;
	}
	return count;
}

void print_table(json_t *rows, const char *list)
{
	struct column columns[MAX_COLUMNS];
	const int count = plan_columns(rows, list, columns);
	char cell[TEXT_AT_SIZE];

	if (!count)
		return;
	fputs(print_in_color() ? "\033[1m" : "", stdout);
	for (int i = 0; i < count; i++)
		printf("%-*s", i < count - 1 ? columns[i].width + 2 : 0, columns[i].heading);
	puts(print_in_color() ? "\033[m" : "");

	for (size_t row = 0; row < json_array_size(rows); row++) {
		for (int i = 0; i < count; i++) {
			const int width = cell_of(json_array_get(rows, row), &columns[i], cell);

			printf("%s%*s", cell, i < count - 1 ? columns[i].width + 2 - width : 0, "");
		}
		putchar('\n');
	}
}

int print_reply(const struct call *call, json_t *reply, const char *path, const char *columns)
{
	if (!reply)
		return -1;
	if (call_flag(call, "json"))
		print_json(reply);
	else if (columns)
		print_table(json_at(reply, path), columns);
	else if (path)
		puts(TEXT_AT(reply, path));
	if (columns && !call_flag(call, "json") && !json_array_size(json_at(reply, path)) &&
	    isatty(STDOUT_FILENO))
		printf("no %s\n", path);
	json_decref(reply);
	return 0;
}
