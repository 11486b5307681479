// SPDX-License-Identifier: MIT
#include "render/clip.h"

#include <math.h>
#include <stdlib.h>

#include "render/dither.h"
#include "render/scene.h"

#define BLINK_NS (500 * NS_PER_MS) /* lit, and then as long dark */
#define TRANSITION_NS (500 * NS_PER_MS)
#define LONGEST_TURN_NS (INT64_MAX / 4) /* leaves room to add it to a clock */

enum {
	FADE_STEPS = 32
};

struct clip {
	struct scene scene;
	enum effect effect;
	enum transition transition;
	int64_t step_ns; /* of a scroll: a whole number, so that all steps are equal */
	int64_t duration_ns;
};

static struct clip *create(struct fonts *fonts, const struct look *look,
			   const struct patches *patches, const struct scene *old,
			   struct error *err)
{
	struct clip *clip;

	if (look_check(look, err) < 0)
		return NULL;
	clip = calloc(1, sizeof(*clip));
	if (!clip) {
		error_no_memory(err);
		return NULL;
	}
	if (scene_init(&clip->scene, fonts, look, patches, old, err) < 0) {
		clip_destroy(clip);
		return NULL;
	}
	clip->effect = look->effect;
	clip->transition = look->effect == EFFECT_TICKER ? TRANSITION_NONE : look->transition;
	clip->step_ns = llround(NS_PER_S / look->speed);
	clip->duration_ns = llround(NS_PER_S * look->duration);
	return clip;
}

struct clip *clip_create(struct fonts *fonts, const struct look *look,
			 const struct surface *surface, struct rect zone, struct error *err)
{
	struct patches patches;

	patches_init(&patches, surface, zone);
	return create(fonts, look, &patches, NULL, err);
}

struct clip *clip_rewrite(const struct clip *old, struct fonts *fonts, const struct look *look,
			  struct error *err)
{
	return create(fonts, look, &old->scene.patches, &old->scene, err);
}

void clip_destroy(struct clip *clip)
{
	if (!clip)
		return;
	scene_finish(&clip->scene);
	free(clip);
}

size_t clip_bytes(const struct clip *clip)
{
	const struct scene *scene = &clip->scene;

	return sizeof(*clip) + (scene->sheet ? sheet_bytes(scene->sheet) : 0) +
	       (scene->art ? art_bytes(scene->art) : 0);
}

bool clip_scrolls(const struct clip *clip)
{
	return clip->scene.motion == MOTION_SCROLL;
}

static int steps_to_exit(const struct clip *clip)
{
	return clip->scene.length + scene_crossing(&clip->scene);
}

int64_t clip_exit_ns(const struct clip *clip)
{
	if (clip_scrolls(clip))
		return steps_to_exit(clip) * clip->step_ns;
	return MIN(clip->scene.pages, LONGEST_TURN_NS / clip->duration_ns) * clip->duration_ns;
}

int64_t clip_turn_ns(const struct clip *clip)
{
	if (clip->effect == EFFECT_TICKER)
		return clip->scene.length * clip->step_ns;
	return clip_exit_ns(clip);
}

static int transition_steps(const struct clip *clip)
{
	const struct patches *zone = &clip->scene.patches;

	if (clip->transition == TRANSITION_FADE)
		return FADE_STEPS;
	return direction_is_vertical(clip->scene.direction) ? zone->height : zone->width;
}

int64_t clip_transition_ns(const struct clip *clip)
{
	const int steps = transition_steps(clip);

	if (clip->transition == TRANSITION_NONE)
		return 0;
	return MIN(TRANSITION_NS, clip_turn_ns(clip) / 2) / steps * steps;
}

static int64_t transition_step_ns(const struct clip *clip)
{
	return clip_transition_ns(clip) / transition_steps(clip);
}

static int64_t next_multiple(int64_t at_ns, int64_t period_ns)
{
	return at_ns - at_ns % period_ns + period_ns;
}

int64_t clip_next_ns(const struct clip *clip, int64_t at_ns)
{
	const struct scene *scene = &clip->scene;
	int64_t next_ns = TIME_NEVER;

	at_ns = MAX(at_ns, 0);
	if (clip_scrolls(clip) && at_ns < clip_exit_ns(clip))
		next_ns = next_multiple(at_ns, clip->step_ns);
	if (scene->pages > 1)
		next_ns = next_multiple(at_ns, clip->duration_ns);
	if (clip->effect == EFFECT_BLINK)
		next_ns = MIN(next_ns, next_multiple(at_ns, BLINK_NS));
	if (at_ns < clip_transition_ns(clip))
		next_ns = MIN(next_ns, next_multiple(at_ns, transition_step_ns(clip)));
	if (scene->art)
		next_ns = MIN(next_ns, art_next_ns(scene->art, at_ns));
	return next_ns;
}

