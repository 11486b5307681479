// SPDX-License-Identifier: MIT
#include "hub75_rig.h"

#include "base/gamma.h"
#include "scan/hub75/encoder.h"

#define PICK(seed, array) (array)[random_below(seed, ARRAY_SIZE(array))]

static void print_pins(FILE *out, uint32_t *seed)
{
	static const char *const keys[] = {
		"r1",	"g1",	"b1",	"r2",	"g2",	"b2",	"a",	"b",	"c",
		"d",	"e",	"clk",	"lat",	"oe",	"r1_1", "g1_1", "b1_1", "r2_1",
		"g2_1", "b2_1", "r1_2", "g1_2", "b1_2", "r2_2", "g2_2", "b2_2",
	};
	const int limit = random_below(seed, 8) ? 32 : 64;
	bool taken[64] = { false };

	fputs("pins = {", out);
	for (size_t i = 0; i < ARRAY_SIZE(keys); i++) {
		int line = random_below(seed, limit);

		while (taken[line])
			line = (line + 1) % limit;
		taken[line] = true;
		fprintf(out, "%s = %d;", keys[i], line);
	}
	fputs("};", out);
}

/* Panels in a row, turned any way and on chains of unequal length, or a grid. */
static void print_layout(FILE *out, uint32_t *seed, int side)
{
	static const char *const starts[] = { "top-left", "top-right", "bottom-left",
					      "bottom-right" };
	const int chains = 1 + random_below(seed, 3), count = 1 + random_below(seed, 3);

	if (random_below(seed, 2)) {
		fprintf(out, "layout = { chains = %d; columns = %d;", chains, count);
		fprintf(out, "rows = %d;", chains * (1 + (int)random_below(seed, 2)));
		fprintf(out, "start = \"%s\"; };", PICK(seed, starts));
		return;
	}
	fputs("layout = { panels = (", out);
	for (int i = 0; i <= count; i++) {
		fprintf(out, "%s{ x = %d; chain = %u;", i ? "," : "", i * side,
			random_below(seed, chains));
		fprintf(out, "rotate = %u; }", 90 * random_below(seed, 4));
	}
	fputs("); };", out);
}

static void read_random_setup(struct setup *setup, uint32_t *seed)
{
	static const char *const orders[] = { "rgb", "rbg", "grb", "gbr", "brg", "bgr" };
	const int preset = random_below(seed, 2) ? 1 + random_below(seed, 22) : 0;
	const int width = preset ? 32 : 1 + random_below(seed, 70);
	const int height = preset ? 16 : 2 + 2 * random_below(seed, 6);
	char text[2048];
	FILE *out = fmemopen(text, sizeof(text), "w");

	fprintf(out, "panel = { width = %d; height = %d; }; multiplex = %d;", width, height,
		preset);
	fprintf(out, "depth = %u;", random_below(seed, 2) ? 11 : 1 + random_below(seed, 11));
	fprintf(out, "color_order = \"%s\";", PICK(seed, orders));
	fprintf(out, "invert_data = %s;", random_below(seed, 4) ? "false" : "true");
	print_layout(out, seed, MAX(width, height));
	if (random_below(seed, 2))
		print_pins(out, seed);
	fclose(out);
	assert_ok(setup_read(setup, text, "sim"), &setup->err);
}

static size_t words_size(const struct hub75_config *config)
{
	return sizeof(uint32_t) * config->multiplex.addresses * config->depth *
	       config->matrix.columns;
}

static uint32_t *encode(const struct setup *setup, const struct hub75_kernel *kernel,
			const uint16_t curve[256], const struct image *canvas)
{
	struct error err;
	struct hub75_encoder *encoder =
		hub75_encoder_create(&setup->config, &setup->wall, kernel, &err);
	uint32_t *words = malloc(words_size(&setup->config));

	assert_non_null(encoder);
	assert_non_null(words);
	memset(words, 0xa5, words_size(&setup->config));
	hub75_encoder_set_curve(encoder, curve);
	hub75_encoder_run(encoder, canvas, words);
	hub75_encoder_destroy(encoder);
	return words;
}

static void the_vector_kernel_equals_the_plain_one(void **state)
{
	static const double gammas[] = { GAMMA_CIE1931, 0.2, 1, 2.2, 20 };
	uint32_t seed = 8;

	if (hub75_kernel_best() == &hub75_plain_kernel)
		skip();
	for (int round = 0; round < 300; round++) {
		struct setup setup;
		struct image canvas;
		struct view view;
		uint16_t curve[256];
		uint32_t *plain, *vector;
		int white;

		read_random_setup(&setup, &seed);
		view = (struct view){ setup.wall.box.width, setup.wall.box.height,
				      round % 3 ? 0 : 90 * random_below(&seed, 4), round % 5 == 0 };
		layout_project(&setup.wall, &view);
		assert_ok(image_init(&canvas, layout_canvas(&view).width,
				     layout_canvas(&view).height, &setup.err),
			  &setup.err);
		fill_randomly(&canvas, &seed);
		white = (1 << setup.config.depth) - 1;
		white -= round % 2 ? random_below(&seed, white) : 0;
		gamma_fill_table(PICK(&seed, gammas), white, curve);

		plain = encode(&setup, &hub75_plain_kernel, curve, &canvas);
		vector = encode(&setup, hub75_kernel_best(), curve, &canvas);
		if (memcmp(plain, vector, words_size(&setup.config)) != 0)
			fail_msg("they differ in round %d", round);
		free(plain);
		free(vector);
		image_finish(&canvas);
		settings_destroy(setup.settings);
	}
}

static void a_pixel_sets_its_pins_in_the_planes_of_its_value(void **state)
{
	const uint32_t r2 = 1 << 8, b2 = 1 << 10;
	struct setup setup;
	struct image canvas;
	uint16_t curve[256];
	uint32_t *words;

	assert_ok(setup_read(&setup, "", "sim"), &setup.err);
	assert_ok(image_init(&canvas, 64, 32, &setup.err), &setup.err);
	memcpy(image_pixel(&canvas, 5, 19), (uint8_t[]){ 0x81, 0, 0x03 }, 3);
	for (int value = 0; value < 256; value++)
		curve[value] = value << 3;

	words = encode(&setup, &hub75_plain_kernel, curve, &canvas);
	for (int i = 0; i < 16 * 11 * 64; i++) {
		const uint32_t planes[11] = { [3] = r2 | b2, [4] = b2, [10] = r2 };

		assert_int_equal(words[i],
				 i / (11 * 64) == 3 && i % 64 == 5 ? planes[i / 64 % 11] : 0);
	}
	free(words);
	image_finish(&canvas);
	settings_destroy(setup.settings);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_vector_kernel_equals_the_plain_one),
		cmocka_unit_test(a_pixel_sets_its_pins_in_the_planes_of_its_value),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
