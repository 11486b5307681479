/* SPDX-License-Identifier: MIT */
/* The configuration file, read whole into checked plain structs. */
#pragma once

#include "api/api.h"
#include "content/content.h"
#include "display/display.h"
#include "stream/config.h"

struct config_source {
	const char *text;
	const char *origin; /* its name in messages */
	bool simulate;
	const char *listen; /* overrides http.listen, unless NULL */
	/* For each output, text that is laid over its keys, or NULL. */
	const char *trials[SURFACE_MAX_REGIONS];
};

struct config {
	struct settings *settings; /* owns all that the rest points to */
	const char *name;
	const char *user; /* or NULL */
	struct display_config display;
	struct content_config content;
	struct stream_config stream;
	struct api_config api;
};

/* What "ledsignd --simulate" runs when it is given no file. */
extern const char config_demonstration[];

/* Returns a file's text as UTF-8, however it was saved. The caller frees it. */
char *config_read_file(const char *path, struct error *err);

/* It touches no hardware, network or state. */
struct config *config_create(const struct config_source *source, struct error *err);
void config_destroy(struct config *config);

/* Prints the canvas and the wiring, for "ledsignd --check". */
void config_print(const struct config *config, FILE *out);
