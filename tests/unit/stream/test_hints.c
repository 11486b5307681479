// SPDX-License-Identifier: MIT
/* Mistakes in the sender's settings, and in the sign's. */
#include "rig.h"

static void expect_hint(struct rig *rig, const char *part)
{
	const char *hint = rig_status(rig)->sources->hint;

	if (part)
		assert_contains(hint, part);
	else
		assert_string_equal(hint, "");
}

/* Solid red, @channels to a universe from @first, in packets of at least @padded. */
static void send_red(struct rig *rig, struct sender *sender, int first, int channels, int padded,
		     int size)
{
	for (int start = 0; start < size; start += channels) {
		const int used = MIN(channels, size - start);
		uint8_t data[512] = { 0 };

		for (int slot = 0; slot < used; slot++)
			data[slot] = (start + slot) % 3 ? 0 : 255;
		e131(rig, sender, first + start / channels, data, MAX(used, padded));
	}
}

/*
 * https://github.com/FalconChristmas/fpp/issues/551
 * https://github.com/esphome/issues/issues/3643
 */
static void universe_mistakes(void **state)
{
	static const struct {
		const char *keys;
		int first, channels, padded, size;
		const char *hint;
	} cases[] = {
		{ "", 1, 510, 512, SIZE, NULL },
		{ "", 1, 510, 0, 2 * SIZE, NULL },
		{ "universe = 5;", 1, 510, 0, 2 * SIZE, NULL },
		{ "channels = 512;", 1, 512, 0, SIZE, NULL },
		{ "channels = 512;", 1, 512, 0, SIZE + 100, NULL },
		{ "", 1, 512, 0, SIZE, "set the sender to 510, or set stream.e131.channels = 512" },
		{ "", 1, 512, 0, 2 * SIZE, "channels = 512" },
		{ "channels = 512;", 1, 510, 0, SIZE, "channels = 510" },
		{ "channels = 512;", 1, 510, 512, SIZE, "channels = 510" },
		{ "", 1, 192, 0, SIZE, "channels = 192" },
		{ "channels = 192;", 1, 510, 512, SIZE, "channels = 510" },
		{ "", 2, 510, 0, SIZE, "stream.e131.universe = 2" },
		{ "universe = 2;", 1, 510, 0, SIZE, "stream.e131.universe = 1" },
		{ "", 101, 510, 0, SIZE, "universes 101 to 113, and the sign takes 1 to 13" },
		{ "", 1, 510, 512, 12 * 510, "1 of the sign's 13 universes" },
		{ "", 1, 510, 0, 510, "the first being 2" },
		{ "", 3, 510, 0, 1020, "11 of the sign's 13 universes" },
	};
	struct rig rig;
	char keys[64];

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		snprintf(keys, sizeof(keys), "e131 = { %s };", cases[i].keys);
		rig_start(&rig, keys);
		send_red(&rig, &(struct sender){ 0 }, cases[i].first, cases[i].channels,
			 cases[i].padded, cases[i].size);
		expect_hint(&rig, cases[i].hint);
		rig_stop(&rig);
	}
}

static void a_hint_goes_once_the_mistake_is_mended(void **state)
{
	struct sender sender = { 0 };
	struct rig rig;

	rig_start(&rig, "e131 = {};");
	send_red(&rig, &sender, 1, 512, 0, SIZE);
	assert_int_equal(rig_status(&rig)->sources->missing_count, 1);
	assert_int_equal(rig.status.sources->missing[0], 13);
	for (int second = 0; second < 11; second++) {
		rig_wait(&rig, 1000);
		send_red(&rig, &sender, 1, 510, 0, SIZE);
	}
	expect_hint(&rig, NULL);
	assert_int_equal(rig.status.sources->missing_count, 0);
	rig_stop(&rig);
}

