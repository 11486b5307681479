/* SPDX-License-Identifier: MIT */
/* A picture decoded for one zone: every frame upright, scaled and dithered. It never changes. */
#pragma once

#include "render/formats/decoder.h"
#include "render/look.h"
#include "render/patches.h"
#include "render/scaler.h"

enum {
	ART_MAX_BYTES = 64 << 20, /* an animation that needs more loses frames, evenly */
};

struct art_request {
	struct framing framing; /* of the upright picture */
	enum dither dither;
	bool still; /* only the first frame */
};

struct art;

/* Scales @file for a box, and crops it to that. With @whole it enlarges by whole numbers only. */
struct framing art_frame(const struct picture_file *file, int width, int height, enum fit fit,
			 bool whole);

struct art *art_create(const struct picture_file *file, const struct art_request *request,
		       const struct patches *patches, struct error *err);
/* Each owner destroys it, from any thread. Both accept NULL. */
struct art *art_share(struct art *art);
void art_destroy(struct art *art);
size_t art_bytes(const struct art *art);

/* What to draw on patch number @patch. An animation plays for ever. */
const struct sprite *art_sprite(const struct art *art, int patch, int64_t at_ns);
/* When the next frame comes, or TIME_NEVER. */
int64_t art_next_ns(const struct art *art, int64_t at_ns);
