/* SPDX-License-Identifier: MIT */
/* The configuration file as checked plain structs. The prefix config_ is libconfig's. */
#pragma once

#include "api/api.h"
#include "content/content.h"
#include "display/display.h"
#include "stream/config.h"

struct configuration_source {
	const char *text;
	const char *origin; /* its name in messages */
	bool simulate;
	const char *listen; /* overrides http.listen, unless NULL */
	/* For each output, text that is laid over its keys, or NULL. */
	const char *trials[SURFACE_MAX_REGIONS];
};

struct configuration {
	struct settings *settings; /* owns all that the rest points to */
	const char *name;
	const char *user; /* or NULL */
	struct display_config display;
	struct content_config content;
	struct stream_config stream;
	struct api_config api;
};

/* What "ledsignd --simulate" runs when it is given no file. */
extern const char configuration_demonstration[];

/* Returns a file's text as UTF-8, however it was saved. The caller frees it. */
char *configuration_read_file(const char *path, struct error *err);

/* It touches no hardware, network or state. */
struct configuration *configuration_create(const struct configuration_source *source,
					   struct error *err);
void configuration_destroy(struct configuration *config);

/* Prints the canvas and the wiring, for "ledsignd --check". */
void configuration_print(const struct configuration *config, FILE *out);
