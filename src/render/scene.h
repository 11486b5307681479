/* SPDX-License-Identifier: MIT */
/* Where a message's text and picture lie in their zone, and how they move. Time is for the clip. */
#pragma once

#include "render/art.h"
#include "render/text/fitting.h"

struct scene {
	struct patches patches;
	struct rgb background, ink;
	struct sheet *sheet; /* or NULL */
	struct art *art;     /* or NULL */
	bool art_is_icon, art_moves;

	enum motion motion;
	enum direction direction; /* never auto */
	enum valign valign;
	/* In the zone. What moves shows only on the stage, and lies as if it had just come. */
	struct rect stage, text_at, art_at;
	int length; /* of what scrolls, along its way */
	int pages, lines_per_page;
};

/* One moment of a scene. */
struct pose {
	struct rect window; /* the part of the zone to paint */
	int x, y;	    /* how far the whole is pushed aside */
	int travelled;	    /* by a scroll, from where it is just out of view */
	int page;
	bool dark;
	int64_t art_ns;
};

/* Takes the picture from @old, unless that is NULL. Call scene_finish() in any case. */
int scene_init(struct scene *scene, struct fonts *fonts, const struct look *look,
	       const struct patches *patches, const struct scene *old, struct error *err);
void scene_finish(struct scene *scene);

void scene_draw(const struct scene *scene, const struct pose *pose, struct image *view);

/* How far a scroll's leading edge goes to cross the stage. */
int scene_crossing(const struct scene *scene);
/* The part of @area that something coming in @direction has reached after @distance. */
struct rect rect_entered(struct rect area, enum direction direction, int distance);
