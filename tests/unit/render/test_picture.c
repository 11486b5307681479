// SPDX-License-Identifier: MIT
/* Scaling, dithering and animation. The system tests try each kind of still file. */
#include <gif_lib.h>

#include "stage.h"

enum {
	CLEAR,
	R,
	G,
	B
};

struct file {
	uint8_t bytes[65536];
	size_t size;
};

struct frame {
	struct rect area;
	int color, disposal, centiseconds;
};

#define PICTURE(file, ...) LOOK(.image = (file).bytes, .image_size = (file).size, __VA_ARGS__)

static int append(GifFileType *gif, const GifByteType *bytes, int size)
{
	struct file *file = gif->UserData;

	assert_true(file->size + size <= sizeof(file->bytes));
	memcpy(file->bytes + file->size, bytes, size);
	file->size += size;
	return size;
}

static struct file make_gif(int width, int height, const struct frame *frames, size_t count)
{
	GifColorType colors[] = { { 9, 9, 9 }, { 255, 0, 0 }, { 0, 255, 0 }, { 0, 0, 255 } };
	const ColorMapObject palette = { .ColorCount = 4, .BitsPerPixel = 2, .Colors = colors };
	struct file file = { .size = 0 };
	GifFileType *gif = EGifOpen(&file, append, NULL);

	EGifSetGifVersion(gif, true);
	assert_true(EGifPutScreenDesc(gif, width, height, 2, R, &palette));
	for (const struct frame *frame = frames; frame < frames + count; frame++) {
		const GraphicsControlBlock control = { frame->disposal, false, frame->centiseconds,
						       CLEAR };
		const struct rect area = frame->area;
		GifByteType extension[4];

		EGifPutExtension(gif, GRAPHICS_EXT_FUNC_CODE,
				 EGifGCBToExtension(&control, extension), extension);
		assert_true(EGifPutImageDesc(gif, area.x, area.y, area.width, area.height, false,
					     NULL));
		for (int i = 0; i < area.width * area.height; i++)
			EGifPutPixel(gif, frame->color);
	}
	assert_true(EGifCloseFile(gif, NULL));
	return file;
}

static struct file make_png(int width, int height, struct rgb (*color_at)(int x, int y))
{
	struct file file = { .size = 0 };
	struct image image;
	struct error err;
	void *bytes;

	assert_ok(image_init(&image, width, height, &err), &err);
	for (int i = 0; i < width * height; i++)
		*(struct rgb *)(image.pixels + 3 * i) = color_at(i % width, i / width);
	bytes = picture_encode_png(&image, &file.size, &err);
	assert_true(bytes && file.size <= sizeof(file.bytes));
	memcpy(file.bytes, bytes, file.size);
	free(bytes);
	image_finish(&image);
	return file;
}

static struct rgb chequers(int x, int y)
{
	return (x + y) % 2 ? WHITE : BLACK;
}

static struct rgb flag(int x, int y)
{
	return x < 2 ? RED : x < 6 ? GREEN : BLUE;
}

static struct rgb ramp(int x, int y)
{
	return RGB(4 * x, 4 * x, 4 * x);
}

static void shrinking_keeps_the_light(void **state)
{
	const struct file file = make_png(256, 64, chequers);

	assert_int_equal(count_color(show(*state, PICTURE(file)), RGB(188, 188, 188)), 64 * 16);
}

static void whole_number_enlargement_is_sharp(void **state)
{
	const struct file file = make_png(16, 4, chequers);
	const struct image *picture = show(*state, PICTURE(file));

	for (int i = 0; i < 64 * 16; i++)
		assert_true(pixel_is(picture, i % 64, i / 64, chequers(i % 64 / 4, i / 64 / 4)));
}

static void a_picture_fits_fills_or_keeps_its_size(void **state)
{
	const struct file file = make_png(8, 4, flag);

	assert_rect(ink(show(*state, PICTURE(file))), 16, 0, 32, 16);
	assert_rect(ink(show(*state, PICTURE(file, .align = ALIGN_RIGHT))), 32, 0, 32, 16);
	assert_rect(ink(show(*state, PICTURE(file, .fit = FIT_ACTUAL))), 28, 6, 8, 4);
	assert_rect(bounds_of(show(*state, PICTURE(file, .fit = FIT_FILL)), GREEN, true), 16, 0, 32,
		    16);
	stage_resize(*state, 16, 16, FULL_COLOR);
	assert_int_equal(count_color(show(*state, PICTURE(file, .fit = FIT_FILL)), GREEN), 16 * 16);
}

