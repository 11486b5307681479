// SPDX-License-Identifier: MIT
#include "scan/output.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "base/log.h"
#include "base/thread.h"
#include "base/triple.h"
#include "bus/realtime.h"
#include "scan/pace.h"

#define FIRST_RETRY_NS (250 * NS_PER_MS)
#define LAST_RETRY_NS (30 * NS_PER_S)
#define STUCK_NS (20 * NS_PER_S)
#define HALT_PATIENCE_NS (500 * NS_PER_MS)

enum {
	WAVEFORM_ALIGNMENT = 64
};

/* A call of output_set_address() that waits for the scan thread. */
struct address_job {
	int address, result;
	bool done;
	struct error *err;
};

struct output {
	struct output_params params;
	const struct scan_backend *backend;
	pthread_t thread;
	struct bell bell;
	atomic_bool stopping;
	atomic_bool wants_frame;
	_Atomic int64_t busy_since_ns; /* 0 while the scan thread keeps off the bus */
	_Atomic(struct address_job *) job;
	struct pace pace;

	/* The scan thread's own. */
	struct sim *sim;
	struct image next_picture;
	bool has_frame, realtime;
	int realtime_index;
	int64_t retry_ns;

	/* The scan thread changes these under the lock, but scans real panels without it. */
	pthread_mutex_t lock;
	pthread_cond_t changed;
	bool started;
	_Atomic(struct scan *) scan; /* NULL while it has failed */
	struct triple slots;
	char *waveforms[TRIPLE_SLOTS];
	uint64_t frame_in_slot[TRIPLE_SLOTS];
	struct image picture;
	uint64_t frame_in_picture;
	struct output_status status;
};

static bool is_null(const struct output *output)
{
	return strcmp(output->params.config->bus, "null") == 0;
}

static char *waveform_create(const struct scan *scan, struct error *err)
{
	const size_t size = (scan->waveform_size / WAVEFORM_ALIGNMENT + 1) * WAVEFORM_ALIGNMENT;
	char *waveform = aligned_alloc(WAVEFORM_ALIGNMENT, size);

	if (waveform)
		return memset(waveform, 0, size);
	error_no_memory(err);
	return NULL;
}

static struct sim *open_model(const struct output *output, FILE *trace, struct error *err)
{
	const struct output_panels *wired = &output->params.config->wired;
	const struct sim_params params = { &wired->wall, output->params.gamma, trace };

	return output->backend->simulate(wired->config, &params, err);
}

static struct scan *open_backend(const struct output *output, struct sim *sim, struct error *err)
{
	const struct output_config *config = output->params.config;
	const struct scan_params params = {
		.config = config->panels.config,
		.wall = &config->panels.wall,
		.gamma = output->params.gamma,
		.board = output->params.board,
		.bus = sim ? "sim" : config->bus,
		.sim = sim,
	};

	return output->backend->open(&params, err);
}

static void close_backend(const struct scan_backend *backend, struct scan *scan)
{
	if (!scan)
		return;
	backend->darken(scan);
	backend->close(scan);
}

static void disconnect(struct output *output)
{
	struct scan *scan;

	pthread_mutex_lock(&output->lock);
	scan = atomic_exchange(&output->scan, NULL);
	for (int slot = 0; slot < TRIPLE_SLOTS; slot++) {
		free(output->waveforms[slot]);
		output->waveforms[slot] = NULL;
	}
	pthread_cond_broadcast(&output->changed);
	pthread_mutex_unlock(&output->lock);
	output->has_frame = false;
	close_backend(output->backend, scan);
}

static int connect_panels(struct output *output, struct error *err)
{
	struct scan *scan = open_backend(output, output->sim, err);
	char missing[sizeof(output->status.realtime)] = "";

	if (!scan)
		return -1;
	for (int slot = 0; slot < TRIPLE_SLOTS; slot++) {
		output->waveforms[slot] = waveform_create(scan, err);
		if (!output->waveforms[slot]) {
			close_backend(output->backend, scan);
			return -1;
		}
	}
	if (scan->realtime && !output->sim && !is_null(output) && !output->realtime) {
		output->realtime_index = (*output->params.realtime_threads)++;
		output->realtime = true;
	}
	if (output->realtime)
		realtime_enter(output->realtime_index, missing, sizeof(missing));
	if (missing[0] && !scan->keeps_time)
		log_warning("output %s may flicker, as it did not get: %s; see ledsignd --doctor",
			    output->params.config->name, missing);
	if (output->status.failures)
		log_info("output %s is open again", output->params.config->name);

	pthread_mutex_lock(&output->lock);
	triple_init(&output->slots);
	output->scan = scan;
	output->status.bus = scan->bus;
	output->status.expected_hz = scan->refresh_hz;
	output->status.error = (struct error){ 0 };
	memcpy(output->status.realtime, missing, sizeof(missing));
	output->wants_frame = true;
	pthread_mutex_unlock(&output->lock);
	bell_ring(output->params.bell);
	return 0;
}