static void offset_mistakes(void **state)
{
	static const struct {
		int offset, size;
		const char *hint;
	} cases[] = {
		{ 0, SIZE, NULL },
		{ 0, 2 * SIZE, NULL },
		{ 30000, SIZE, "stream.ddp.offset = 30000" },
		{ 300, SIZE, "stream.ddp.offset = 300" },
		{ 0, SIZE / 3 * 4, "RGBW" },
		{ 0, SIZE / 2, "2048 pixels" },
	};
	struct rig rig;

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		rig_start(&rig, "ddp = {};");
		ddp_run(&rig, 1, cases[i].offset, cases[i].size, 1);
		expect_hint(&rig, cases[i].hint);
		assert_string_equal(rig.status.sources->state,
				    cases[i].offset < SIZE ? "showing" : "ignored");
		rig_stop(&rig);
	}
}

static void preview_and_names_are_reported_safely(void **state)
{
	struct sender sender = { .options = 0x80 };
	uint8_t packet[638];
	const size_t size = e131_build(packet, &sender, 1, solid(1, 3), 3);
	struct rig rig;

	rig_start(&rig, "e131 = {};");
	memset(packet + 44, 0xff, 64);
	memcpy(packet + 44, (char[]){ '\033', 'c' }, 2);
	rig_send(&rig, &e131_protocol, 1, packet, size);
	expect_hint(&rig, "preview");
	assert_memory_equal(rig.status.sources->name, "\\x1bc\\xff", 9);
	assert_int_equal(strlen(rig.status.sources->name), 1 + 63 * 4);
	rig_stop(&rig);
}

/* With multicast, the wrong universes never arrive at all. */
static void an_announcement_tells_of_universes_not_heard(void **state)
{
	uint8_t packet[124] = { [121] = 21, [123] = 33 };
	struct rig rig;

	rig_start(&rig, "e131 = {};");
	e131_root(packet, &(struct sender){ 0 }, 8, 2);
	rig_send(&rig, &e131_protocol, 1, packet, sizeof(packet));
	expect_hint(&rig, "announces universes 21 to 33");
	e131_frame(&rig, &(struct sender){ .id = 1 }, 1);
	expect_hint(&rig, NULL);
	rig_stop(&rig);
}

static void kernel_drops_name_the_cure(void **state)
{
	struct rig rig;

	rig_start(&rig, "e131 = {};");
	rig.status.inputs[0] = (struct input_status){ .dropping = true,
						      .buffer_size = 212992,
						      .buffer_wanted = 2097152 };
	stream_diagnose(&rig.config, &rig.status);
	assert_contains(rig.status.inputs->hint, "net.core.rmem_max=2097152");
	rig_stop(&rig);
}

static void configuration_mistakes(void **state)
{
	static const char *const cases[][2] = {
		{ "listen = \"0.0.0.0:5568\";", "not an IP address" },
		{ "allow = \"10.0.0.0/33\";", "not a network" },
		{ "allow = [ \"10.0.0.0/\" ];", "not a network" },
		{ "allow = [ \"10.0.0.0/-1\" ];", "not a network" },
		{ "allow = [];", "leave it out" },
		{ "zone = \"vidoe\";", "video" },
		{ "color_order = \"RGBW\";", "RGB" },
		{ "e131 = { universe = 0; };", "63999" },
		{ "e131 = { universe = 63990; };", "13 universes" },
		{ "artnet = { channels = 513; };", "512" },
		{ "ddp = { universe = 1; };", "universe" },
		{ "e131 = {}; ddp = { port = 5568; };", "its own" },
	};
	const struct stream_zone zone = { "video", { 0, 0, 8, 8 } };
	struct stream_config config;
	struct error err;
	char text[128];

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct settings *root;

		snprintf(text, sizeof(text), "stream = { %s };", cases[i][0]);
		root = settings_parse(text, "test", &err);
		assert_non_null(root);
		stream_config_read(root, 64, 32, &zone, 1, &config);
		assert_int_equal(settings_check(root, &err), -1);
		assert_contains(err.text, cases[i][1]);
		settings_destroy(root);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(universe_mistakes),
		cmocka_unit_test(a_hint_goes_once_the_mistake_is_mended),
		cmocka_unit_test(offset_mistakes),
		cmocka_unit_test(preview_and_names_are_reported_safely),
		cmocka_unit_test(an_announcement_tells_of_universes_not_heard),
		cmocka_unit_test(kernel_drops_name_the_cure),
		cmocka_unit_test(configuration_mistakes),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