static struct pose pose_at(const struct clip *clip, int64_t at_ns)
{
	at_ns = MAX(at_ns, 0);
	return (struct pose){
		.window = { 0, 0, clip->scene.patches.width, clip->scene.patches.height },
		.travelled = MIN(at_ns / clip->step_ns, steps_to_exit(clip)),
		.page = at_ns / clip->duration_ns % clip->scene.pages,
		.dark = clip->effect == EFFECT_BLINK && at_ns / BLINK_NS % 2,
		.art_ns = at_ns,
	};
}

int64_t clip_draw(const struct clip *clip, int64_t at_ns, struct image *view)
{
	const struct pose pose = pose_at(clip, at_ns);

	scene_draw(&clip->scene, &pose, view);
	return clip_next_ns(clip, at_ns);
}

/* Where text starts in what scrolls, from the edge that leads. */
static int text_lead(const struct scene *scene)
{
	const bool vertical = direction_is_vertical(scene->direction);
	const int start =
		vertical ? scene->text_at.y - scene->stage.y : scene->text_at.x - scene->stage.x;

	if (scene->direction == DIRECTION_LEFT || scene->direction == DIRECTION_UP)
		return start;
	return scene->length - start - (vertical ? scene->text_at.height : scene->text_at.width);
}

int64_t clip_carry_on(const struct clip *clip, const struct clip *old, int64_t at_ns)
{
	const struct scene *scene = &clip->scene, *before = &old->scene;
	int64_t steps = pose_at(old, at_ns).travelled;
	int gone;

	if (!clip_scrolls(clip) && !clip_scrolls(old))
		return at_ns;
	if (!clip_scrolls(clip) || !clip_scrolls(old) || scene->direction != before->direction)
		return 0;
	gone = steps - scene_crossing(before) - text_lead(before);
	if (gone > 0 && scene->sheet && before->sheet)
		steps += sheet_drift(scene->sheet, before->sheet, scene->direction, gone);
	return MAX(steps, 0) * clip->step_ns +
	       llround((double)(at_ns % old->step_ns) * clip->step_ns / old->step_ns);
}

bool clip_can_join(const struct clip *clip, const struct clip *next)
{
	return clip->effect == EFFECT_TICKER && next->effect == EFFECT_TICKER &&
	       clip->step_ns == next->step_ns && clip->scene.direction == next->scene.direction;
}

int64_t clip_draw_joined(const struct clip *clip, int64_t at_ns, struct image *view)
{
	struct pose pose = pose_at(clip, at_ns);

	pose.window = rect_entered(pose.window, clip->scene.direction, pose.travelled);
	scene_draw(&clip->scene, &pose, view);
	return clip_next_ns(clip, at_ns);
}

/* The clip pushes @before out. If it scrolls it keeps its own pace, and is only uncovered. */
static void draw_slide(const struct clip *clip, struct pose *pose, int step,
		       const struct image *before, struct image *view)
{
	const enum direction direction = clip->scene.direction;
	const int sign = direction == DIRECTION_LEFT || direction == DIRECTION_UP ? -1 : 1;
	const int x = direction_is_vertical(direction) ? 0 : sign, y = sign - x;

	image_copy(view, x * step, y * step, before);
	pose->window = rect_entered(pose->window, direction, step);
	if (!clip_scrolls(clip)) {
		pose->x = x * (step - view->width);
		pose->y = y * (step - view->height);
	}
	scene_draw(&clip->scene, pose, view);
}

/* LEDs with few levels cannot fade, so there the pixels change over one by one. */
static void fade_patch(const struct surface_region *patch, int step, const struct image *before,
		       struct image *view)
{
	const struct rect area = patch->area;

	for (int y = area.y; y < area.y + area.height; y++) {
		for (int x = area.x; x < area.x + area.width; x++) {
			const uint8_t *from = image_pixel(before, x, y);
			uint8_t *to = image_pixel(view, x, y);
			uint8_t share = step * 255 / FADE_STEPS;

			if (!shades_are_smooth(patch->shades))
				share = dither_rank(x, y) * FADE_STEPS < step * 64 ? 255 : 0;
			for (int i = 0; i < 3; i++)
				to[i] = mix(from[i], to[i], share);
		}
	}
}

static void draw_fade(const struct clip *clip, struct pose *pose, int step,
		      const struct image *before, struct image *view)
{
	const struct patches *patches = &clip->scene.patches;

	for (int i = 0; i < patches->count; i++) {
		pose->window = patches->patch[i].area;
		scene_draw(&clip->scene, pose, view);
		fade_patch(&patches->patch[i], step, before, view);
	}
}

int64_t clip_draw_entering(const struct clip *clip, int64_t at_ns, const struct image *before,
			   struct image *view)
{
	const int64_t step_ns = transition_step_ns(clip);
	struct pose pose = pose_at(clip, at_ns);

	at_ns = MAX(at_ns, 0);
	if (at_ns >= clip_transition_ns(clip))
		return clip_draw(clip, at_ns, view);
	if (clip->transition == TRANSITION_FADE)
		draw_fade(clip, &pose, at_ns / step_ns, before, view);
	else
		draw_slide(clip, &pose, at_ns / step_ns, before, view);
	return clip_next_ns(clip, at_ns);
}
