// SPDX-License-Identifier: MIT
#include "config/config.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "config/outputs.h"

enum {
	MAX_FILE_SIZE = 1 << 20,
	MAX_NAME = 63
};

char *configuration_read_file(const char *path, struct error *err)
{
	FILE *file = fopen(path, "re");
	char *bytes = file ? malloc(MAX_FILE_SIZE + 1) : NULL, *text = NULL;
	const size_t size = bytes ? fread(bytes, 1, MAX_FILE_SIZE + 1, file) : 0;

	if (!bytes || ferror(file))
		error_errno(err, "cannot read it");
	else if (size > MAX_FILE_SIZE)
		error_set(err, EFBIG, "it is over %d bytes, so it is no configuration",
			  MAX_FILE_SIZE);
	else
		text = text_decode(bytes, size, NULL, err);
	if (!text)
		error_prefix(err, "%s", path);
	free(bytes);
	if (file)
		fclose(file);
	return text;
}

static const char *read_name(struct settings *root)
{
	char *host = settings_alloc(root, HOST_NAME_MAX + 1);
	const char *name = settings_string(root, "name", NULL);

	if (name && (!*name || strlen(name) > MAX_NAME))
		settings_fail(root, "name", "it has %zu bytes; use 1 to %d", strlen(name),
			      MAX_NAME);
	if (name)
		return name;
	return host && gethostname(host, HOST_NAME_MAX) == 0 && *host ? host : "ledsign";
}

static void read_keys(struct configuration *config, const struct configuration_source *source,
		      struct rect least)
{
	struct settings *root = config->settings;
	struct surface *surface = &config->display.surface;
	struct stream_zone zones[CONTENT_MAX_ZONES];

	config->name = read_name(root);
	config->user = settings_string(root, "user", NULL);
	/* With no canvas the other keys are still read, so that a typing slip among them shows. */
	if (!outputs_read(root, source, least, &config->display))
		*surface = (struct surface){ .width = 1, .height = 1 };
	content_config_read(root, surface, &config->content);
	for (int i = 0; i < config->content.zone_count; i++)
		zones[i] = (struct stream_zone){ config->content.zones[i].name,
						 config->content.zones[i].area };
	stream_config_read(root, surface->width, surface->height, zones, config->content.zone_count,
			   &config->stream);
	api_config_read(root, &config->api);
}

static struct configuration *parse(const struct configuration_source *source, struct rect least,
				   struct error *err)
{
	struct configuration *config = calloc(1, sizeof(*config));

	if (!config) {
		error_no_memory(err);
		return NULL;
	}
	config->settings = settings_parse(source->text, source->origin, err);
	if (!config->settings)
		goto err_destroy;
	read_keys(config, source, least);
	if (settings_check(config->settings, err) < 0)
		goto err_destroy;
	if (source->listen && api_config_listen(&config->api, source->listen, err) < 0) {
		error_prefix(err, "--listen");
		goto err_destroy;
	}
	return config;

err_destroy:
	configuration_destroy(config);
	return NULL;
}

struct configuration *configuration_create(const struct configuration_source *source,
					   struct error *err)
{
	const struct configuration_source plain = {
		source->text, source->origin, source->simulate, source->listen, { NULL }
	};
	struct configuration *config = parse(source, (struct rect){ 0 }, err);
	struct rect wall;

	if (config || memcmp(source->trials, plain.trials, sizeof(plain.trials)) == 0)
		return config;

	/* A trial may leave zones off the canvas. Then the canvas keeps at least its old size. */
	config = parse(&plain, (struct rect){ 0 }, err);
	if (!config)
		return NULL;
	wall = (struct rect){ 0, 0, config->display.view.wall_width,
			      config->display.view.wall_height };
	configuration_destroy(config);
	return parse(source, wall, err);
}

void configuration_destroy(struct configuration *config)
{
	if (config)
		settings_destroy(config->settings);
	free(config);
}
