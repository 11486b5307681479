/* SPDX-License-Identifier: MIT */
/* Colours as users write them. */
#pragma once

#include "base/image.h"

enum {
	COLOR_TEXT_SIZE = sizeof("#rrggbb")
};

/* Reads "#rgb", "#rrggbb" or a CSS colour name, in any letter case. */
int color_parse(const char *text, struct rgb *color, struct error *err);
/* Writes "#rrggbb" to @text, and returns it. */
char *color_format(struct rgb color, char text[COLOR_TEXT_SIZE]);
