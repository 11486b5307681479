// SPDX-License-Identifier: MIT
#include <math.h>

#include "content/internal.h"

enum {
	FILM_MAX_PIXELS = 4000000
};

/* A scroll begins out of sight: halfway is telling, unless its start has gone by then. */
static int64_t telling_moment(const struct take *take)
{
	const double crossing_ns = take->area.width / take->message->look.speed * NS_PER_S;

	if (!clip_scrolls(take->clip))
		return clip_transition_ns(take->clip);
	return MIN(clip_exit_ns(take->clip) / 2, (int64_t)crossing_ns);
}

static int count_frames(const struct take *take, int64_t start_ns, const struct preview *preview)
{
	const int64_t left_ns = clip_exit_ns(take->clip) - start_ns;
	const int room = FILM_MAX_PIXELS / (take->area.width * take->area.height);
	const double needed = ceil(preview->fps * left_ns / NS_PER_S);

	if (clip_next_ns(take->clip, start_ns) >= start_ns + left_ns)
		return 1;
	return MAX((int)MIN(needed, MIN(preview->frames, room)), 1);
}

static int shoot(const struct take *take, struct preview *preview, struct error *err)
{
	const int64_t start_ns =
		preview->at < 0 ? telling_moment(take) : llround(preview->at * NS_PER_S);
	const struct rect area = take->area;
	struct image black;

	preview->area = area;
	preview->duration = (double)clip_exit_ns(take->clip) / NS_PER_S;
	preview->frames = count_frames(take, start_ns, preview);
	if (image_init(&black, area.width, area.height, err) < 0)
		return -1;
	if (image_init(&preview->film, area.width, area.height * preview->frames, err) < 0) {
		image_finish(&black);
		return -1;
	}
	for (int i = 0; i < preview->frames; i++) {
		struct image view =
			image_view(&preview->film,
				   (struct rect){ 0, i * area.height, area.width, area.height });

		clip_draw_entering(take->clip,
				   start_ns + (int64_t)ceil(i / preview->fps * NS_PER_S), &black,
				   &view);
	}
	image_finish(&black);
	return 0;
}

int content_preview(struct content *content, json_t *fields, struct preview *preview,
		    struct error *err)
{
	struct message *message = message_create(NULL, fields, err);
	struct take *take = NULL;
	int result = -1;

	if (message && schedule_check(&message->schedule, err) < 0)
		error_prefix(err, "schedule");
	else if (message)
		take = takes_render(content, message, NULL, err);
	if (take)
		result = shoot(take, preview, err);
	take_unref(take);
	message_unref(message);
	return result;
}
