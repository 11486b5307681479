// SPDX-License-Identifier: MIT
#include <unistr.h>

#include "stage.h"

#define LONG_TEXT "The 12:10 to Bristol Temple Meads is delayed by ten minutes"
#define NO_SUCH_CHARACTER "\U0010fffd"

/* A picture that differs is written to the current folder, to be looked at and perhaps adopted. */
static bool matches_reference(struct stage *stage, const struct image *picture, const char *name)
{
	struct image *wanted = &stage->pictures[stage->picture_count++];
	char path[512];
	struct error err;
	FILE *file;
	size_t size;
	void *bytes;

	snprintf(path, sizeof(path), TEST_DATA_DIR "/render/%s", name);
	bytes = read_file(path, &size);
	picture_to_image(bytes, size, &stage->surface, wanted, &err);
	free(bytes);
	if (image_equal(picture, wanted))
		return true;
	bytes = picture_encode_png(picture, &size, &err);
	file = fopen(name, "wb");
	assert_true(bytes && file && fwrite(bytes, size, 1, file) == 1 && fclose(file) == 0);
	free(bytes);
	print_error("./%s differs from %s\n", name, path);
	return false;
}

/* These use only the X11 bitmap fonts, which no version of FreeType draws differently. */
static void pictures_match_their_references(void **state)
{
	static const struct {
		const char *name;
		int width, height;
		const char *text;
	} cases[] = {
		{ "latin-7.png", 128, 7, "Café Ångström 12:10 44° €" },
		{ "latin-8.png", 144, 8, "Café Ångström 12:10 44° €" },
		{ "alphabets-16.png", 200, 16, "Égypte Ελλάδα Привет" },
		{ "right-to-left-16.png", 160, 16, "שלום (12) سلام عليكم" },
		{ "wrapped.png", 96, 32, LONG_TEXT },
		{ "column.png", 8, 80, "OPEN" },
	};
	int matches = 0;

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		stage_resize(*state, cases[i].width, cases[i].height, FULL_COLOR);
		matches += matches_reference(
			*state, show(*state, LOOK(.text = cases[i].text, .effect = EFFECT_STATIC)),
			cases[i].name);
	}
	assert_int_equal(matches, ARRAY_SIZE(cases));
}

static void the_font_suits_the_height(void **state)
{
	for (int height = 7; height <= 64; height++) {
		struct rect box;

		stage_resize(*state, 400, height, FULL_COLOR);
		box = ink(show(*state, LOOK(.text = "Hg")));
		assert_in_range(box.height, height * 2 / 3, height);
		/* Nothing is cut off: a taller zone shows no more. */
		stage_resize(*state, 400, height + 20, FULL_COLOR);
		assert_int_equal(ink(show(*state, LOOK(.text = "Hg", .size = height))).height,
				 box.height);
	}
}

static void large_text_is_soft_only_where_there_are_shades(void **state)
{
	struct image *picture, part;

	assert_true(is_black_and_white(show(*state, LOOK(.text = "Crisp"))));
	stage_resize(*state, 160, 32, FULL_COLOR);
	stage_split(*state, 96);
	picture = show(*state, LOOK(.text = "Hello"));
	assert_true(ink(picture).x < 64 && ink(picture).x + ink(picture).width > 96);
	assert_false(is_black_and_white(picture));
	part = image_view(picture, (struct rect){ 96, 0, 64, 32 });
	assert_true(is_black_and_white(&part));
}

static void digits_are_equally_wide(void **state)
{
	static const int heights[] = { 6, 7, 8, 10, 12, 14, 16, 21, 27, 32 };

	for (size_t i = 0; i < ARRAY_SIZE(heights); i++) {
		stage_resize(*state, 200, heights[i], FULL_COLOR);
		assert_int_equal(ink(show(*state, LOOK(.text = "H11:17H"))).width,
				 ink(show(*state, LOOK(.text = "H08:40H"))).width);
		assert_true(ink(show(*state, LOOK(.text = "H!!H"))).width <
			    ink(show(*state, LOOK(.text = "HWWH"))).width);
	}
}

