// SPDX-License-Identifier: MIT
#include "display/display.h"

#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "base/thread.h"
#include "content/player.h"
#include "display/power.h"
#include "stream/stream.h"

#define STUCK_NS (10 * NS_PER_S)

struct display {
	struct display_params params;
	struct output *outputs[SURFACE_MAX_REGIONS];
	atomic_int realtime_threads;
	struct power_meter *meter;
	pthread_t thread;
	atomic_bool stopping;
	_Atomic int64_t busy_since_ns; /* 0 while the thread sleeps */

	/* The thread holds the lock for the whole of each pass. */
	pthread_mutex_t lock;
	pthread_cond_t passed;
	unsigned int rings_served;
	struct image canvases[2];  /* the last frame composed, and the next */
	const struct image *shown; /* one of them, or a stream's own frame */
	struct image held;
	struct display_status status;
};

/* Returns the canvas. A stream that covers it all is shown from where it lies, with no copy. */
static const struct image *compose(struct display *display, const struct stream_frame *live,
				   const struct content_state *state)
{
	struct image *canvas = &display->canvases[display->shown == display->canvases];
	const bool covered = live->image && rect_contains(live->area, image_bounds(canvas));

	if (covered && !state->alerting)
		return live->image;
	if (!covered && display->held.pixels) {
		image_copy(canvas, 0, 0, &display->held);
	} else if (!covered) {
		image_fill(canvas, (struct rgb){ 0 });
		content_draw_playlists(display->params.content, canvas);
	}
	if (live->image)
		image_copy(canvas, live->area.x, live->area.y, live->image);
	if (state->alerting)
		content_draw_alerts(display->params.content, canvas);
	return canvas;
}

static const char *source_of(const struct display *display, const struct stream_frame *live,
			     const struct content_state *state)
{
	if (state->alerting)
		return "messages";
	if (live->image)
		return "stream";
	if (display->held.pixels)
		return "frame";
	return state->showing ? "messages" : "idle";
}

static void limit_power(const struct display *display, struct display_status *status)
{
	const double supply = display->params.config->supply_watts;

	status->watts = status->brightness * power_meter_read(display->meter, display->shown);
	status->limited = supply && status->watts > supply;
	if (status->limited) {
		status->brightness *= supply / status->watts;
		status->watts = supply;
	}
}

/* Returns when the next pass is due. */
static int64_t pass(struct display *display)
{
	const struct display_params *params = &display->params;
	const struct stream_frame live = stream_frame(params->stream);
	const struct image *before = display->shown;
	struct display_status status = display->status;
	struct content_state state;
	bool changed;

	content_advance(params->content, clock_instant(),
			display->held.pixels ? image_bounds(&display->held) : live.area, &state);
	display->shown = compose(display, &live, &state);
	status.source = source_of(display, &live, &state);
	status.brightness = state.brightness;
	limit_power(display, &status);

	/* After a fresh stream frame, the one before may already be in use again. */
	changed = !before || live.fresh || status.brightness != display->status.brightness ||
		  (before != display->shown && !image_equal(before, display->shown));
	status.frames += changed;
	for (int i = 0; i < params->config->output_count; i++)
		if (changed || output_wants_frame(display->outputs[i]))
			output_submit(display->outputs[i], display->shown, status.brightness);

	if (changed)
		feed_publish(params->feed, FEED_FRAME);
	if (strcmp(status.source, display->status.source) != 0)
		feed_publish(params->feed, FEED_SHOWN);
	display->status = status;
	return state.next_ns;
}

static void *display_thread(void *argument)
{
	struct display *display = argument;

	/* Or busy requests make a scroll stumble. */
	thread_favour();
	while (!display->stopping) {
		int64_t next_ns;

		display->busy_since_ns = clock_ns();
		pthread_mutex_lock(&display->lock);
		display->rings_served = display->params.bell->rings;
		next_ns = pass(display);
		pthread_cond_broadcast(&display->passed);
		pthread_mutex_unlock(&display->lock);
		display->busy_since_ns = 0;
		bell_wait(display->params.bell, next_ns);
	}
	return NULL;
}

