// SPDX-License-Identifier: MIT
#include "scan/hub75/hub75.h"

#include <stdalign.h>
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "base/gamma.h"
#include "scan/hub75/encoder.h"
#include "scan/hub75/plan.h"

struct waveform {
	bool black;
	int lsb_ns; /* that the steps were made for */
	struct matrix_step steps[HUB75_MAX_PIECES * MATRIX_MAX_ADDRESSES];
	alignas(64) uint32_t words[];
};

struct hub75 {
	struct scan scan;
	const struct hub75_config *config;
	struct matrix_bus *bus; /* NULL for "null" */
	struct hub75_plan plan;

	/* The display thread's. */
	struct hub75_encoder *encoder;
	double gamma;
	int white; /* in the encoder's curve; -1 before the first frame */

	/* The scan thread's. Chips lose their registers with their power, so these are repeated. */
	struct matrix_step init_steps[HUB75_MAX_REGISTERS];
	uint32_t *init_words;
	int64_t until_init_ns;
};

static const char *const buses[] = { "gpiod", "bcm", "rp1" };

static struct hub75 *to_hub75(struct scan *scan)
{
	return container_of(scan, struct hub75, scan);
}

static size_t word_count(const struct hub75_config *config)
{
	return (size_t)config->multiplex.addresses * config->depth * config->matrix.columns;
}

static uint32_t color_mask(const struct matrix_config *matrix)
{
	uint32_t mask = 0;

	for (int chain = 0; chain < matrix->chains; chain++)
		for (int color = 0; color < MATRIX_COLOR_LINES; color++)
			mask |= matrix->pins[matrix_color_signal(chain, color)].bit;
	return mask;
}

static int prepare_init(struct hub75 *hub75, struct error *err)
{
	const struct hub75_config *config = hub75->config;
	const int columns = config->matrix.columns;

	hub75->init_words = calloc(HUB75_MAX_REGISTERS * columns, sizeof(uint32_t));
	if (!hub75->init_words)
		return error_no_memory(err);

	for (int i = 0; i < config->chip->register_count; i++) {
		const struct hub75_register *reg = &config->chip->registers[i];

		hub75->init_steps[i].first_word = i * columns;
		hub75->init_steps[i].latch_clocks = reg->latch_clocks;
		hub75_register_words(config->invert_data ? ~reg->value : reg->value,
				     color_mask(&config->matrix), columns,
				     hub75->init_words + i * columns);
	}
	return 0;
}

static int play_init(struct hub75 *hub75, struct error *err)
{
	const struct matrix_waveform init = { hub75->init_words, hub75->init_steps,
					      hub75->config->chip->register_count };

	hub75->until_init_ns = init.count ? NS_PER_S : TIME_NEVER;
	return init.count ? hub75->bus->ops->play(hub75->bus, &init, true, err) : 0;
}

static int open_bus(struct hub75 *hub75, const struct scan_params *params, struct error *err)
{
	const struct matrix_config *matrix = &hub75->config->matrix;

	if (!strcmp(params->bus, "null"))
		return 0;
	if (!strcmp(params->bus, "sim")) {
		struct matrix_device *device = hub75_sim_device(params->sim, matrix, err);

		hub75->bus = device ? matrix_player_create(device, matrix, err) : NULL;
	} else {
		hub75->bus = matrix_bus_open(params->bus, matrix, params->board, err);
		hub75->scan.realtime = true;
	}
	return hub75->bus ? play_init(hub75, err) : -1;
}

static void hub75_darken(struct scan *scan)
{
	struct matrix_bus *bus = to_hub75(scan)->bus;

	if (bus)
		bus->ops->darken(bus);
}

static void hub75_close(struct scan *scan)
{
	struct hub75 *hub75 = to_hub75(scan);

	if (hub75->bus)
		hub75->bus->ops->close(hub75->bus);
	hub75_encoder_destroy(hub75->encoder);
	free(hub75->init_words);
	free(hub75);
}

