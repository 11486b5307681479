// SPDX-License-Identifier: MIT
#include "layout/layout.h"
#include "unit.h"

static const struct wall_rules hub75 = { 64, 32, true, CORNER_TOP_RIGHT, true, true, 3 };
static const struct wall_rules dmd = { 32, 16, false, CORNER_BOTTOM_RIGHT, true, true, 1 };
static const struct wall_rules lol = { 8, 8, false, CORNER_TOP_LEFT, false, false, 1 };

static struct settings *read_wall(const char *text, const struct wall_rules *rules,
				  struct wall *wall)
{
	struct error err;
	struct settings *root = settings_parse(text, "a.conf", &err);

	assert_ok(root ? 0 : -1, &err);
	layout_read(root, rules, wall);
	assert_ok(settings_check(root, &err), &err);
	return root;
}

static void test_chains_run_as_configured(void **state)
{
	/* Each panel from the controller on: column, row, and ^ upright or v upside-down. */
	static const struct {
		const struct wall_rules *rules;
		const char *layout, *panels;
	} cases[] = {
		{ &hub75, "", "00^" },
		{ &hub75, "columns = 2; rows = 2;", "10^00^01v11v" },
		{ &hub75, "columns = 2; rows = 2; serpentine = false;", "10^00^11^01^" },
		{ &hub75, "columns = 2; rows = 2; start = \"top-left\";", "00v10v11^01^" },
		{ &hub75, "columns = 2; rows = 2; start = \"bottom-left\";", "01v11v10^00^" },
		{ &hub75, "columns = 2; rows = 2; order = \"columns\";", "10^11^01^00^" },
		{ &hub75,
		  "columns = 2; rows = 2; order = \"columns\"; start = \"bottom-left\"; serpentine = false;",
		  "01^00^11^10^" },
		{ &hub75, "rows = 4; chains = 2; start = \"bottom-right\";", "01^00v03^02v" },
		{ &hub75, "panels = ( { chain = 1; }, { x = 64; rotate = 180; } );", "10v00^" },
		{ &dmd, "columns = 2; rows = 2;", "11^01^00v10v" },
		{ &lol, "columns = 2; rows = 2;", "00^10^01^11^" },
		{ &lol, "columns = 2; rows = 2; serpentine = true;", "00^10^11^01^" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		char text[200], found[40] = "";
		struct settings *root;
		struct wall wall;

		snprintf(text, sizeof(text), "layout = { %s };", cases[i].layout);
		root = read_wall(text, cases[i].rules, &wall);
		for (int n = 0; n < wall.count; n++) {
			found[3 * n] = '0' + wall.panels[n].x / wall.panel_width;
			found[3 * n + 1] = '0' + wall.panels[n].y / wall.panel_height;
			found[3 * n + 2] = "^>v<"[wall.panels[n].rotate / 90];
		}
		assert_string_equal(found, cases[i].panels);
		settings_destroy(root);
	}
}

static void test_display_is_mirrored_then_turned_clockwise(void **state)
{
	/* The canvas pixel that the top-left LED of a 64 x 32 wall shows, and its right neighbour.
	 */
	static const struct {
		int rotate, mirror, x, y, next_x, next_y;
	} cases[] = {
		{ 0, 0, 0, 0, 1, 0 },	  { 90, 0, 0, 63, 0, 62 }, { 180, 0, 63, 31, 62, 31 },
		{ 270, 0, 31, 0, 31, 1 }, { 0, 1, 63, 0, 62, 0 },  { 90, 1, 31, 63, 31, 62 },
	};
	struct wall wall;
	struct settings *root = read_wall("", &hub75, &wall);

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		const struct view view = { 64, 32, cases[i].rotate, cases[i].mirror };
		const int width = layout_canvas(&view).width;

		layout_project(&wall, &view);
		assert_int_equal(wall.panels->origin, cases[i].y * width + cases[i].x);
		assert_int_equal(wall.panels->origin + wall.panels->step_u,
				 cases[i].next_y * width + cases[i].next_x);
	}
	settings_destroy(root);
}

static void write_random_grid(FILE *text, uint32_t *seed)
{
	const int chains = 1 + random_below(seed, 3);

	fprintf(text, "chains = %d; rows = %d;", chains, chains * (1 + random_below(seed, 3)));
	fprintf(text, "columns = %d;", 1 + random_below(seed, 4));
	fprintf(text, "start = \"%s-", random_below(seed, 2) ? "top" : "bottom");
	fprintf(text, "%s\";", random_below(seed, 2) ? "left" : "right");
	fprintf(text, "serpentine = %s;", random_below(seed, 2) ? "true" : "false");
	fprintf(text, "order = \"%s\";", random_below(seed, 2) ? "rows" : "columns");
}

/* Panels of at most 8 x 8, each turned at random in a cell of its own. */
static void write_random_list(FILE *text, uint32_t *seed)
{
	fputs("panels = (", text);
	for (int cell = random_below(seed, 9); cell < 9; cell += 1 + random_below(seed, 2)) {
		fprintf(text, "{ x = %d; y = %d;", cell * 4 % 9 % 3 * 8, cell * 4 % 9 / 3 * 8);
		fprintf(text, "rotate = %d;", 90 * random_below(seed, 4));
		fprintf(text, "chain = %d; },", random_below(seed, 3));
	}
	fputs(");", text);
}