static void every_script_has_a_font_from_16_rows(void **state)
{
	static const char *const letters[] = { "ő",  "ệ", "Ω", "Ж", "中", "あ",
					       "한", "ส", "ש", "س", "क",  "😀" };
	static const int heights[] = { 16, 24, 32, 64 };

	for (size_t h = 0; h < ARRAY_SIZE(heights); h++) {
		const struct image *stand_in;

		stage_resize(*state, 80, heights[h], h % 2 ? FULL_COLOR : ONE_BIT);
		stand_in = show(*state, LOOK(.text = NO_SUCH_CHARACTER));
		assert_true(ink(stand_in).height >= heights[h] / 2);
		for (size_t i = 0; i < ARRAY_SIZE(letters); i++) {
			const struct image *picture = show(*state, LOOK(.text = letters[i]));

			if (ink(picture).height < heights[h] / 4 || same_ink(picture, stand_in))
				fail_msg("%s is poor at %d rows", letters[i], heights[h]);
		}
	}
}

static void text_does_not_shrink_below_its_script(void **state)
{
	assert_false(clip_scrolls(make_clip(*state, LOOK(.text = "Hello world"))));
	assert_true(clip_scrolls(make_clip(*state, LOOK(.text = "Hello 世界 all"))));
}

static void assert_same_text(struct stage *stage, const char *font, const char *a, const char *b)
{
	assert_true(same_ink(show(stage, LOOK(.text = a, .font = font)),
			     show(stage, LOOK(.text = b, .font = font))));
}

/* The second of each pair is forced to run left to right, so it is as the eye sees it. */
static void right_to_left_text_is_ordered_and_joined(void **state)
{
	static const char *const fonts[] = { NULL, "unifont", "9x15" };

	stage_resize(*state, 128, 16, FULL_COLOR);
	for (size_t i = 0; i < ARRAY_SIZE(fonts); i++) {
		assert_same_text(*state, fonts[i], "\u0633\u0644\u0627\u0645",
				 "\u202d\ufee1\ufefc\ufeb3\u202c");
		assert_same_text(*state, fonts[i], "\u05d0\u05d1 (12) x",
				 "\u202dx (12) \u05d1\u05d0\u202c");
	}
	for (int height = 24; height <= 32; height += 8) {
		stage_resize(*state, 128, height, FULL_COLOR);
		assert_same_text(*state, NULL, "\u0633\u0644\u0627\u0645",
				 "\u202d\ufee1\ufefc\ufeb3\u202c");
	}
}

static void equal_text_looks_equal(void **state)
{
	assert_same_text(*state, NULL, "caf\u00e9", "cafe\u0301");
	assert_same_text(*state, NULL, "a b", "a\tb\n");
	assert_same_text(*state, NULL, "a\nb", "a\r\nb");
	assert_same_text(*state, NULL, "ab", "\ufeffa\u200b\u00adb");
	assert_same_text(*state, NULL, "\a", NO_SUCH_CHARACTER);
	assert_same_text(*state, NULL, "\ue000", NO_SUCH_CHARACTER);
}

static void a_mark_sits_on_its_letter(void **state)
{
	const struct rect plain = ink(show(*state, LOOK(.text = "ส")));
	const struct rect marked = ink(show(*state, LOOK(.text = "สี")));

	assert_true(marked.width <= plain.width + 1);
	assert_true(marked.height > plain.height);
}

