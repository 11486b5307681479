// SPDX-License-Identifier: MIT
/* Reading the command line, and the help that describes it. */
#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistr.h>

#include "base/text.h"
#include "command.h"
#include "file.h"

static const char everywhere[] = " url token ca-file json help version ";

static const struct option options[] = {
	{ "color", "C", OPTION_TEXT, PLACE_MESSAGE, "#rrggbb, #rgb or a CSS name" },
	{ "background", "C", OPTION_TEXT, PLACE_MESSAGE, "the same, behind the text" },
	{ "font", "F", OPTION_TEXT, PLACE_MESSAGE, "one of \"signctl fonts\"" },
	{ "size", "N", OPTION_NUMBER, PLACE_MESSAGE, "the line height in pixels" },
	{ "align", "A", OPTION_TEXT, PLACE_MESSAGE, "left, center or right" },
	{ "valign", "A", OPTION_TEXT, PLACE_MESSAGE, "top, middle or bottom" },
	{ "wrap", "W", OPTION_TEXT, PLACE_MESSAGE, "auto, word or none" },
	{ "effect", "E", OPTION_TEXT, PLACE_MESSAGE,
	  "auto, static, scroll, ticker, page or blink" },
	{ "direction", "D", OPTION_TEXT, PLACE_MESSAGE, "left, right, up or down" },
	{ "transition", "T", OPTION_TEXT, PLACE_MESSAGE, "none, slide or fade" },
	{ "speed", "N", OPTION_NUMBER, PLACE_MESSAGE, "pixels a second" },
	{ "duration", "T", OPTION_TIME, PLACE_MESSAGE, "how long it stands each turn" },
	{ "repeat", "N", OPTION_TEXT, PLACE_MESSAGE, "turns before it is removed, or unlimited" },
	{ "ttl", "T", OPTION_TIME, PLACE_MESSAGE, "remove it after 90, 90s, 5m or 2h" },
	{ "id", "ID", OPTION_TEXT, PLACE_MESSAGE, "create or replace the message of this id" },
	{ "zone", "Z", OPTION_TEXT, PLACE_MESSAGE, "one of \"signctl zones\"" },
	{ "image", "NAME", OPTION_TEXT, PLACE_MESSAGE, "an uploaded image, beside the text" },
	{ "fit", "F", OPTION_TEXT, PLACE_MESSAGE, "of an image: fit, fill or actual" },
	{ "dither", "D", OPTION_TEXT, PLACE_MESSAGE, "of an image: auto, on or off" },
	{ "template", NULL, OPTION_FLAG, PLACE_MESSAGE, "fill in {{variables}} and {{time}}" },
	{ "from", "DATE", OPTION_TEXT, PLACE_SCHEDULE,
	  "not before 2027-03-01 or '2027-03-01 18:00'" },
	{ "until", "DATE", OPTION_TEXT, PLACE_SCHEDULE, "not after that" },
	{ "days", "DAYS", OPTION_TEXT, PLACE_SCHEDULE, "only on days such as mon-fri,sun" },
	{ "times", "TIMES", OPTION_TEXT, PLACE_SCHEDULE, "only at times such as 9:00-17:30" },
	{ "follow", NULL, OPTION_FLAG, PLACE_NONE, "with -, show each line once as it comes" },
	{ "name", "NAME", OPTION_TEXT, PLACE_NONE, "store it under this name, not the file's" },
	{ "output", "NAME", OPTION_TEXT, PLACE_NONE, "one of \"signctl outputs\"" },
	{ "at", "T", OPTION_TIME, PLACE_NONE, "the moment in its turn" },
	{ "fps", "N", OPTION_NUMBER, PLACE_NONE, "frames a second; default 30" },
	{ "limit", "N", OPTION_NUMBER, PLACE_NONE, "only the newest" },
	{ "timeout", "T", OPTION_TIME, PLACE_NONE, "how long to listen; default 2s" },
	{ "url", "URL", OPTION_TEXT, PLACE_NONE,
	  "the sign; or SIGNCTL_URL; default 127.0.0.1:8080" },
	{ "token", "TOKEN", OPTION_TEXT, PLACE_NONE,
	  "or SIGNCTL_TOKEN, which other users cannot see" },
	{ "ca-file", "FILE", OPTION_TEXT, PLACE_NONE,
	  "trust this certificate; or SIGNCTL_CA_FILE" },
	{ "json", NULL, OPTION_FLAG, PLACE_NONE, "print the sign's reply, for scripts" },
	{ "help", NULL, OPTION_FLAG, PLACE_NONE, "describe signctl or a command" },
	{ "version", NULL, OPTION_FLAG, PLACE_NONE, "print the version" },
};