static int open_parts(struct display *display, struct error *err)
{
	const struct display_config *config = display->params.config;
	struct output_params params = {
		.realtime_threads = &display->realtime_threads,
		.gamma = config->gamma,
		.board = display->params.board,
		.bell = display->params.bell,
	};

	for (size_t i = 0; i < ARRAY_SIZE(display->canvases); i++)
		if (image_init(&display->canvases[i], config->surface.width, config->surface.height,
			       err) < 0)
			return -1;
	for (int i = 0; i < config->output_count; i++) {
		params.config = &config->outputs[i];
		display->outputs[i] = output_create(&params, err);
		if (!display->outputs[i])
			return error_prefix(err, "output %s", params.config->name);
	}
	display->meter = power_meter_create(config, err);
	return display->meter ? 0 : -1;
}

static void display_free(struct display *display)
{
	for (size_t i = 0; i < ARRAY_SIZE(display->outputs); i++)
		output_destroy(display->outputs[i]);
	for (size_t i = 0; i < ARRAY_SIZE(display->canvases); i++)
		image_finish(&display->canvases[i]);
	image_finish(&display->held);
	power_meter_destroy(display->meter);
	pthread_cond_destroy(&display->passed);
	pthread_mutex_destroy(&display->lock);
	free(display);
}

struct display *display_create(const struct display_params *params, struct error *err)
{
	struct display *display = calloc(1, sizeof(*display));

	if (!display) {
		error_no_memory(err);
		return NULL;
	}
	display->params = *params;
	display->status.source = "idle";
	display->rings_served = params->bell->rings - 1;
	pthread_mutex_init(&display->lock, NULL);
	pthread_cond_init(&display->passed, NULL);
	if (open_parts(display, err) < 0 ||
	    thread_start(&display->thread, "display", display_thread, display, err) < 0) {
		display_free(display);
		return NULL;
	}
	display_sync(display);
	return display;
}

void display_destroy(struct display *display)
{
	if (!display)
		return;
	display->stopping = true;
	bell_ring(display->params.bell);
	pthread_join(display->thread, NULL);
	display_free(display);
}

const struct display_config *display_config(const struct display *display)
{
	return display->params.config;
}

struct output *display_output(const struct display *display, int index)
{
	return index < display->params.config->output_count ? display->outputs[index] : NULL;
}

void display_status(struct display *display, struct display_status *status)
{
	pthread_mutex_lock(&display->lock);
	*status = display->status;
	pthread_mutex_unlock(&display->lock);
}

void display_sync(struct display *display)
{
	const unsigned int rings = display->params.bell->rings;

	pthread_mutex_lock(&display->lock);
	while ((int)(rings - display->rings_served) > 0)
		pthread_cond_wait(&display->passed, &display->lock);
	pthread_mutex_unlock(&display->lock);
}

/* Exchanges the held picture with @picture. */
static void swap_held(struct display *display, struct image *picture)
{
	struct image old;

	pthread_mutex_lock(&display->lock);
	old = display->held;
	display->held = *picture;
	pthread_mutex_unlock(&display->lock);
	*picture = old;
	bell_ring(display->params.bell);
}

int display_hold(struct display *display, const struct image *picture, struct error *err)
{
	const struct surface *surface = &display->params.config->surface;
	struct image copy = { 0 };

	if (picture) {
		if (image_init(&copy, surface->width, surface->height, err) < 0)
			return -1;
		image_copy(&copy, 0, 0, picture);
	}
	swap_held(display, &copy);
	image_finish(&copy);
	return 0;
}

void display_take_held(struct display *display, struct image *picture)
{
	*picture = (struct image){ 0 };
	swap_held(display, picture);
}

int display_snapshot(struct display *display, struct image *picture, struct error *err)
{
	const struct surface *surface = &display->params.config->surface;

	if (image_init(picture, surface->width, surface->height, err) < 0)
		return -1;
	pthread_mutex_lock(&display->lock);
	image_copy(picture, 0, 0, display->shown);
	pthread_mutex_unlock(&display->lock);
	return 0;
}

bool display_is_alive(struct display *display)
{
	const int64_t since_ns = display->busy_since_ns;

	for (int i = 0; display_output(display, i); i++)
		if (!output_is_alive(display->outputs[i]))
			return false;
	return !since_ns || clock_ns() - since_ns < STUCK_NS;
}