static void emoji_are_in_color_or_drawn(void **state)
{
	const struct image *color = show(*state, LOOK(.text = "😀")), *drawn;

	assert_false(is_black_and_white(color));
	assert_true(ink(show(*state, LOOK(.text = "👨‍👩‍👧"))).width <= 17);
	assert_true(ink(show(*state, LOOK(.text = "🇩🇪"))).width <= 17);
	assert_true(is_black_and_white(show(*state, LOOK(.text = "❤\ufe0e"))));
	assert_false(is_black_and_white(show(*state, LOOK(.text = "❤\ufe0f"))));

	stage_resize(*state, 64, 16, ONE_BIT);
	drawn = show(*state, LOOK(.text = "😀"));
	assert_true(is_black_and_white(drawn));
	assert_in_range(count_color(drawn, WHITE), 30, 120); /* lines, not a blob */
}

static void one_bit_panels_keep_text_legible(void **state)
{
	static const struct {
		struct rgb color, background;
		bool lit;
	} cases[] = {
		{ { 0, 100, 0 }, { 0, 0, 0 }, true },
		{ { 255, 255, 255 }, { 255, 0, 0 }, true },
		{ { 0, 0, 255 }, { 255, 255, 255 }, false },
		{ { 0, 0, 0 }, { 0, 0, 100 }, true },
		{ { 255, 0, 0 }, { 0, 0, 0 }, true },
	};
	const struct image *plain = show(*state, LOOK(.text = "Hello"));

	stage_split(*state, 32);
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct look look = *LOOK(.text = "Hello", .background = cases[i].background);
		const struct image *picture;

		look.color = cases[i].color;
		picture = show(*state, &look);
		for (int n = 0; n < 64 * 16; n++) {
			const int x = n % 64, y = n / 64;
			const bool text = pixel_is(plain, x, y, WHITE);
			const uint8_t *pixel = image_pixel(picture, x, y);

			if (x < 32)
				assert_true(pixel_is(picture, x, y,
						     text ? look.color : look.background));
			else
				assert_int_equal((pixel[0] | pixel[1] | pixel[2]) >= 128,
						 text == cases[i].lit);
		}
	}
}

static void text_is_aligned(void **state)
{
	const struct rect centred = ink(show(*state, LOOK(.text = "HH", .size = 8)));
	const int width = centred.width;

	assert_rect(centred, (64 - width) / 2, 4, width, 7);
	assert_rect(ink(show(*state, LOOK(.text = "HH", .size = 8, .align = ALIGN_LEFT,
					  .valign = VALIGN_TOP))),
		    0, 0, width, 7);
	assert_rect(ink(show(*state, LOOK(.text = "HH", .size = 8, .align = ALIGN_RIGHT,
					  .valign = VALIGN_BOTTOM))),
		    64 - width, 8, width, 7);
}

static void lines_wrap_between_words(void **state)
{
	stage_resize(*state, 40, 32, FULL_COLOR);
	assert_true(same_ink(
		show(*state, LOOK(.text = "one two three half-way", .size = 8, .wrap = WRAP_WORD)),
		show(*state,
		     LOOK(.text = "one two\nthree\nhalf-way", .size = 8, .wrap = WRAP_WORD))));
	assert_true(same_ink(show(*state, LOOK(.text = "HHHHHHHHH", .size = 8, .wrap = WRAP_WORD)),
			     show(*state, LOOK(.text = "HHHHHH\nHHH", .size = 8))));
	assert_int_equal(ink(show(*state, LOOK(.text = "H\n\nH", .size = 8))).height, 23);
	assert_int_equal(ink(show(*state, LOOK(.text = "HHHH HHHH", .size = 8, .wrap = WRAP_NONE,
					       .effect = EFFECT_STATIC)))
				 .height,
			 7);
}

static void spans_have_their_own_color_and_font(void **state)
{
	const struct span spans[] = { { "H", NULL, true, RED }, { "H", "4x6", true, BLUE } };
	const struct image *picture =
		show(*state, LOOK(.text = "H", .spans = spans, .span_count = 2));
	const struct rect white = bounds_of(picture, WHITE, true),
			  red = bounds_of(picture, RED, true);
	const struct rect blue = bounds_of(picture, BLUE, true);

	assert_true(white.x < red.x && red.x < blue.x);
	assert_int_equal(red.height, white.height);
	assert_int_equal(blue.height, 5);
	assert_int_equal(blue.y + blue.height, red.y + red.height);
}

