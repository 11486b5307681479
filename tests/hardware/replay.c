// SPDX-License-Identifier: MIT
/*
 * replay CONFIG_TEXT: plays recorded signals into the panel model of the first output.
 * Each line of standard input is one of:
 *
 *   L TIME LEVELS       the connector's lines in hex, by enum matrix_signal or enum port_line
 *   S TIME HZ BYTES     bytes from an SPI controller
 *   E                   starts a new exposure, whose light is added to the earlier ones'
 *
 * It prints the count of faults, the last one, and the light of each of the canvas's channels.
 */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "config/config.h"
#include "sim/hub75.h"
#include "sim/port.h"

static void add_light(struct sim *sim, float *canvas)
{
	const struct wall *wall = sim->params.wall;
	float light[3];

	for (int index = 0; index < wall->count; index++) {
		const struct panel *panel = &wall->panels[index];

		for (int led = 0; led < wall->panel_width * wall->panel_height; led++) {
			const int u = led % wall->panel_width, v = led / wall->panel_width;
			const int pixel = panel->origin + u * panel->step_u + v * panel->step_v;

			sim->ops->light(sim, index, u, v, light);
			for (int channel = 0; channel < 3; channel++)
				canvas[3 * pixel + channel] += light[channel];
		}
	}
	sim_expose(sim);
}

/* Decodes @hex in place. */
static void feed_bytes(struct sim *sim, int64_t time_ns, int hz, char *hex)
{
	const size_t size = strspn(hex, "0123456789abcdef") / 2;

	for (size_t i = 0; i < size; i++)
		hex[i] = strtol((char[]){ hex[2 * i], hex[2 * i + 1], '\0' }, NULL, 16);
	sim_feed_bytes(sim, time_ns, hz, (uint8_t *)hex, size);
}

static void play(struct sim *sim, bool is_matrix, float *canvas)
{
	char *line = NULL, *rest;
	size_t room = 0;

	while (getline(&line, &room, stdin) > 0) {
		const int64_t time_ns = strtoll(line + 1, &rest, 10);
		const uint32_t number = strtoul(rest, &rest, line[0] == 'L' ? 16 : 10);

		if (line[0] == 'E')
			add_light(sim, canvas);
		else if (line[0] == 'S')
			feed_bytes(sim, time_ns, number, rest + 1);
		else if (is_matrix)
			hub75_sim_set(sim, time_ns, number);
		else
			sim_feed_lines(sim, time_ns, PORT_BIT(PORT_CONFLICT) - 1, number);
	}
	add_light(sim, canvas);
	free(line);
}

static int replay(const struct output_config *output, struct error *err)
{
	const struct sim_params params = { .wall = &output->panels.wall, .gamma = 1 };
	const size_t channels = 3 * (size_t)params.wall->area.width * params.wall->area.height;
	struct sim *sim = output->backend->simulate(output->panels.config, &params, err);
	float *canvas = calloc(channels, sizeof(*canvas));
	const int result = !sim ? -1 : canvas ? 0 : error_no_memory(err);

	if (result == 0) {
		play(sim, strcmp(output->backend->name, "hub75") == 0, canvas);
		printf("%" PRIu64 "\n%s\n", sim->faults, sim->last_fault ?: "");
		fwrite(canvas, sizeof(*canvas), channels, stdout);
	}
	free(canvas);
	sim_destroy(sim);
	return result;
}

int main(int argc, char **argv)
{
	struct error err = { .text = "usage: replay CONFIG_TEXT < SIGNALS" };
	struct configuration *config = NULL;
	int result = -1;

	if (argc == 2)
		config = configuration_create(
			&(struct configuration_source){ .text = argv[1], .origin = "CONFIG" },
			&err);
	if (config)
		result = replay(&config->display.outputs[0], &err);
	if (result < 0)
		fprintf(stderr, "%s\n", err.text);
	configuration_destroy(config);
	return result < 0;
}
