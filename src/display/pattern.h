/* SPDX-License-Identifier: MIT */
/* Test patterns, for checking a wall's wiring by eye. */
#pragma once

#include "base/names.h"
#include "display/display.h"

struct pattern {
	const char *name;
	const char *description; /* what to look for */
	void (*draw)(const struct pattern *pattern, const struct display_config *config,
		     struct image *canvas);
	struct rgb color;
};

/* Its rows are struct pattern. Each draws on a black canvas. */
extern const struct names patterns;
