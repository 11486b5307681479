/* SPDX-License-Identifier: MIT */
/* From an output's "layout" to where each of its panels is, on the wall and on the canvas. */
#pragma once

#include <stdio.h>

#include "base/settings.h"
#include "base/wall.h"

enum {
	LAYOUT_MAX_SIDE = 8192,
	LAYOUT_MAX_PIXELS = 1 << 22,
	LAYOUT_MAX_PANELS = 1024,
};

/* How the canvas lies on the whole wall: mirrored left to right, then turned clockwise. */
struct view {
	int wall_width, wall_height;
	int rotate;
	bool mirror;
};

/*
 * Reads "x", "y", "panel" and "layout" from an output's group, and places the panels on the wall.
 * They live as long as the settings. Returns false after noting a mistake that leaves no wall.
 */
bool layout_read(struct settings *output, const struct wall_rules *rules, struct wall *wall);

/* Reads the key "rotate" of @group: 0, 90, 180 or 270. */
int layout_read_rotation(struct settings *group);

/* The canvas's size, at (0, 0). */
struct rect layout_canvas(const struct view *view);
/* Fills in where the panels are on the canvas. */
void layout_project(struct wall *wall, const struct view *view);
/* Copies the part of @canvas that @box of the wall shows to the same place of @picture. */
void layout_draw(const struct view *view, const struct image *canvas, struct rect box,
		 struct image *picture);

/* The pixels that a panel covers, on the wall and on the canvas. */
struct rect layout_panel_box(const struct wall *wall, const struct panel *panel);
struct rect layout_panel_area(const struct wall *wall, const struct panel *panel, int canvas_width);

/* Prints the wall as a diagram, indented by two spaces. */
void layout_print(const struct wall *wall, const struct wall_rules *rules, FILE *out);
