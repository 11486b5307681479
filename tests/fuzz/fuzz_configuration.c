// SPDX-License-Identifier: MIT
/* A configuration file. What is accepted must also print, open, encode and play into its model. */
#include <unistr.h>

#include "base/text.h"
#include "config/config.h"
#include "display/pattern.h"
#include "fuzz.h"

enum {
	MAX_PLAYED_PIXELS = 1 << 13
};

/* libconfig 1.5 loses the string at which it meets a syntax error. */
const char *__lsan_default_suppressions(void);
const char *__lsan_default_suppressions(void)
{
	return "leak:strbuf_append\nleak:libconfig_yylex";
}

static void play(const struct display_config *config, const struct image *canvas)
{
	struct bell bell = { 0 };
	struct image picture;
	struct error err;

	for (int i = 0; i < config->output_count; i++) {
		const struct output_params params = { .config = &config->outputs[i],
						      .gamma = config->gamma,
						      .bell = &bell };
		const struct rect box = params.config->wired.wall.box;
		struct output *output;

		if (box.width * box.height > MAX_PLAYED_PIXELS || !params.config->backend->simulate)
			continue;
		output = output_create(&params, &err);
		fuzz_check(output);
		output_submit(output, canvas, 1);
		fuzz_check(output_picture(output, &picture, &err) == 0);
		image_finish(&picture);
		output_destroy(output);
	}
}

static void use(const struct configuration *config)
{
	const struct surface *surface = &config->display.surface;
	const struct pattern *pattern = patterns.rows;
	FILE *out = fopen("/dev/null", "we");
	struct image canvas;
	struct error err;

	fuzz_check(out);
	configuration_print(config, out);
	fclose(out);
	if (surface->width * surface->height > MAX_PLAYED_PIXELS)
		return;
	fuzz_check(image_init(&canvas, surface->width, surface->height, &err) == 0);
	for (size_t i = 0; i < patterns.count; i++)
		pattern[i].draw(&pattern[i], &config->display, &canvas);
	play(&config->display, &canvas);
	image_finish(&canvas);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct error err;
	char *text = text_decode(data, size, NULL, &err);
	const struct configuration_source source = { text, "fuzz", .simulate = true };
	struct configuration *config = text ? configuration_create(&source, &err) : NULL;

	if (config)
		use(config);
	else
		fuzz_check(*err.text && !u8_check((uint8_t *)err.text, strlen(err.text)));
	configuration_destroy(config);
	free(text);
	return 0;
}
