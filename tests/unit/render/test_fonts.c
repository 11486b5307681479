// SPDX-License-Identifier: MIT
#include <sys/stat.h>
#include <unistd.h>

#include "stage.h"

/* One letter, A, which is a block of 3 by 4. */
#define BDF(charset, end)                                                                       \
	"STARTFONT 2.1" end "FONT block" end "SIZE 8 75 75" end "FONTBOUNDINGBOX 4 8 0 -1" end  \
	"STARTPROPERTIES 4" end "FONT_ASCENT 7" end "FONT_DESCENT 1" end                        \
	"CHARSET_REGISTRY \"" charset "\"" end "CHARSET_ENCODING \"1\"" end "ENDPROPERTIES" end \
	"CHARS 1" end "STARTCHAR A" end "ENCODING 65" end "SWIDTH 500 0" end "DWIDTH 4 0" end   \
	"BBX 3 4 0 0" end "BITMAP" end "E0" end "E0" end "E0" end "E0" end "ENDCHAR" end        \
	"ENDFONT" end

static const char block[] = BDF("ISO10646", "\n");

static void add_text_font(struct stage *stage, const char *name, const char *bdf)
{
	struct error err;

	assert_ok(fonts_add(stage->fonts, name, bdf, strlen(bdf), &err), &err);
}

static void a_bdf_font_is_drawn_dot_for_dot(void **state)
{
	static const char *const files[] = { block, "\xef\xbb\xbf" BDF("ISO10646", "\r\n"),
					     BDF("ISO8859", "\n"), BDF("Homemade", "\n") };

	for (size_t i = 0; i < ARRAY_SIZE(files); i++) {
		add_text_font(*state, "Block", files[i]);
		assert_int_equal(
			count_color(show(*state, LOOK(.text = "AA", .font = "block")), WHITE),
			2 * 12);
	}
	assert_int_equal(
		count_color(show(*state, LOOK(.text = "A", .font = "block", .size = 17)), WHITE),
		4 * 12);
}

static void what_a_font_lacks_comes_from_another(void **state)
{
	add_text_font(*state, "block", block);
	assert_true(same_ink(show(*state, LOOK(.text = "中", .font = "block")),
			     show(*state, LOOK(.text = "中"))));
	assert_int_equal(ink(show(*state, LOOK(.text = "H", .font = "block"))).height, 7);
}

static void every_format_can_be_uploaded_whole_but_not_in_half(void **state)
{
	static const char *const cases[][2] = {
		{ FONTS_SYSTEM_DIR "/X11/misc/6x13.pcf.gz", "pcf" },
		{ FONTS_SYSTEM_DIR "/truetype/dejavu/DejaVuSerif.ttf", "ttf" },
		{ FONTS_SYSTEM_DIR "/opentype/tlwg/Loma.otf", "otf" },
		{ FONTS_SYSTEM_DIR "/opentype/terminus/terminus-normal.otb", "ttf" },
	};
	struct stage *stage = *state;
	struct font_info info;
	struct error err;

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		size_t size;
		void *bytes = read_file(cases[i][0], &size);

		assert_int_equal(fonts_check_upload("mine", bytes, size / 2, NULL, &err), -1);
		assert_ok(fonts_add(stage->fonts, "mine", bytes, size, &err), &err);
		free(bytes);
		assert_ok(fonts_find(stage->fonts, "MINE", &info, &err), &err);
		assert_string_equal(info.format, cases[i][1]);
		assert_int_equal(info.bytes, size);
		assert_in_range(ink(show(stage, LOOK(.text = "Hg", .font = "mine"))).height, 9, 16);
	}
}

static void a_pixel_font_saved_as_outlines_stays_exact(void **state)
{
	struct stage *stage = *state;
	struct error err;
	size_t size;
	void *bytes = read_file(FONTS_SYSTEM_DIR "/opentype/unifont/unifont.otf", &size);

	assert_ok(fonts_add(stage->fonts, "mine", bytes, size, &err), &err);
	free(bytes);
	assert_true(same_ink(show(stage, LOOK(.text = "Sage 中", .font = "mine")),
			     show(stage, LOOK(.text = "Sage 中", .font = "unifont"))));
}