static const struct command_group *const groups[] = {
	&message_commands,
	&asset_commands,
	&display_commands,
	&sign_commands,
};

/* Returns NULL past the last. */
static const struct command *command_at(size_t index)
{
	for (size_t i = 0; i < ARRAY_SIZE(groups); index -= groups[i++]->commands.count)
		if (index < groups[i]->commands.count)
			return (const struct command *)groups[i]->commands.rows + index;
	return NULL;
}

const struct option *option_at(size_t index)
{
	return index < ARRAY_SIZE(options) ? &options[index] : NULL;
}

static bool is_listed(const char *list, const char *name)
{
	char word[32];

	snprintf(word, sizeof(word), " %s ", name);
	return list && strstr(list, word);
}

/* In a command's list, "MESSAGE" and "SCHEDULE" stand for all the options of that place. */
static bool takes(const struct command *command, const struct option *option)
{
	static const char *const places[] = { "", "MESSAGE", "SCHEDULE" };

	return is_listed(command->options, option->name) ||
	       (option->place && is_listed(command->options, places[option->place]));
}

const char *call_option(const struct call *call, const char *name)
{
	return json_string_value(json_object_get(call->options, name));
}

bool call_flag(const struct call *call, const char *name)
{
	return json_object_get(call->options, name);
}

int call_number(const char *word, const char *what, double min, double max, double *number,
		struct error *err)
{
	char *end;

	*number = strtod(word, &end);
	if (end == word || *end || !isfinite(*number))
		return error_set(err, EUSAGE, "%s: \"%.40s\" is not a number", what, word);
	if (*number < min || *number > max)
		return error_set(err, EUSAGE, "%s: %s is out of range; use %g to %g", what, word,
				 min, max);
	return 0;
}

char *call_text(const struct call *call, int first, struct error *err)
{
	struct bytes bytes = { 0 };
	FILE *joined;
	char *text;

	if (call->count == first + 1 && strcmp(call->words[first], "-") == 0) {
		if (file_read("-", &bytes, err) < 0)
			return NULL;
	} else {
		joined = open_memstream(&bytes.data, &bytes.size);
		for (int i = first; joined && i < call->count; i++)
			fprintf(joined, "%s%s", i > first ? " " : "", call->words[i]);
		if (!joined || fclose(joined)) {
			error_no_memory(err);
			return NULL;
		}
	}
	text = text_decode(bytes.data, bytes.size, NULL, err);
	free(bytes.data);
	if (text && *text && text[strlen(text) - 1] == '\n')
		text[strlen(text) - 1] = '\0';
	return text;
}

/* "-5°C" and "--- SALE ---" are text. */
static bool is_option(const char *word)
{
	return word[0] == '-' && isalpha((unsigned char)word[word[1] == '-' ? 2 : 1]);
}

static int check_value(const struct option *option, const char *value, struct error *err)
{
	char name[40];
	double number;

	if (u8_check((const uint8_t *)value, strlen(value)))
		return error_set(err, EUSAGE, "--%s: \"%.40s\" is not UTF-8", option->name, value);
	/* An empty value restores a message's default. */
	if (!*value && option->place)
		return 0;
	snprintf(name, sizeof(name), "--%s", option->name);
	if (option->kind == OPTION_TIME && text_to_seconds(value, &number, err) < 0)
		return error_prefix(err, "%s", name);
	if (option->kind == OPTION_NUMBER)
		return call_number(value, name, 0, 1e9, &number, err);
	return 0;
}

/* Returns how many words the option at the start of @words takes up. */
static int read_option(struct call *call, char **words, struct error *err)
{
	const char *start = words[0] + strspn(words[0], "-"), *equals = strchr(start, '=');
	const char *value = equals ? equals + 1 : words[1];
	const struct option *option;
	char name[40];
	int index;

	snprintf(name, sizeof(name), "%.*s", (int)strcspn(start, "="),
		 strcmp(start, "h") == 0 ? "" : start);
	index = names_find(NAMES(options), *name ? name : "help");
	if (index < 0 && names_nearest(NAMES(options), name))
		return error_set(err, EUSAGE, "unknown option --%s; did you mean --%s?", name,
				 names_nearest(NAMES(options), name));
	if (index < 0)
		return error_set(err, EUSAGE,
				 "unknown option \"%s\"; see --help, or put -- before such text",
				 name);

	option = &options[index];
	if (option->kind == OPTION_FLAG) {
		json_object_set_new(call->options, option->name, json_true());
		return equals ? error_set(err, EUSAGE, "--%s takes no value", option->name) : 1;
	}
	if (!value)
		return error_set(err, EUSAGE, "--%s needs a value: %s", option->name, option->help);
	if (check_value(option, value, err) < 0)
		return -1;
	json_object_set_new(call->options, option->name, json_string(value));
	return equals ? 1 : 2;
}

