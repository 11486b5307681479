// SPDX-License-Identifier: MIT
#include "base/settings.h"

#include <math.h>
#include <stdalign.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistr.h>

#include "base/settings_syntax.h"

enum {
	MAX_ASKED = 64,
	PATH_SIZE = 128,
	HINT_SIZE = 320
};

struct block {
	struct block *next;
	alignas(max_align_t) char data[];
};

/* A parsed text: the file itself, or one attached to it. */
struct source {
	struct source *next;
	const char *origin;
	config_t tree;
};

struct file {
	struct block *blocks;
	struct source *sources;
	bool failed;
	struct error mistake; /* the first */
};

/* Made for a libconfig setting, and hung on its hook, when a reader first asks for it. */
struct settings {
	struct file *file;
	const struct source *source;
	config_setting_t *setting;
	struct settings *top, *under; /* in an overlay */
	bool entered; /* a reader took it as a group or list, so it knows the members */
	int asked_count;
	const char **asked;
};

static const char *const type_names[] = {
	[SETTINGS_BOOL] = "true or false",  [SETTINGS_NUMBER] = "a number",
	[SETTINGS_STRING] = "a \"string\"", [SETTINGS_GROUP] = "a group { }",
	[SETTINGS_LIST] = "a list ( )",
};

static void note(struct file *file, const struct error *mistake)
{
	if (!file->failed)
		file->mistake = *mistake;
	file->failed = true;
}

static void *file_alloc(struct file *file, size_t size)
{
	struct block *block = calloc(1, sizeof(*block) + size);

	if (!block) {
		note(file, &(struct error){ ENOMEM, "out of memory" });
		return NULL;
	}
	block->next = file->blocks;
	file->blocks = block;
	return block->data;
}

static char *file_strdup(struct file *file, const char *text)
{
	char *copy = file_alloc(file, strlen(text) + 1);

	return copy ? memcpy(copy, text, strlen(text) + 1) : NULL;
}

static void file_destroy(struct file *file)
{
	for (struct source *source = file->sources; source; source = source->next)
		config_destroy(&source->tree);
	for (struct block *block = file->blocks, *next; block; block = next) {
		next = block->next;
		free(block);
	}
	free(file);
}

static struct settings *node_of(struct file *file, const struct source *source,
				config_setting_t *setting)
{
	struct settings *node = config_setting_get_hook(setting);

	if (node)
		return node;
	node = file_alloc(file, sizeof(*node));
	if (node)
		*node = (struct settings){ .file = file, .source = source, .setting = setting };
	config_setting_set_hook(setting, node);
	return node;
}

static struct settings *add_source(struct file *file, const char *text, const char *origin)
{
	struct source *source = file_alloc(file, sizeof(*source));
	struct settings *root;
	struct error err;

	if (!source)
		return NULL;
	*source = (struct source){ .next = file->sources, .origin = file_strdup(file, origin) };
	file->sources = source;
	config_init(&source->tree);
	if (settings_syntax_parse(&source->tree, text, origin, &err) < 0) {
		note(file, &err);
		return NULL;
	}
	root = node_of(file, source, config_root_setting(&source->tree));
	if (root)
		root->entered = true;
	return root;
}

struct settings *settings_parse(const char *text, const char *origin, struct error *err)
{
	struct file *file = calloc(1, sizeof(*file));
	struct settings *root;

	if (!file) {
		error_no_memory(err);
		return NULL;
	}
	root = add_source(file, text, origin);
	if (!file->failed)
		return root; /* NOLINT(clang-analyzer-unix.Malloc): it owns the file */
	*err = file->mistake;
	file_destroy(file);
	return NULL;
}

struct settings *settings_attach(struct settings *node, const char *text, const char *origin)
{
	return node ? add_source(node->file, text, origin) : NULL;
}

void settings_destroy(struct settings *root)
{
	if (root)
		file_destroy(root->file);
}

void *settings_alloc(struct settings *node, size_t size)
{
	return node ? file_alloc(node->file, size) : NULL;
}

bool settings_failed(const struct settings *node)
{
	return node && node->file->failed;
}

struct settings *settings_overlay(struct settings *group, struct settings *top)
{
	struct settings *view = top ? settings_alloc(group, sizeof(*view)) : NULL;

