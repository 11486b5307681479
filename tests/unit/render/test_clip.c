// SPDX-License-Identifier: MIT
#include "stage.h"

#define LONG_TEXT "The 12:10 to Bristol Temple Meads is delayed by ten minutes"

static const struct {
	int x, y;
} ways[] = {
	[DIRECTION_LEFT] = { -1, 0 },
	[DIRECTION_RIGHT] = { 1, 0 },
	[DIRECTION_UP] = { 0, -1 },
	[DIRECTION_DOWN] = { 0, 1 },
};

static bool has_moved(const struct image *before, const struct image *after,
		      enum direction direction, int pixels)
{
	const int x = ways[direction].x * pixels, y = ways[direction].y * pixels;

	return same_parts(before, (struct rect){ -x, -y, before->width, before->height }, after,
			  (struct rect){ x, y, after->width, after->height });
}

static void auto_stands_if_it_fits_and_else_scrolls(void **state)
{
	const struct clip *standing = make_clip(*state, LOOK(.text = "Hello"));

	assert_false(clip_scrolls(standing));
	assert_int_equal(clip_turn_ns(standing), 5 * NS_PER_S);
	assert_int_equal(clip_next_ns(standing, 0), TIME_NEVER);
	assert_true(image_equal(draw(*state, standing, 0), draw(*state, standing, 60 * NS_PER_S)));
	assert_true(clip_scrolls(make_clip(*state, LOOK(.text = LONG_TEXT))));
	assert_false(
		clip_scrolls(make_clip(*state, LOOK(.text = LONG_TEXT, .effect = EFFECT_STATIC))));
}

static void assert_scrolls(struct stage *stage, const struct look *look, enum direction direction)
{
	const struct clip *clip = make_clip(stage, look);
	struct image *before = draw(stage, clip, 0), *after = new_picture(stage);
	const int64_t step_ns = clip_next_ns(clip, 0);
	int blank = 0;

	assert_true(llabs(step_ns - (int64_t)(NS_PER_S / look->speed)) <= 1);
	assert_true(rect_is_empty(ink(before)));
	for (int64_t at_ns = step_ns; at_ns <= clip_turn_ns(clip); at_ns += step_ns) {
		assert_int_equal(clip_draw(clip, at_ns - 1, after), at_ns);
		assert_true(image_equal(before, after));
		clip_draw(clip, at_ns, after);
		assert_true(has_moved(before, after, direction, 1));
		blank += rect_is_empty(ink(after));
		image_copy(before, 0, 0, after);
	}
	assert_true(rect_is_empty(ink(after)));
	assert_in_range(blank, 1, 10);
	assert_int_equal(clip_next_ns(clip, clip_turn_ns(clip)), TIME_NEVER);
}

static void a_scroll_moves_one_pixel_at_even_steps(void **state)
{
	struct look look = *LOOK(.text = "Platform 4 is open", .effect = EFFECT_SCROLL);

	look.speed = 60;
	for (look.direction = DIRECTION_LEFT; look.direction <= DIRECTION_DOWN; look.direction++)
		assert_scrolls(*state, &look, look.direction);
	stage_resize(*state, 64, 32, FULL_COLOR);
	assert_scrolls(*state, LOOK(.text = "Wavy fjord 😀 at noon"), DIRECTION_LEFT);
}

static void the_direction_suits_the_text_and_the_zone(void **state)
{
	assert_scrolls(*state, LOOK(.text = "12 שלום עולם hello", .effect = EFFECT_SCROLL),
		       DIRECTION_RIGHT);
	assert_scrolls(*state, LOOK(.text = "one\ntwo\nthree\nfour"), DIRECTION_UP);
	assert_scrolls(*state, LOOK(.text = "one\ntwo\nthree\nfour", .wrap = WRAP_NONE),
		       DIRECTION_LEFT);
	stage_resize(*state, 8, 80, FULL_COLOR);
	assert_scrolls(*state, LOOK(.text = "Welcome to the club"), DIRECTION_UP);
}