static int find_command(struct call *call, struct error *err)
{
	const char *known[64], *name = call->words[0];
	struct names names = { known, 0, sizeof(*known) };

	for (; names.count < ARRAY_SIZE(known) && command_at(names.count); names.count++)
		known[names.count] = command_at(names.count)->name;
	if (names_find(names, name) < 0 && names_nearest(names, name))
		return error_set(err, EUSAGE, "unknown command \"%.40s\"; did you mean \"%s\"?",
				 name, names_nearest(names, name));
	if (names_find(names, name) < 0)
		return error_set(err, EUSAGE, "unknown command \"%.40s\"; see signctl --help",
				 name);
	call->command = command_at(names_find(names, name));
	call->words++;
	call->count--;
	return 0;
}

static int check_usage(const struct call *call, struct error *err)
{
	const struct command *command = call->command;

	for (const struct option *option = options; option < options + ARRAY_SIZE(options);
	     option++)
		if (call_flag(call, option->name) && !is_listed(everywhere, option->name) &&
		    !takes(command, option))
			return error_set(err, EUSAGE,
					 "%s does not take --%s; see signctl %s --help",
					 command->name, option->name, command->name);
	if (call->count < command->min_words || call->count > command->max_words)
		return error_set(err, EUSAGE, "usage: signctl %s%s%s", command->name,
				 *command->usage ? " " : "", command->usage);
	return 0;
}

int call_parse(struct call *call, int argc, char **argv, struct error *err)
{
	bool more_options = true;

	*call = (struct call){ .words = argv + 1, .options = json_object() };
	for (int i = 1, used; i < argc; i += used) {
		used = 1;
		if (more_options && strcmp(argv[i], "--") == 0)
			more_options = false;
		else if (more_options && is_option(argv[i]))
			used = read_option(call, argv + i, err);
		else if (!call->count && strcmp(argv[i], "help") == 0)
			json_object_set_new(call->options, "help", json_true());
		else
			call->words[call->count++] = argv[i];
		if (used < 0)
			return -1;
	}
	if (!call->count)
		return 0;
	if (find_command(call, err) < 0)
		return -1;
	return call_flag(call, "help") ? 0 : check_usage(call, err);
}

static void print_options(const struct command *command, FILE *out)
{
	fputs("\nOptions:\n", out);
	for (const struct option *option = options; option < options + ARRAY_SIZE(options);
	     option++)
		if (is_listed(everywhere, option->name) || (command && takes(command, option)))
			fprintf(out, "  --%s %-*s %s\n", option->name,
				14 - (int)strlen(option->name), option->value ?: "", option->help);
}

static void print_examples(const char *examples, FILE *out)
{
	fputs("\nExamples:\n", out);
	for (const char *line = examples; *line; line += strspn(line, "\n")) {
		fprintf(out, "  %.*s\n", (int)strcspn(line, "\n"), line);
		line += strcspn(line, "\n");
	}
}

void print_help(const struct command *command, FILE *out)
{
	if (command) {
		fprintf(out, "Usage: signctl %s [OPTION...]%s%s\n%c%s.\n", command->name,
			*command->usage ? " " : "", command->usage, toupper(command->summary[0]),
			command->summary + 1);
		print_options(command, out);
		print_examples(command->examples, out);
		return;
	}
	fputs("Usage: signctl [OPTION...] COMMAND\nControl an LED sign that runs ledsignd.\n", out);
	for (size_t i = 0, index = 0; i < ARRAY_SIZE(groups); i++) {
		fprintf(out, "\n%s:\n", groups[i]->title);
		for (size_t n = 0; n < groups[i]->commands.count; n++, index++)
			fprintf(out, "  %-13s %s\n", command_at(index)->name,
				command_at(index)->summary);
	}
	print_options(NULL, out);
	print_examples("signctl scroll Hello --color red\nsignctl scroll --help", out);
}