static void check_one_pixel_each(struct wall *wall, const struct view *view)
{
	const struct rect size = layout_canvas(view);
	struct image canvas, front;
	struct error err;

	assert_ok(image_init(&canvas, size.width, size.height, &err), &err);
	assert_ok(image_init(&front, view->wall_width, view->wall_height, &err), &err);
	layout_project(wall, view);
	for (int n = 0; n < wall->count; n++) {
		for (int led = 0; led < wall->panel_width * wall->panel_height; led++) {
			uint8_t *pixel = (uint8_t *)panel_pixel(&wall->panels[n], &canvas,
								led % wall->panel_width,
								led / wall->panel_width);
			const int at = (pixel - canvas.pixels) / 3;

			assert_in_range(at, 0, size.width * size.height - 1);
			assert_true(rect_contains(
				layout_panel_area(wall, &wall->panels[n], size.width),
				(struct rect){ at % size.width, at / size.width, 1, 1 }));
			assert_int_equal(*pixel, 0);
			*pixel = n + 1;
		}
	}

	/* Seen from the front, each panel's pixels fill just its own place. */
	layout_draw(view, &canvas, wall->box, &front);
	for (int n = 0; n < wall->count; n++) {
		const struct image box =
			image_view(&front, layout_panel_box(wall, &wall->panels[n]));

		for (int at = 0; at < box.width * box.height; at++)
			assert_int_equal(*image_pixel(&box, at % box.width, at / box.width), n + 1);
	}
	image_finish(&front);
	image_finish(&canvas);
}

static void test_every_led_shows_exactly_one_pixel(void **state)
{
	uint32_t seed = 75;

	for (int round = 0; round < 600; round++) {
		char buffer[1024];
		FILE *text = fmemopen(buffer, sizeof(buffer), "w");
		struct settings *root;
		struct wall wall;
		struct view view;

		fprintf(text, "x = %d;", random_below(&seed, 5));
		fprintf(text, "y = %d;", random_below(&seed, 5));
		fprintf(text, "panel = { width = %d;", 1 + random_below(&seed, 8));
		fprintf(text, "height = %d; }; layout = {", 1 + random_below(&seed, 8));
		(round % 2 ? write_random_list : write_random_grid)(text, &seed);
		fputs("};", text);
		fclose(text);

		root = read_wall(buffer, &hub75, &wall);
		view.wall_width = wall.box.x + wall.box.width + random_below(&seed, 3);
		view.wall_height = wall.box.y + wall.box.height + random_below(&seed, 3);
		view.rotate = 90 * random_below(&seed, 4);
		view.mirror = random_below(&seed, 2);
		check_one_pixel_each(&wall, &view);
		settings_destroy(root);
	}
}

static void test_impossible_layouts_are_refused(void **state)
{
	static const char *const cases[][2] = {
		{ "panels = ( { },\n { x = 32; y = 31; } );",
		  "a.conf:2: layout.panels[1]: it overlaps panels[0], which covers x 0 to 63" },
		{ "panels = ( { rotate = 90; }, { y = 32; } );", "overlaps" },
		{ "panels = ( { rotate = 45; } );", "45 is not a quarter turn" },
		{ "panels = ( );", "it has 0 panels" },
		{ "panels = ( { } ); rows = 2;", "layout.rows: it is for a grid" },
		{ "panels = ( { chain = 2; } ); chains = 2;", "2 is out of range; use 0 to 1" },
		{ "rows = 3; chains = 2;", "2 chains cannot share rows = 3 evenly" },
		{ "rows = 100; columns = 100;", "it has 10000 panels" },
		{ "columns = 129;", "the panels reach to (8256, 32)" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct settings *root;
		struct error err;
		struct wall wall;
		char text[200];

		snprintf(text, sizeof(text), "layout = { %s };", cases[i][0]);
		root = settings_parse(text, "a.conf", &err);
		layout_read(root, &hub75, &wall);
		assert_int_equal(settings_check(root, &err), -1);
		assert_contains(err.text, cases[i][1]);
		settings_destroy(root);
	}
}

static void test_panels_of_one_size_take_that_size_only(void **state)
{
	struct wall wall;
	struct error err;
	struct settings *root = read_wall("panel = { width = 32; height = 16; };", &dmd, &wall);

	assert_int_equal(wall.box.width, 32);
	settings_destroy(root);

	root = settings_parse("panel = { width = 64; };", "a.conf", &err);
	layout_read(root, &dmd, &wall);
	assert_int_equal(settings_check(root, &err), -1);
	assert_contains(err.text, "panel.width: these panels are always 32 x 16");
	settings_destroy(root);
}

static void test_diagram_shows_order_turn_and_flow(void **state)
{
	struct wall wall;
	struct settings *root = read_wall("layout = { columns = 2; rows = 2; };", &hub75, &wall);
	char buffer[1024];
	FILE *out = fmemopen(buffer, sizeof(buffer), "w");

	layout_print(&wall, &hub75, out);
	fclose(out);
	assert_contains(buffer, "  +---------+---------+\n"
				"  |   2 ^   |   1 ^   |\n"
				"  |  <---   | <--- IN |\n"
				"  +---------+---------+\n"
				"  |   3 v   |   4 v   |\n"
				"  |  --->   |  --->   |\n"
				"  +---------+---------+\n");
	settings_destroy(root);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_chains_run_as_configured),
		cmocka_unit_test(test_display_is_mirrored_then_turned_clockwise),
		cmocka_unit_test(test_every_led_shows_exactly_one_pixel),
		cmocka_unit_test(test_impossible_layouts_are_refused),
		cmocka_unit_test(test_panels_of_one_size_take_that_size_only),
		cmocka_unit_test(test_diagram_shows_order_turn_and_flow),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