static struct scan *hub75_open(const struct scan_params *params, struct error *err)
{
	const struct hub75_config *config = params->config;
	struct hub75 *hub75 = calloc(1, sizeof(*hub75));

	if (!hub75) {
		error_no_memory(err);
		return NULL;
	}
	hub75->config = config;
	hub75->gamma = params->gamma;
	hub75->white = -1;
	hub75->encoder = hub75_encoder_create(config, params->wall, hub75_kernel_best(), err);
	if (!hub75->encoder || prepare_init(hub75, err) < 0 || open_bus(hub75, params, err) < 0) {
		hub75_darken(&hub75->scan);
		hub75_close(&hub75->scan);
		return NULL;
	}

	hub75_plan_init(&hub75->plan, config, hub75->bus ? &hub75->bus->speed : NULL);
	hub75->scan.bus = hub75->bus ? hub75->bus->name : "null";
	hub75->scan.keeps_time = hub75->bus && hub75->bus->keeps_time;
	hub75->scan.refresh_hz = hub75_plan_refresh_hz(&hub75->plan);
	hub75->scan.waveform_size = sizeof(struct waveform) + word_count(config) * sizeof(uint32_t);
	return &hub75->scan;
}

static bool is_black(const struct hub75_config *config, const uint32_t *words)
{
	return words[0] == (config->invert_data ? color_mask(&config->matrix) : 0) &&
	       !memcmp(words, words + 1, (word_count(config) - 1) * sizeof(*words));
}

static void hub75_encode(struct scan *scan, const struct image *canvas, double brightness,
			 void *data)
{
	struct hub75 *hub75 = to_hub75(scan);
	const struct hub75_dimming dimming = hub75_plan_dim(&hub75->plan, brightness);
	struct waveform *waveform = data;

	if (hub75->white != dimming.white) {
		uint16_t curve[256];

		gamma_fill_table(hub75->gamma, dimming.white, curve);
		hub75_encoder_set_curve(hub75->encoder, curve);
		hub75->white = dimming.white;
	}
	if (waveform->lsb_ns != dimming.lsb_ns) {
		hub75_plan_steps(&hub75->plan, dimming.lsb_ns, waveform->steps);
		waveform->lsb_ns = dimming.lsb_ns;
	}
	hub75_encoder_run(hub75->encoder, canvas, waveform->words);
	waveform->black = is_black(hub75->config, waveform->words);
}

static int64_t hub75_refresh(struct scan *scan, const void *data, bool fresh, struct error *err)
{
	struct hub75 *hub75 = to_hub75(scan);
	const struct waveform *waveform = data;
	const struct matrix_waveform frame = { waveform->words, waveform->steps,
					       hub75_plan_step_count(&hub75->plan) };

	if (waveform->black || !waveform->lsb_ns) {
		/* There is no telling how long this will last, or what the power does meanwhile. */
		hub75->until_init_ns = 0;
		return TIME_NEVER;
	}
	if (hub75->until_init_ns <= 0) {
		if (play_init(hub75, err) < 0)
			return -1;
		fresh = true;
	}
	hub75->until_init_ns -= hub75->plan.refresh_ns;
	return hub75->bus->ops->play(hub75->bus, &frame, fresh, err);
}

const struct scan_backend hub75_backend = {
	.name = "hub75",
	.rules = {
		.panel_width = 64,
		.panel_height = 32,
		.sized = true,
		.start = CORNER_TOP_RIGHT,
		.serpentine = true,
		.directional = true,
		.max_chains = MATRIX_MAX_CHAINS,
	},
	.buses = NAMES_INIT(buses),
	.config_size = sizeof(struct hub75_config),
	.read = hub75_config_read,
	.describe = hub75_config_describe,
	.simulate = hub75_config_simulate,
	.open = hub75_open,
	.encode = hub75_encode,
	.refresh = hub75_refresh,
	.darken = hub75_darken,
	.close = hub75_close,
};