static void the_longest_text_scrolls_to_its_end(void **state)
{
	static char text[LOOK_MAX_TEXT_BYTES + 1];
	const struct clip *clip, *last;

	memset(text, 'W', LOOK_MAX_TEXT_BYTES);
	stage_resize(*state, 256, 64, FULL_COLOR);
	clip = make_clip(*state, LOOK(.text = text));
	last = make_clip(*state, LOOK(.text = "WWWWWWWWWWWWWWWWWWWW"));
	assert_true(same_ink(draw(*state, clip, clip_turn_ns(clip) - NS_PER_S),
			     draw(*state, last, clip_turn_ns(last) - NS_PER_S)));
	assert_true(clip_bytes(clip) < 40 * sizeof(text));
}

static void pages_turn_after_the_duration(void **state)
{
	static const char *const pages[] = { "HHHHHHHH\nEEEEEEEE", "LLLLLLLL\nTTTTTTTT",
					     "ZZZZZZZZ" };
	const struct clip *clip =
		make_clip(*state, LOOK(.text = "HHHHHHHH EEEEEEEE LLLLLLLL TTTTTTTT ZZZZZZZZ",
				       .size = 8, .effect = EFFECT_PAGE));

	assert_int_equal(clip_turn_ns(clip), 15 * NS_PER_S);
	for (int64_t i = 0; i < 4; i++) {
		assert_true(same_ink(draw(*state, clip, 5 * i * NS_PER_S),
				     show(*state, LOOK(.text = pages[i % 3], .size = 8))));
		assert_int_equal(clip_next_ns(clip, 5 * i * NS_PER_S), 5 * (i + 1) * NS_PER_S);
	}
}

static void blinking_keeps_the_background(void **state)
{
	const struct clip *clip =
		make_clip(*state, LOOK(.text = "Stop", .background = BLUE, .effect = EFFECT_BLINK));

	assert_true(count_color(draw(*state, clip, NS_PER_S / 2 - 1), WHITE) > 50);
	assert_int_equal(count_color(draw(*state, clip, NS_PER_S / 2), BLUE), 64 * 16);
	assert_true(image_equal(draw(*state, clip, 0), draw(*state, clip, NS_PER_S)));
	assert_int_equal(clip_next_ns(clip, 0), NS_PER_S / 2);
}

static void assert_carries_on(struct stage *stage, const char *from, const char *to,
			      enum direction direction, int steps)
{
	const struct clip *old = make_clip(
		stage, LOOK(.text = from, .effect = EFFECT_SCROLL, .direction = direction));
	struct error err;
	const struct clip *clip = keep_clip(
		stage,
		clip_rewrite(old, stage->fonts,
			     LOOK(.text = to, .effect = EFFECT_SCROLL, .direction = direction),
			     &err),
		&err);
	const int64_t at_ns = steps * STEP_NS + 1234, on_ns = clip_carry_on(clip, old, at_ns);

	assert_true(same_ink(draw(stage, old, at_ns), draw(stage, clip, on_ns)));
	assert_true(image_equal(draw(stage, old, at_ns), draw(stage, clip, on_ns)));
	assert_int_equal(on_ns % STEP_NS, 1234);
}

static void changed_text_does_not_jump(void **state)
{
	assert_carries_on(*state, LONG_TEXT " 9", LONG_TEXT " 1000", DIRECTION_LEFT, 200);
	assert_carries_on(*state, "9 " LONG_TEXT, "1000 " LONG_TEXT, DIRECTION_LEFT, 200);
	assert_carries_on(*state, "1000 " LONG_TEXT " a", "9 " LONG_TEXT " bcd", DIRECTION_LEFT,
			  200);
	assert_carries_on(*state, "a " LONG_TEXT " 9", "bcd " LONG_TEXT " 1000", DIRECTION_RIGHT,
			  200);
	assert_carries_on(*state, "a\n" LONG_TEXT, "a\nb\nc\n" LONG_TEXT, DIRECTION_UP, 60);
	assert_carries_on(*state, LONG_TEXT "\na", LONG_TEXT "\na\nb\nc", DIRECTION_DOWN, 60);
}

static void a_change_of_speed_does_not_jump(void **state)
{
	struct look look = *LOOK(.text = LONG_TEXT);
	const struct clip *old = make_clip(*state, &look);

	look.speed = 50;
	assert_int_equal(clip_carry_on(make_clip(*state, &look), old, NS_PER_S + 5),
			 2 * NS_PER_S + 10);
}