static void a_banner_scrolls(void **state)
{
	const struct file file = make_png(100, 16, flag);
	const struct clip *clip = make_clip(*state, PICTURE(file, .fit = FIT_ACTUAL));

	assert_int_equal(clip_turn_ns(clip), (64 + 100) * STEP_NS);
	assert_rect(bounds_of(draw(*state, clip, 10 * STEP_NS), RED, true), 54, 0, 2, 16);
}

static void an_icon_stands_beside_its_text(void **state)
{
	const struct file file = make_png(8, 8, flag);
	const struct image *picture = show(*state, PICTURE(file, .text = "21"));
	const struct clip *clip = make_clip(*state, PICTURE(file, .text = "Sunny all day long"));
	struct stage *stage = *state;
	struct error err;

	assert_int_equal(count_color(picture, GREEN), 8 * 16);
	assert_in_range(bounds_of(picture, WHITE, true).x - bounds_of(picture, RED, true).x, 17,
			20);

	clip = keep_clip(stage,
			 clip_rewrite(clip, stage->fonts, LOOK(.text = "Rainy all day long"), &err),
			 &err);
	picture = draw(stage, clip, 70 * STEP_NS);
	assert_rect(bounds_of(picture, GREEN, true), 4, 0, 8, 16);
	assert_in_range(bounds_of(picture, WHITE, true).x, 17, 24);
}

static int lit_in_columns(const struct image *picture, int x, int width)
{
	const struct image part =
		image_view(picture, (struct rect){ x, 0, width, picture->height });

	assert_true(is_black_and_white(&part));
	return count_color(&part, WHITE);
}

static void photographs_are_dithered_on_one_bit_panels(void **state)
{
	const struct file photograph = make_png(64, 16, ramp), drawing = make_png(64, 16, flag);
	const struct image *plain = show(*state, PICTURE(photograph)), *picture;
	const struct rect left = { 0, 0, 16, 16 };

	stage_split(*state, 16);
	picture = show(*state, PICTURE(photograph));
	assert_true(same_parts(picture, left, plain, left));
	/* Values from 96 to 156 average 21 % of full light, and those from 192 up 74 %. */
	assert_in_range(lit_in_columns(picture, 24, 16), 256 * 17 / 100, 256 * 25 / 100);
	assert_in_range(lit_in_columns(picture, 48, 16), 256 * 69 / 100, 256 * 79 / 100);
	assert_true(image_equal(show(*state, PICTURE(photograph, .dither = DITHER_OFF)), plain));
	assert_int_equal(count_color(show(*state, PICTURE(drawing)), BLUE), 58 * 16);
	assert_in_range(lit_in_columns(show(*state, PICTURE(drawing, .dither = DITHER_ON)), 16, 48),
			30, 70);
}

static void assert_row(const struct image *picture, const char *colors)
{
	for (int x = 0; colors[x]; x++) {
		const char c = colors[x];

		if (!pixel_is(picture, x, 0,
			      c == '.' ? WHITE :
					 RGB(255 * (c == 'r'), 255 * (c == 'g'), 255 * (c == 'b'))))
			fail_msg("pixel %d is not as in %s", x, colors);
	}
}

static void a_gif_is_composed_and_timed_as_in_a_browser(void **state)
{
	static const struct frame frames[] = {
		{ { 0, 0, 3, 1 }, R, DISPOSE_DO_NOT, 5 },
		{ { 1, 0, 1, 1 }, G, DISPOSE_PREVIOUS, 0 },
		{ { 2, 0, 1, 1 }, B, DISPOSE_BACKGROUND, 1 },
		{ { 0, 0, 4, 1 }, CLEAR, DISPOSAL_UNSPECIFIED, 2 },
		{ { 3, 0, 3, 1 }, G, DISPOSE_DO_NOT, 30 }, /* partly off the screen */
	};
	static const struct {
		const char *row;
		int until_ms;
	} wanted[] = { { "rrr.", 50 },	{ "rgr.", 150 }, { "rrb.", 250 },
		       { "rr..", 270 }, { "rr.g", 570 }, { "rrr.", 620 } };
	const struct file file = make_gif(4, 1, frames, ARRAY_SIZE(frames));
	const struct clip *clip;
	int64_t at_ns = 0;

	stage_resize(*state, 4, 1, FULL_COLOR);
	clip = make_clip(*state, PICTURE(file, .background = WHITE));
	for (size_t i = 0; i < ARRAY_SIZE(wanted); i++) {
		assert_row(draw(*state, clip, at_ns), wanted[i].row);
		at_ns = clip_next_ns(clip, at_ns);
		assert_int_equal(at_ns, wanted[i].until_ms * NS_PER_MS);
	}
}