	if (!view)
		return group;
	*view = *top;
	view->top = top;
	view->under = group;
	return view;
}

/* Writes a path such as "outputs[0].layout", and returns its length. */
static size_t write_path(const config_setting_t *setting, char *path)
{
	size_t used;

	if (config_setting_is_root(setting))
		return path[0] = '\0';
	used = write_path(config_setting_parent(setting), path);
	if (config_setting_name(setting))
		snprintf(path + used, PATH_SIZE - used, "%s%s", used ? "." : "",
			 config_setting_name(setting));
	else
		snprintf(path + used, PATH_SIZE - used, "[%d]", config_setting_index(setting));
	return strlen(path);
}

static void locate(struct error *err, const struct source *source, const config_setting_t *setting)
{
	char path[PATH_SIZE];

	if (write_path(setting, path))
		error_prefix(err, "%s", path);
	error_prefix(err, "%s:%d", source->origin, MAX(config_setting_source_line(setting), 1));
}

static struct names asked_names(const struct settings *group)
{
	return (struct names){ group->asked, group->asked_count, sizeof(*group->asked) };
}

static void remember(struct settings *group, const char *key)
{
	const char *copy;

	if (group->asked_count == MAX_ASKED || names_find(asked_names(group), key) >= 0)
		return;
	group->asked = group->asked ?: file_alloc(group->file, MAX_ASKED * sizeof(*group->asked));
	copy = file_strdup(group->file, key);
	if (group->asked && copy)
		group->asked[group->asked_count++] = copy;
}

static struct settings *find(struct settings *group, const char *key)
{
	if (!group || !key)
		return group;
	if (group->top) {
		struct settings *hidden = find(group->under, key);

		return find(group->top, key) ?: hidden;
	}
	if (!config_setting_is_group(group->setting))
		return NULL;
	remember(group, key);
	for (int i = 0; i < config_setting_length(group->setting); i++) {
		config_setting_t *member = config_setting_get_elem(group->setting, i);

		if (strcasecmp(config_setting_name(member), key) == 0)
			return node_of(group->file, group->source, member);
	}
	return NULL;
}

void settings_fail(struct settings *group, const char *key, const char *format, ...)
{
	const struct settings *node = find(group, key) ?: group;
	struct error err = { .code = EINVAL };
	va_list args;

	if (!node)
		return;
	va_start(args, format);
	vsnprintf(err.text, sizeof(err.text), format, args);
	va_end(args);
	locate(&err, node->source, node->setting);
	note(node->file, &err);
}

enum settings_type settings_type(struct settings *group, const char *key)
{
	static const enum settings_type types[] = {
		[CONFIG_TYPE_GROUP] = SETTINGS_GROUP,	[CONFIG_TYPE_INT] = SETTINGS_NUMBER,
		[CONFIG_TYPE_INT64] = SETTINGS_NUMBER,	[CONFIG_TYPE_FLOAT] = SETTINGS_NUMBER,
		[CONFIG_TYPE_STRING] = SETTINGS_STRING, [CONFIG_TYPE_BOOL] = SETTINGS_BOOL,
		[CONFIG_TYPE_ARRAY] = SETTINGS_LIST,	[CONFIG_TYPE_LIST] = SETTINGS_LIST,
	};
	const struct settings *node = find(group, key);

	return node ? types[config_setting_type(node->setting)] : SETTINGS_ABSENT;
}

static struct settings *find_typed(struct settings *group, const char *key, enum settings_type type)
{
	const enum settings_type found = settings_type(group, key);

	if (found == type)
		return find(group, key);
	if (found != SETTINGS_ABSENT)
		settings_fail(group, key, "wrong type, %s; write %s%s", type_names[found],
			      type_names[type],
			      found == SETTINGS_STRING && type < found ? ", without quotes" : "");
	return NULL;
}

bool settings_bool(struct settings *group, const char *key, bool fallback)
{
	const struct settings *node = find_typed(group, key, SETTINGS_BOOL);

	return node ? config_setting_get_bool(node->setting) : fallback;
}