static void blank_text_shows_the_background(void **state)
{
	static const char *const texts[] = { "", " ", "\n\n", "\u200b" };

	stage_split(*state, 32);
	for (size_t i = 0; i < ARRAY_SIZE(texts); i++)
		assert_int_equal(
			count_color(show(*state, LOOK(.text = texts[i], .background = RED)), RED),
			64 * 16);
}

static void many_glyphs_are_refused_only_if_they_must_be_large(void **state)
{
	char text[3 * 200 + 1] = "";
	struct error err;

	for (int i = 0; i < 200; i++)
		u8_uctomb((uint8_t *)text + 3 * i, 0x4e00 + 50 * i, 3);
	stage_resize(*state, 1024, 512, FULL_COLOR);
	assert_false(clip_scrolls(make_clip(*state, LOOK(.text = text, .effect = EFFECT_STATIC))));
	assert_null(try_clip(*state, LOOK(.text = text, .size = 512, .font = "unifont"), &err));
	assert_int_equal(err.code, EFBIG);
}

/* Under the sanitizers, this finds what no tidy text would. */
static void any_text_goes_in_any_zone(void **state)
{
	/* NOLINTBEGIN(misc-misleading-bidirectional): left open on purpose */
	static const char *const parts[] = { "a",      "W",	 " ",	   "\n",     "\u0301",
					     "\u05d0", "\u0644", "\u0627", "\u200d", "\u202e",
					     "\u2067", "(",	 "😀",	   "\ufe0f", "🇩",
					     "中",     "ำ",	 "क्",	   "1",	     "\x1b" };
	/* NOLINTEND(misc-misleading-bidirectional) */
	struct stage *stage = *state;
	uint32_t seed = 1;

	for (int round = 0; round < 200; round++) {
		struct look look = *LOOK(.effect = random_below(&seed, 6));
		const struct clip *clip;
		char text[128], *end = text;

		*end = '\0';
		for (int count = random_below(&seed, 20); count--;)
			end = stpcpy(end, parts[random_below(&seed, ARRAY_SIZE(parts))]);
		look.text = text;
		look.direction = random_below(&seed, 5);
		look.wrap = random_below(&seed, 3);
		look.size = round % 3 ? 0 : 4 + random_below(&seed, 50);
		stage_resize(stage, 1 + random_below(&seed, 80), 1 + random_below(&seed, 50),
			     FULL_COLOR);
		stage_split(stage, random_below(&seed, stage->surface.width));
		clip = make_clip(stage, &look);
		assert_true(clip_turn_ns(clip) > 0);
		assert_int_equal(count_color(draw(stage, clip, clip_turn_ns(clip) / 2), UNPAINTED),
				 0);
		assert_true(clip_carry_on(clip, stage->clips[round / 2], clip_turn_ns(clip) / 2) >=
			    0);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		stage_test(pictures_match_their_references),
		stage_test(the_font_suits_the_height),
		stage_test(large_text_is_soft_only_where_there_are_shades),
		stage_test(digits_are_equally_wide),
		stage_test(every_script_has_a_font_from_16_rows),
		stage_test(text_does_not_shrink_below_its_script),
		stage_test(right_to_left_text_is_ordered_and_joined),
		stage_test(equal_text_looks_equal),
		stage_test(a_mark_sits_on_its_letter),
		stage_test(emoji_are_in_color_or_drawn),
		stage_test(one_bit_panels_keep_text_legible),
		stage_test(text_is_aligned),
		stage_test(lines_wrap_between_words),
		stage_test(spans_have_their_own_color_and_font),
		stage_test(blank_text_shows_the_background),
		stage_test(many_glyphs_are_refused_only_if_they_must_be_large),
		stage_test(any_text_goes_in_any_zone),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