static void a_ticker_leaves_no_gap(void **state)
{
	for (enum direction way = DIRECTION_LEFT; way <= DIRECTION_DOWN; way++) {
		const struct clip *first =
			make_clip(*state, LOOK(.text = "HHHHHHHHH", .effect = EFFECT_TICKER,
					       .direction = way));
		const struct clip *next =
			make_clip(*state, LOOK(.text = "EEEEEEEEE", .effect = EFFECT_TICKER,
					       .direction = way, .background = BLUE));
		const int64_t start_ns = clip_turn_ns(first), end_ns = clip_exit_ns(first);
		struct image *before = draw(*state, first, start_ns - STEP_NS),
			     *after = new_picture(*state);

		assert_true(clip_can_join(first, next));
		for (int64_t at_ns = start_ns; at_ns <= end_ns; at_ns += STEP_NS) {
			clip_draw(first, at_ns, after);
			clip_draw_joined(next, at_ns - start_ns, after);
			assert_true(has_moved(before, after, way, 1));
			assert_true(count_color(after, WHITE) > 0);
			image_copy(before, 0, 0, after);
		}
		assert_true(image_equal(after, draw(*state, next, end_ns - start_ns)));
		assert_false(clip_can_join(first, make_clip(*state, LOOK(.text = LONG_TEXT))));
	}
}

static void a_slide_pushes_the_last_message_out(void **state)
{
	const struct image *old = show(*state, LOOK(.text = "Before", .background = RED));

	for (enum direction way = DIRECTION_LEFT; way <= DIRECTION_DOWN; way++) {
		const struct clip *clip =
			make_clip(*state, LOOK(.text = "After", .transition = TRANSITION_SLIDE,
					       .direction = way));
		struct image *before = new_picture(*state), *after = new_picture(*state);
		int64_t at_ns = clip_draw_entering(clip, 0, old, before);
		int steps = 0;

		assert_true(image_equal(before, old));
		for (; at_ns != TIME_NEVER; steps++) {
			image_fill(after, GREEN);
			at_ns = clip_draw_entering(clip, at_ns, old, after);
			assert_true(has_moved(before, after, way, 1));
			image_copy(before, 0, 0, after);
		}
		assert_int_equal(steps, ways[way].x ? 64 : 16);
		assert_true(image_equal(after, draw(*state, clip, 0)));
	}
}

static void a_fade_mixes_or_dissolves(void **state)
{
	struct image *old = new_picture(*state), *half = new_picture(*state), part;
	const struct clip *clip;

	stage_split(*state, 32);
	clip = make_clip(*state,
			 LOOK(.text = "", .background = WHITE, .transition = TRANSITION_FADE));
	image_fill(old, BLACK);
	assert_int_equal(clip_transition_ns(clip), NS_PER_S / 2);
	clip_draw_entering(clip, NS_PER_S / 4, old, half);
	assert_int_equal(count_color(half, RGB(127, 127, 127)), 32 * 16);
	part = image_view(half, (struct rect){ 32, 0, 32, 16 });
	assert_int_equal(count_color(&part, WHITE), 32 * 16 / 2);
	assert_int_equal(count_color(&part, BLACK), 32 * 16 / 2);
}

static void a_zone_takes_the_shades_beneath_it(void **state)
{
	struct stage *stage = *state;
	const struct rect zone = { 64, 0, 64, 16 };
	struct image *canvas, view;
	struct error err;

	stage_resize(stage, 128, 16, FULL_COLOR);
	stage_split(stage, 64);
	canvas = new_picture(stage);
	view = image_view(canvas, zone);
	clip_draw(
		keep_clip(stage,
			  clip_create(stage->fonts, LOOK(.text = "😀"), &stage->surface, zone, &err),
			  &err),
		0, &view);
	assert_true(is_black_and_white(&view));
	assert_int_equal(count_color(canvas, UNPAINTED), 64 * 16);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		stage_test(auto_stands_if_it_fits_and_else_scrolls),
		stage_test(a_scroll_moves_one_pixel_at_even_steps),
		stage_test(the_direction_suits_the_text_and_the_zone),
		stage_test(the_longest_text_scrolls_to_its_end),
		stage_test(pages_turn_after_the_duration),
		stage_test(blinking_keeps_the_background),
		stage_test(changed_text_does_not_jump),
		stage_test(a_change_of_speed_does_not_jump),
		stage_test(a_ticker_leaves_no_gap),
		stage_test(a_slide_pushes_the_last_message_out),
		stage_test(a_fade_mixes_or_dissolves),
		stage_test(a_zone_takes_the_shades_beneath_it),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
