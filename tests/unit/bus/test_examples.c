// SPDX-License-Identifier: MIT
/* Runs the examples of docs/extending.md. The first two functions stand in for the tables. */
#include "../../../docs/examples/examples.h"
#include "bus/sysfile.h"
#include "config/config.h"
#include "root.h"
#include "scan/hub75/hub75.h"
#include "sim/hub75.h"

static struct sim *panel;
static int64_t now_ns;

const struct scan_backend *scan_backend_at(size_t index)
{
	return index == 0 ? &hub75_backend : index == 1 ? &ascii_backend : NULL;
}

struct matrix_bus *matrix_bus_open(const char *name, const struct matrix_config *config,
				   struct board *board, struct error *err)
{
	return one_register_open(config, board, err);
}

void connector_write(uint32_t levels)
{
	hub75_sim_set(panel, now_ns, levels);
}

void connector_wait(uint32_t ns)
{
	now_ns += ns;
}

static struct configuration *configure(const char *text)
{
	struct error err;
	struct configuration *config = configuration_create(
		&(struct configuration_source){ .text = text, .origin = "test" }, &err);

	if (!config)
		fail_msg("%s", err.text);
	return config;
}

static struct scan *show(const struct output_config *output, const struct image *canvas)
{
	const struct scan_params params = { .config = output->panels.config,
					    .wall = &output->panels.wall,
					    .gamma = 1,
					    .bus = "auto" };
	struct error err;
	struct scan *scan = output->backend->open(&params, &err);
	void *waveform;

	if (!scan)
		fail_msg("%s", err.text);
	waveform = aligned_alloc(64, DIV_ROUND_UP(scan->waveform_size, 64) * 64);
	assert_non_null(waveform);
	memset(waveform, 0, scan->waveform_size);
	output->backend->encode(scan, canvas, 1, waveform);
	assert_ok(output->backend->refresh(scan, waveform, true, &err), &err);
	free(waveform);
	return scan;
}

static void the_backend_writes_its_picture(void **state)
{
	struct configuration *config;
	struct image canvas;
	struct scan *scan;
	struct error err;
	char text[256];

	snprintf(text, sizeof(text),
		 "outputs = ( { driver = \"ascii\"; file = \"%s/sign\";"
		 "panel = { width = 4; height = 2; }; } );",
		 (char *)*state);
	config = configure(text);
	assert_ok(image_init(&canvas, 4, 2, &err), &err);
	image_pixel(&canvas, 1, 0)[0] = image_pixel(&canvas, 3, 1)[2] = 200;

	scan = show(config->display.outputs, &canvas);
	sysfile_read(*state, "/sign", text, sizeof(text));
	assert_string_equal(text, ".#..\n...#\n");
	ascii_backend.darken(scan);
	assert_int_equal(sysfile_read(*state, "/sign", text, sizeof(text)), 0);

	ascii_backend.close(scan);
	image_finish(&canvas);
	configuration_destroy(config);
}

static void the_device_drives_the_panel_model(void **state)
{
	struct configuration *config = configure("outputs = ( { driver = \"hub75\"; } );");
	const struct output_config *output = config->display.outputs;
	const struct sim_params params = { .wall = &output->panels.wall, .gamma = 1 };
	struct image canvas, seen;
	uint32_t seed = 1;
	struct error err;

	panel = hub75_backend.simulate(output->panels.config, &params, &err);
	assert_non_null(panel);
	assert_ok(image_init(&canvas, 64, 32, &err), &err);
	assert_ok(image_init(&seen, 64, 32, &err), &err);
	for (int i = 0; i < 64 * 32 * 3; i++)
		canvas.pixels[i] = random_below(&seed, 256);

	hub75_backend.close(show(output, &canvas));
	sim_draw(panel, &seen);
	assert_memory_equal(seen.pixels, canvas.pixels, 64 * 32 * 3);
	assert_int_equal(panel->faults, 0);

	image_finish(&canvas);
	image_finish(&seen);
	sim_destroy(panel);
	configuration_destroy(config);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		root_test(the_backend_writes_its_picture),
		cmocka_unit_test(the_device_drives_the_panel_model),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
