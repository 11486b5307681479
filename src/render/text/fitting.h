/* SPDX-License-Identifier: MIT */
/* Choosing the size of a text, its line breaks, and whether and which way it moves. */
#pragma once

#include "render/text/sheet.h"

enum motion {
	MOTION_STAND,
	MOTION_PAGE,
	MOTION_SCROLL,
};

struct fitting {
	struct sheet *sheet; /* the caller's to destroy */
	enum motion motion;
	enum direction direction; /* never auto */
};

/* For a stage of @width by @height. The request's size is not read, and its fonts get locked. */
int fit_text(const struct galley_request *request, int width, int height, struct fitting *fitting,
	     struct error *err);