static void a_webp_is_animated(void **state)
{
	struct look look = *LOOK(.background = WHITE);
	void *bytes = read_file(TEST_DATA_DIR "/render/animation.webp", &look.image_size);
	const struct clip *clip;

	look.image = bytes;
	stage_resize(*state, 4, 1, FULL_COLOR);
	clip = make_clip(*state, &look);
	free(bytes);
	assert_row(draw(*state, clip, 39 * NS_PER_MS), "r...");
	assert_row(draw(*state, clip, 40 * NS_PER_MS), ".g..");
	assert_row(draw(*state, clip, 120 * NS_PER_MS), "..b.");
	assert_int_equal(clip_next_ns(clip, 120 * NS_PER_MS), 320 * NS_PER_MS);
}

static struct file make_long_gif(int side, size_t count)
{
	static struct frame frames[PICTURE_MAX_FRAMES + 1];

	for (size_t i = 0; i < count; i++)
		frames[i] = (struct frame){ { 0, 0, 1, 1 }, R + i % 3, DISPOSE_DO_NOT, 5 };
	return make_gif(side, side, frames, count);
}

static void a_huge_animation_loses_frames_but_keeps_time(void **state)
{
	const struct file file = make_long_gif(1, 65);
	const struct clip *clip;

	stage_resize(*state, 512, 512, FULL_COLOR);
	clip = make_clip(*state, PICTURE(file));
	assert_true(clip_bytes(clip) < 64 << 20);
	assert_int_equal(clip_next_ns(clip, 0), 100 * NS_PER_MS);
	assert_int_equal(clip_next_ns(clip, 3200 * NS_PER_MS), 3250 * NS_PER_MS);
}

static void limits_are_checked_from_the_headers(void **state)
{
	static const struct {
		int side, frames;
		const char *cause;
	} cases[] = { { 1, PICTURE_MAX_FRAMES + 1, "2000 frames" },
		      { 4001, 1, "16 million" },
		      { 2000, 126, "500 million" } };
	struct picture_info info;
	struct error err;

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		const struct file file = make_long_gif(cases[i].side, cases[i].frames);

		assert_int_equal(picture_identify(file.bytes, file.size, &info, &err), -1);
		assert_int_equal(err.code, EFBIG);
		assert_contains(err.text, cases[i].cause);
	}
	assert_int_equal(picture_identify("", PICTURE_MAX_BYTES + 1, &info, &err), -1);
	assert_int_equal(err.code, EFBIG);
}

/* An upload is checked once, and must then never fail to show. */
static void a_damaged_file_is_refused_or_shown(void **state)
{
	const struct file files[] = { make_long_gif(4, 3), make_png(8, 4, flag) };
	struct picture_info info;
	struct error err;
	uint32_t seed = 1;
	int refused = 0;

	for (int round = 0; round < 1000; round++) {
		struct file file = files[round % 8 == 0];
		struct clip *clip;

		file.bytes[random_below(&seed, file.size)] = random_below(&seed, 8);
		file.size -= round % 3 ? 0 : random_below(&seed, file.size);
		if (picture_check(file.bytes, file.size, &info, &err) < 0) {
			refused++;
			continue;
		}
		clip = try_clip(*state, PICTURE(file), &err);
		assert_non_null(clip);
		clip_destroy(clip);
	}
	assert_in_range(refused, 300, 900);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		stage_test(shrinking_keeps_the_light),
		stage_test(whole_number_enlargement_is_sharp),
		stage_test(a_picture_fits_fills_or_keeps_its_size),
		stage_test(a_banner_scrolls),
		stage_test(an_icon_stands_beside_its_text),
		stage_test(photographs_are_dithered_on_one_bit_panels),
		stage_test(a_gif_is_composed_and_timed_as_in_a_browser),
		stage_test(a_webp_is_animated),
		stage_test(a_huge_animation_loses_frames_but_keeps_time),
		stage_test(limits_are_checked_from_the_headers),
		stage_test(a_damaged_file_is_refused_or_shown),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