/* Returns how long to wait before the next try. */
static int64_t fail(struct output *output, const struct error *err)
{
	const bool news = output->started && strcmp(err->text, output->status.error.text) != 0;

	/* First, so that the status never shows it stopped without a cause. */
	pthread_mutex_lock(&output->lock);
	output->status.error = *err;
	output->status.failures++;
	pthread_mutex_unlock(&output->lock);
	disconnect(output);
	if (news)
		log_error("output %s: %s; it will be tried again", output->params.config->name,
			  err->text);
	output->retry_ns = CLAMP(2 * output->retry_ns, FIRST_RETRY_NS, LAST_RETRY_NS);
	return output->retry_ns;
}

static void publish_picture(struct output *output)
{
	const struct image drawn = output->next_picture;

	sim_draw(output->sim, &output->next_picture);
	pthread_mutex_lock(&output->lock);
	output->next_picture = output->picture;
	output->picture = drawn;
	output->frame_in_picture = output->frame_in_slot[output->slots.reading];
	output->status.faults = output->sim->faults;
	output->status.last_fault = output->sim->last_fault;
	pthread_cond_broadcast(&output->changed);
	pthread_mutex_unlock(&output->lock);
}

/* Returns how long to wait for a new frame before playing again, or -1. */
static int64_t play(struct output *output, struct error *err)
{
	struct scan *scan = output->scan;
	const bool fresh = triple_take(&output->slots);
	int64_t pause_ns;

	output->has_frame |= fresh;
	if (!output->has_frame)
		return TIME_NEVER;
	if (output->sim)
		sim_expose(output->sim);
	pause_ns = output->backend->refresh(scan, output->waveforms[output->slots.reading], fresh,
					    err);
	if (pause_ns < 0)
		return -1;
	output->retry_ns = 0;
	pace_count(&output->pace, clock_ns(), output->realtime && !pause_ns);
	if (!output->sim)
		return pause_ns;
	/* A model would see the same refresh again and again. */
	publish_picture(output);
	return pause_ns ?: TIME_NEVER;
}

static void run_job(struct output *output)
{
	struct address_job *job = output->job;

	if (!job)
		return;
	if (output->scan)
		job->result = output->backend->set_address(output->scan, job->address, job->err);
	else
		job->result = error_set(job->err, EAGAIN, "the output is not running: %s",
					output->status.error.text);
	pthread_mutex_lock(&output->lock);
	job->done = true;
	output->job = NULL;
	pthread_cond_broadcast(&output->changed);
	pthread_mutex_unlock(&output->lock);
}

static int64_t step(struct output *output)
{
	struct error err;
	int64_t pause_ns;

	if (output->scan)
		pause_ns = play(output, &err);
	else
		pause_ns = connect_panels(output, &err);
	if (pause_ns < 0)
		pause_ns = fail(output, &err);
	if (!output->started) {
		pthread_mutex_lock(&output->lock);
		output->started = true;
		pthread_cond_broadcast(&output->changed);
		pthread_mutex_unlock(&output->lock);
	}
	return pause_ns;
}

static void *scan_thread(void *argument)
{
	struct output *output = argument;
	int64_t deadline_ns = 0;

	for (;;) {
		/* In this order, so that output_halt() sees it busy or it sees the halt. */
		output->busy_since_ns = clock_ns();
		if (output->stopping)
			break;
		run_job(output);
		if (output->scan || output->busy_since_ns >= deadline_ns) {
			const int64_t pause_ns = step(output);

			deadline_ns = pause_ns == TIME_NEVER ? TIME_NEVER : clock_ns() + pause_ns;
		}
		output->busy_since_ns = 0;
		bell_wait(&output->bell, deadline_ns);
	}
	output->busy_since_ns = 0;
	return NULL;
}

static void output_free(struct output *output)
{
	disconnect(output);
	sim_destroy(output->sim);
	image_finish(&output->picture);
	image_finish(&output->next_picture);
	pthread_cond_destroy(&output->changed);
	pthread_mutex_destroy(&output->lock);
	free(output);
}

static int add_model(struct output *output, struct error *err)
{
	const struct rect box = output->params.config->wired.wall.box;

	output->status.simulated = true;
	output->sim = open_model(output, NULL, err);
	if (!output->sim || image_init(&output->picture, box.width, box.height, err) < 0)
		return -1;
	return image_init(&output->next_picture, box.width, box.height, err);
}

struct output *output_create(const struct output_params *params, struct error *err)
{
	struct output *output = calloc(1, sizeof(*output));

	if (!output) {
		error_no_memory(err);
		return NULL;
	}
	output->params = *params;
	output->backend = params->config->backend;
	output->status.bus = params->config->bus;
	output->status.expected_hz = params->config->panels.traits.refresh_hz;
	pthread_mutex_init(&output->lock, NULL);
	pthread_cond_init(&output->changed, NULL);

