// SPDX-License-Identifier: MIT
/*
 * The HUB75 backend's encode() beside the textbook encoder, on the same random pixels.
 *
 *   encode                           a header, then a tab-separated row for each wall
 *   encode WALL ledsign|textbook N   encodes N frames and prints nothing, for counting
 *                                    instructions; subtract those of a run with N = 0
 */
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "base/gamma.h"
#include "layout/layout.h"
#include "scan/hub75/encoder.h"
#include "scan/hub75/hub75.h"
#include "textbook.h"

enum {
	PLANES = 11,
	ROUNDS = 100,
	PIXELS_A_ROUND = 1 << 18,
};

static const struct scene {
	const char *name;
	bool plain; /* the textbook knows no other layout, so only these give the same words */
	const char *config;
} scenes[] = {
	{ "384x192", true,
	  "panel = { width = 128; height = 64; };"
	  "layout = { columns = 3; rows = 3; chains = 3; };" },
	{ "64x32", true, "" },
	{ "serpentine-z-stripe", false,
	  "panel = { width = 32; height = 16; }; multiplex = \"z-stripe\";"
	  "layout = { columns = 4; rows = 4; };" },
	{ "serpentine-stripe", false,
	  "multiplex = \"stripe\"; layout = { columns = 2; rows = 2; };" },
	{ "serpentine-p3", false,
	  "panel = { width = 64; height = 64; }; multiplex = \"p3-outdoor-64x64\";"
	  "layout = { columns = 2; rows = 2; };" },
};

/* The "regular" wiring. */
static const uint8_t pins[][3] = { { 11, 27, 7 },  { 8, 9, 10 }, { 12, 5, 6 },
				   { 19, 13, 20 }, { 14, 2, 3 }, { 26, 16, 21 } };

struct bench {
	struct settings *settings;
	struct wall wall;
	struct hub75_config config;
	struct scan *scan;
	struct image canvas;
	char *waveform;
	uint16_t curve[256];
	uint32_t *words;
};

typedef void encode_t(struct bench *bench);

static void encode_ledsign(struct bench *bench)
{
	hub75_backend.encode(bench->scan, &bench->canvas, 1, bench->waveform);
}

static void encode_textbook(struct bench *bench)
{
	const struct image *canvas = &bench->canvas;

	textbook_encode(bench->words, canvas->pixels, canvas->width, canvas->height,
			canvas->height / (2 * bench->wall.chains), bench->curve, pins);
}

static void *zeroed(size_t size)
{
	void *memory = aligned_alloc(64, DIV_ROUND_UP(size, 64) * 64);

	return memory ? memset(memory, 0, size) : NULL;
}

static int open_backend(struct bench *bench, const struct scene *scene, struct error *err)
{
	const struct scan_params params = { &bench->config, &bench->wall, GAMMA_CIE1931,
					    .bus = "null" };
	const struct rect *box = &bench->wall.box;
	struct scan_traits traits = { 0 };

	bench->settings = settings_parse(scene->config, scene->name, err);
	if (!bench->settings)
		return -1;
	if (layout_read(bench->settings, &hub75_backend.rules, &bench->wall))
		hub75_backend.read(bench->settings, &bench->wall, "null", &bench->config, &traits);
	if (settings_check(bench->settings, err) < 0)
		return -1;
	layout_project(&bench->wall, &(struct view){ box->width, box->height, 0, false });
	bench->scan = hub75_backend.open(&params, err);
	return bench->scan ? image_init(&bench->canvas, box->width, box->height, err) : -1;
}

static int bench_init(struct bench *bench, const struct scene *scene, struct error *err)
{
	size_t pixels, size;

	if (open_backend(bench, scene, err) < 0)
		return -1;
	pixels = bench->canvas.width * bench->canvas.height;
	size = sizeof(uint32_t) * PLANES * pixels / (2 * bench->wall.chains);
	bench->words = zeroed(size);
	bench->waveform = zeroed(bench->scan->waveform_size);
	if (!bench->words || !bench->waveform)
		return error_no_memory(err);

	srandom(1);
	for (size_t i = 0; i < 3 * pixels; i++)
		bench->canvas.pixels[i] = random();
	gamma_fill_table(GAMMA_CIE1931, (1 << PLANES) - 1, bench->curve);

	/* A waveform ends with its words. */
	encode_ledsign(bench);
	encode_textbook(bench);
	if (scene->plain &&
	    memcmp(bench->waveform + bench->scan->waveform_size - size, bench->words, size) != 0)
		return error_set(err, EPROTO, "%s: the two encoders disagree", scene->name);
	return 0;
}

static void bench_finish(struct bench *bench)
{
	if (bench->scan)
		hub75_backend.close(bench->scan);
	free(bench->words);
	free(bench->waveform);
	image_finish(&bench->canvas);
	settings_destroy(bench->settings);
}

static double ns_per_pixel(struct bench *bench, encode_t *encode)
{
	const int pixels = bench->canvas.width * bench->canvas.height;
	const int frames = DIV_ROUND_UP(PIXELS_A_ROUND, pixels);
	const int64_t start_ns = clock_ns();

	for (int i = 0; i < frames; i++)
		encode(bench);
	return (double)(clock_ns() - start_ns) / (frames * pixels);
}

/* The least of interleaved rounds, which is the one that nothing else disturbed. */
static void print_row(struct bench *bench, const char *name)
{
	double textbook = 1e9, ledsign = 1e9;

	for (int round = 0; round < ROUNDS; round++) {
		const double theirs = ns_per_pixel(bench, encode_textbook);
		const double ours = ns_per_pixel(bench, encode_ledsign);

		textbook = MIN(textbook, theirs);
		ledsign = MIN(ledsign, ours);
	}
	printf("%s\t%s\t%d\t%.3f\t%.3f\t%.1f\n", name, hub75_kernel_best()->name,
	       bench->canvas.width * bench->canvas.height, textbook, ledsign, textbook / ledsign);
}

/* With no @encode, it times both. Returns an exit status. */
static int run(const struct scene *scene, encode_t *encode, long frames)
{
	struct bench bench = { 0 };
	struct error err;
	const bool failed = bench_init(&bench, scene, &err) < 0;

	if (failed)
		fprintf(stderr, "encode: %s\n", err.text);
	else if (!encode)
		print_row(&bench, scene->name);
	else
		while (frames-- > 0)
			encode(&bench);
	bench_finish(&bench);
	return failed;
}

int main(int argc, char **argv)
{
	static const struct {
		const char *name;
		encode_t *encode;
	} encoders[] = { { "ledsign", encode_ledsign }, { "textbook", encode_textbook } };
	int status = 0;

	if (argc > 1) {
		const int scene = names_find(NAMES(scenes), argv[1]);
		const int encoder = argc == 4 ? names_find(NAMES(encoders), argv[2]) : -1;

		if (scene >= 0 && encoder >= 0)
			return run(&scenes[scene], encoders[encoder].encode,
				   strtol(argv[3], NULL, 10));
		fputs("usage: encode [WALL ledsign|textbook FRAMES]\n", stderr);
		return 2;
	}
	puts("wall\tkernel\tpixels\ttextbook_ns_per_pixel\tledsign_ns_per_pixel\tratio");
	for (size_t i = 0; i < ARRAY_SIZE(scenes); i++)
		status |= run(&scenes[i], NULL, 0);
	return status;
}
