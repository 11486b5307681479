/* SPDX-License-Identifier: MIT */
/*
 * A look made ready for one zone. Making a clip may be slow. After that it never changes and
 * borrows nothing, and every other call is quick, takes no lock and allocates nothing.
 *
 * Times here count from the start of the clip's turn. A @view has the zone's size.
 */
#pragma once

#include "base/clock.h"
#include "base/surface.h"
#include "render/fonts.h"
#include "render/look.h"

struct clip;

/* @zone is a part of @surface. An unknown font is ENOENT. */
struct clip *clip_create(struct fonts *fonts, const struct look *look,
			 const struct surface *surface, struct rect zone, struct error *err);
/* The same for @old's zone, sharing its picture: @look's image, fit and dither are not read. */
struct clip *clip_rewrite(const struct clip *old, struct fonts *fonts, const struct look *look,
			  struct error *err);
void clip_destroy(struct clip *clip);

/* Roughly the memory that it holds. */
size_t clip_bytes(const struct clip *clip);
bool clip_scrolls(const struct clip *clip);

/*
 * The length of a turn: the duration, all the pages, or a scroll from the first pixel's coming to
 * the last one's leaving. A ticker's turn ends earlier, when the next message may come in.
 */
int64_t clip_turn_ns(const struct clip *clip);

/*
 * Paints all of @view, and returns the time at which the picture next changes, or TIME_NEVER.
 * Past the turn's end what stands goes on standing, blinking and playing, pages start over, and a
 * scroll is gone.
 */
int64_t clip_draw(const struct clip *clip, int64_t at_ns, struct image *view);
/* What clip_draw() would return. The steps of the transition count as changes. */
int64_t clip_next_ns(const struct clip *clip, int64_t at_ns);

/*
 * For a change of text or speed in mid-turn: the time in @clip's turn that carries on from @at_ns
 * in @old's, so that the words on show stay where they are.
 */
int64_t clip_carry_on(const struct clip *clip, const struct clip *old, int64_t at_ns);

/*
 * Tickers. If @next can join @clip (or @clip itself), start its turn at the very end of @clip's,
 * and keep drawing @clip until clip_exit_ns(): the oldest with clip_draw(), then each later one
 * with clip_draw_joined(). If it cannot, let @clip run until clip_exit_ns() first.
 */
bool clip_can_join(const struct clip *clip, const struct clip *next);
/* When the last pixel has left. For all but a ticker this is the end of the turn. */
int64_t clip_exit_ns(const struct clip *clip);
/* As clip_draw(), but leaves alone what lies ahead of the clip. */
int64_t clip_draw_joined(const struct clip *clip, int64_t at_ns, struct image *view);

/* How long @clip takes to replace the message before it, at the start of its turn; often 0. */
int64_t clip_transition_ns(const struct clip *clip);
/*
 * As clip_draw(), with that slide or fade. @before is the zone as it last was, in pixels of its
 * own. Once the transition is over it is not read.
 */
int64_t clip_draw_entering(const struct clip *clip, int64_t at_ns, const struct image *before,
			   struct image *view);