double settings_number(struct settings *group, const char *key, double min, double max,
		       double fallback)
{
	const struct settings *node = find_typed(group, key, SETTINGS_NUMBER);
	double value;

	if (!node)
		return fallback;
	if (config_setting_type(node->setting) == CONFIG_TYPE_FLOAT)
		value = config_setting_get_float(node->setting);
	else
		value = config_setting_get_int64(node->setting);
	if (value >= min && value <= max)
		return value;
	settings_fail(group, key, "%.10g is out of range; use %.10g to %.10g", value, min, max);
	return fallback;
}

int settings_int(struct settings *group, const char *key, int min, int max, int fallback)
{
	const double value = settings_number(group, key, min, max, fallback);

	if (value == floor(value))
		return value;
	settings_fail(group, key, "%.10g is a fraction; write a whole number", value);
	return fallback;
}

const char *settings_string(struct settings *group, const char *key, const char *fallback)
{
	const struct settings *node = find_typed(group, key, SETTINGS_STRING);
	const char *text;

	if (!node)
		return fallback;
	text = config_setting_get_string(node->setting);
	if (!u8_check((const uint8_t *)text, strlen(text)))
		return text;
	settings_fail(group, key, "its \\x escapes are not UTF-8; type the characters themselves");
	return fallback;
}

int settings_choice(struct settings *group, const char *key, struct names choices, int fallback)
{
	const char *word = settings_string(group, key, NULL);
	char hint[HINT_SIZE];

	if (!word)
		return fallback;
	if (names_find(choices, word) >= 0)
		return names_find(choices, word);
	settings_fail(group, key, "unknown value \"%.40s\"; %s", word,
		      names_hint(choices, word, hint, sizeof(hint)));
	return fallback;
}

static struct settings *enter(struct settings *node)
{
	if (node)
		node->entered = true;
	return node;
}

struct settings *settings_group(struct settings *group, const char *key)
{
	return enter(find_typed(group, key, SETTINGS_GROUP));
}

struct settings *settings_list(struct settings *group, const char *key)
{
	return enter(find_typed(group, key, SETTINGS_LIST));
}

int settings_count(const struct settings *node)
{
	return node ? config_setting_length(node->setting) : 0;
}

struct settings *settings_item(struct settings *node, int index)
{
	config_setting_t *item = node ? config_setting_get_elem(node->setting, index) : NULL;

	return item ? enter(node_of(node->file, node->source, item)) : NULL;
}

const char *settings_name(const struct settings *node)
{
	return node ? config_setting_name(node->setting) : NULL;
}

bool settings_require(struct settings *group, const char *key, const char *hint)
{
	if (find(group, key))
		return true;
	settings_fail(group, NULL, "\"%s\" is missing; %s", key, hint);
	return false;
}

/* Finds a key that nobody asked for: with @likely_typo, only one that is close to a known one. */
static int find_unknown(const struct settings *node, bool likely_typo, struct error *err)
{
	const struct names known = asked_names(node);
	char hint[HINT_SIZE];

	for (int i = 0; node->entered && i < settings_count(node); i++) {
		const config_setting_t *member = config_setting_get_elem(node->setting, i);
		const struct settings *child = config_setting_get_hook(member);
		const char *name = config_setting_name(member);

		if (child && find_unknown(child, likely_typo, err) < 0)
			return -1;
		if (child || !name || (likely_typo && !names_nearest(known, name)))
			continue;
		if (names_find(known, name) >= 0)
			error_set(err, EINVAL, "set twice, in different letter case; remove one");
		else
			error_set(err, EINVAL, "unknown key; %s",
				  known.count ? names_hint(known, name, hint, sizeof(hint)) :
						"remove it");
		locate(err, node->source, member);
		return -1;
	}
	return 0;
}

int settings_check(struct settings *root, struct error *err)
{
	const struct file *file = root->file;

	/* A mistyped key is often the cause of another mistake, so it goes first. */
	for (const struct source *source = file->sources; source; source = source->next) {
		const config_setting_t *top = config_root_setting(&source->tree);
		const struct settings *node = config_setting_get_hook(top);

		if (node && find_unknown(node, file->failed, err) < 0)
			return -1;
	}
	if (!file->failed)
		return 0;
	*err = file->mistake;
	return -1;
}