	if ((strcmp(params->config->bus, "sim") == 0 && add_model(output, err) < 0) ||
	    thread_start(&output->thread, "scan", scan_thread, output, err) < 0) {
		output_free(output);
		return NULL;
	}
	pthread_mutex_lock(&output->lock);
	while (!output->started)
		pthread_cond_wait(&output->changed, &output->lock);
	pthread_mutex_unlock(&output->lock);
	return output;
}

void output_destroy(struct output *output)
{
	if (!output)
		return;
	output->stopping = true;
	bell_ring(&output->bell);
	pthread_join(output->thread, NULL);
	output_free(output);
}

const struct output_config *output_config(const struct output *output)
{
	return output->params.config;
}

bool output_is_simulated(const struct output *output)
{
	return output->sim;
}

void output_status(struct output *output, struct output_status *status)
{
	pthread_mutex_lock(&output->lock);
	*status = output->status;
	status->running = output->scan;
	pthread_mutex_unlock(&output->lock);
	status->refreshes = output->pace.refreshes;
	status->late = output->pace.late;
	status->achieved_hz = status->running ? output->pace.millihertz / 1000.0 : 0;
}

bool output_wants_frame(const struct output *output)
{
	return output->wants_frame;
}

void output_submit(struct output *output, const struct image *canvas, double brightness)
{
	pthread_mutex_lock(&output->lock);
	output->wants_frame = false;
	if (output->scan) {
		const unsigned int slot = output->slots.writing;

		output->backend->encode(output->scan, canvas, brightness, output->waveforms[slot]);
		output->frame_in_slot[slot] = ++output->status.frames;
		/* The null bus takes a waveform and drops it, so the scan thread never sees one. */
		if (!is_null(output) && triple_publish(&output->slots))
			output->status.dropped++;
	}
	pthread_mutex_unlock(&output->lock);
	if (!is_null(output))
		bell_ring(&output->bell);
}

int output_picture(struct output *output, struct image *picture, struct error *err)
{
	const struct rect box = output->params.config->wired.wall.box;

	if (!output->sim)
		return error_set(err, ENOENT, "output %s is not simulated; see frame.png instead",
				 output->params.config->name);
	if (image_init(picture, box.width, box.height, err) < 0)
		return -1;
	pthread_mutex_lock(&output->lock);
	for (const uint64_t last = output->status.frames;
	     output->frame_in_picture < last && output->scan;)
		pthread_cond_wait(&output->changed, &output->lock);
	image_copy(picture, 0, 0, &output->picture);
	pthread_mutex_unlock(&output->lock);
	return 0;
}

int output_trace(const struct output *output, const struct image *canvas, double brightness,
		 FILE *file, struct error *err)
{
	struct sim *sim;
	struct scan *scan;
	char *waveform;
	int result = -1;

	if (!output->backend->simulate)
		return error_set(err, ENOENT, "a %s output has no wires to trace",
				 output->backend->name);
	sim = open_model(output, file, err);
	scan = sim ? open_backend(output, sim, err) : NULL;
	waveform = scan ? waveform_create(scan, err) : NULL;
	if (waveform) {
		output->backend->encode(scan, canvas, brightness, waveform);
		result = output->backend->refresh(scan, waveform, true, err) < 0 ? -1 : 0;
	}
	/* The trace ends with the refresh, so these panels are not darkened. */
	if (scan)
		output->backend->close(scan);
	free(waveform);
	sim_destroy(sim);
	return result;
}

int output_set_address(struct output *output, int address, struct error *err)
{
	struct address_job job = { .address = address, .err = err };

	if (!output->backend->set_address)
		return error_set(err, ENOENT, "%s panels have no address", output->backend->name);
	pthread_mutex_lock(&output->lock);
	while (output->job)
		pthread_cond_wait(&output->changed, &output->lock);
	output->job = &job;
	bell_ring(&output->bell);
	while (!job.done)
		pthread_cond_wait(&output->changed, &output->lock);
	pthread_mutex_unlock(&output->lock);
	return job.result;
}

bool output_is_alive(struct output *output)
{
	const int64_t since_ns = output->busy_since_ns;

	return !since_ns || clock_ns() - since_ns < STUCK_NS;
}

void output_halt(struct output *output)
{
	const int64_t deadline_ns = clock_ns() + HALT_PATIENCE_NS;
	struct scan *scan;

	output->stopping = true;
	while (output->busy_since_ns && !pthread_equal(output->thread, pthread_self()) &&
	       clock_ns() < deadline_ns)
		clock_sleep_until(clock_ns() + NS_PER_MS);
	scan = output->scan;
	if (scan && !output->sim)
		output->backend->darken(scan);
}

void output_stop(struct output *output)
{
	output->stopping = true;
	while (output->busy_since_ns && output_is_alive(output))
		clock_sleep_until(clock_ns() + NS_PER_MS);
	if (!output_is_alive(output))
		output_halt(output);
}