static void bad_uploads_change_nothing(void **state)
{
	static const char bomb[] = "\x1f\x8b\x08 and it claims to unpack to 2 GiB \xff\xff\xff\x7f";
	struct stage *stage = *state;
	struct error err;

	add_text_font(stage, "block", block);
	assert_int_equal(fonts_add(stage->fonts, "block", "no font", 7, &err), -1);
	assert_int_equal(err.code, ENOTSUP);
	assert_int_equal(fonts_add(stage->fonts, "block", NULL, 0, &err), -1);
	assert_int_equal(fonts_add(stage->fonts, "block", block, sizeof(block) - 30, &err), -1);
	assert_int_equal(fonts_add(stage->fonts, "block", block, FONT_MAX_BYTES + 1, &err), -1);
	assert_int_equal(err.code, EFBIG);
	assert_int_equal(fonts_add(stage->fonts, "block", bomb, sizeof(bomb) - 1, &err), -1);
	assert_int_equal(err.code, EFBIG);
	assert_int_equal(count_color(show(stage, LOOK(.text = "A", .font = "block")), WHITE), 12);
}

static void an_upload_hides_a_system_font_until_it_is_removed(void **state)
{
	struct stage *stage = *state;
	const struct image *system = show(stage, LOOK(.text = "A", .font = "sans"));
	const struct clip *clip;

	add_text_font(stage, "sans", block);
	clip = make_clip(stage, LOOK(.text = "A", .font = "sans"));
	fonts_remove(stage->fonts, "SANS");
	assert_int_equal(count_color(draw(stage, clip, 0), WHITE), 12);
	assert_true(image_equal(show(stage, LOOK(.text = "A", .font = "sans")), system));
}

static void every_listed_font_draws_at_every_listed_size(void **state)
{
	struct stage *stage = *state;
	struct font_info *list;
	struct error err;
	int count;

	add_text_font(stage, "block", block);
	stage_resize(stage, 64, 64, FULL_COLOR);
	count = fonts_list(stage->fonts, &list, &err);
	assert_true(count > 10 && list[count - 1].uploaded);
	for (const struct font_info *font = list; font < list + count; font++) {
		for (int i = 0; i < MAX(font->size_count, 1); i++) {
			const int size = font->sizes[i] ?: 40;

			assert_in_range(ink(show(stage, LOOK(.text = "Ag", .font = font->name,
							     .size = size)))
						.height,
					size * 2 / 3, size);
		}
	}
	free(list);
}

static void an_unknown_font_gets_a_hint(void **state)
{
	struct error err;

	add_text_font(*state, "block", block);
	assert_null(try_clip(*state, LOOK(.text = "A", .font = "blokc"), &err));
	assert_int_equal(err.code, ENOENT);
	assert_contains(err.text, "did you mean \"block\"");
	assert_null(try_clip(*state, LOOK(.text = "A", .font = "terminsu"), &err));
	assert_contains(err.text, "did you mean \"terminus\"");
}

static void use_folder(struct stage *stage, const char *folder)
{
	struct error err;

	fonts_destroy(stage->fonts);
	stage->fonts = fonts_create(folder, &err);
}

static void missing_packages_are_named_or_done_without(void **state)
{
	char folder[] = "/tmp/ledsign-fonts-XXXXXX", link[64];
	struct error err;

	assert_non_null(mkdtemp(folder));
	use_folder(*state, folder);
	assert_null(try_clip(*state, LOOK(.text = "A"), &err));
	assert_contains(err.text, "xfonts-base");

	snprintf(link, sizeof(link), "%s/X11", folder);
	assert_int_equal(symlink(FONTS_SYSTEM_DIR "/X11", link), 0);
	use_folder(*state, folder);
	stage_resize(*state, 256, 64, FULL_COLOR);
	assert_true(ink(show(*state, LOOK(.text = "A😀"))).height > 32);
	assert_null(try_clip(*state, LOOK(.text = "A", .font = "terminus"), &err));
	assert_contains(err.text, "fonts-terminus-otb");
	assert_int_equal(unlink(link), 0);

	snprintf(link, sizeof(link), "%s/truetype", folder);
	assert_int_equal(symlink(FONTS_SYSTEM_DIR "/truetype", link), 0);
	use_folder(*state, folder);
	assert_in_range(ink(show(*state, LOOK(.text = "Hg", .size = 16))).height, 10, 16);
	assert_int_equal(unlink(link) | rmdir(folder), 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		stage_test(a_bdf_font_is_drawn_dot_for_dot),
		stage_test(what_a_font_lacks_comes_from_another),
		stage_test(every_format_can_be_uploaded_whole_but_not_in_half),
		stage_test(a_pixel_font_saved_as_outlines_stays_exact),
		stage_test(bad_uploads_change_nothing),
		stage_test(an_upload_hides_a_system_font_until_it_is_removed),
		stage_test(every_listed_font_draws_at_every_listed_size),
		stage_test(an_unknown_font_gets_a_hint),
		stage_test(missing_packages_are_named_or_done_without),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
