// SPDX-License-Identifier: MIT
/* Each protocol's packets, as real senders write them. */
#include <jansson.h>

#include "rig.h"

/* Returns the last packet. */
static struct packet replay(struct rig *rig, const struct protocol *protocol, const char *name)
{
	struct packet packet = { 0 };
	char line[4096];
	FILE *file;

	snprintf(line, sizeof(line), "%s/captures/%s.hex", TEST_DATA_DIR, name);
	file = fopen(line, "r");
	assert_non_null(file);
	while (fgets(line, sizeof(line), file)) {
		const size_t size = strlen(line) / 2;
		uint8_t bytes[sizeof(line) / 2];

		for (size_t i = 0; i < size; i++)
			bytes[i] = strtol((char[]){ line[2 * i], line[2 * i + 1], 0 }, NULL, 16);
		packet = rig_send(rig, protocol, 1, bytes, size);
	}
	fclose(file);
	return packet;
}

static void captures_give_the_picture(void **state)
{
	static const struct {
		const char *name;
		const struct protocol *protocol;
		int frames;
	} captures[] = {
		{ "ola-e131", &e131_protocol, 2 },
		{ "qlcplus-e131", &e131_protocol, 2 },
		{ "npm-artnet", &artnet_protocol, 1 },
		{ "ledfx-ddp", &ddp_protocol, 2 },
	};
	struct rig rig;

	for (size_t i = 0; i < ARRAY_SIZE(captures); i++) {
		rig_start(&rig, "e131 = {}; ddp = {}; artnet = {};");
		replay(&rig, captures[i].protocol, captures[i].name);
		assert_int_equal(rig.frames, captures[i].frames);
		for (int at = 0; at < SIZE; at++) {
			const int x = at / 3 % 64, y = at / 3 / 64;
			const uint8_t pixel[] = { 4 * x, 8 * y, 7 * x + 13 * y };

			assert_int_equal(rig_byte(&rig, at), pixel[at % 3]);
		}
		assert_int_equal(rig_status(&rig)->source_count, 1);
		assert_string_equal(rig.status.sources->hint, "");
		rig_stop(&rig);
	}
}

static void ola_terminates_its_stream(void **state)
{
	struct rig rig;

	rig_start(&rig, "e131 = {};");
	replay(&rig, &e131_protocol, "ola-e131");
	replay(&rig, &e131_protocol, "ola-e131-terminate");
	assert_null(rig.shown);
	assert_int_equal(rig.frames, 2);
	assert_int_equal(rig_status(&rig)->inputs->rejected, 0);
	assert_string_equal(rig.status.sources->state, "ended");
	assert_string_equal(rig.status.sources->hint, "");
	rig_stop(&rig);
}

static void only_polls_are_answered(void **state)
{
	struct rig rig;

	rig_start(&rig, "artnet = {};");
	replay(&rig, &artnet_protocol, "ola-artnet-control");
	assert_int_equal(replay(&rig, &artnet_protocol, "qlcplus-artpoll").kind, PACKET_QUERY);
	assert_int_equal(rig_status(&rig)->inputs->replies, 2);
	assert_int_equal(rig.status.inputs->ignored, 2);
	assert_int_equal(rig.status.source_count, 0);
	rig_stop(&rig);
}

/* https://github.com/xLightsSequencer/xLights/issues/2680 */
static void a_poll_gets_a_reply_for_each_universe(void **state)
{
	struct identity self = { .name = "Schaufenster Süü" };
	uint8_t reply[REPLY_MAX_SIZE];
	struct rig rig;

	rig_start(&rig, "artnet = { universe = 250; };");
	self.config = &rig.config;
	self.input = rig.config.inputs;
	address_parse("192.0.2.9", &self.address);
	for (int i = 0; i < UNIVERSES; i++) {
		assert_int_equal(artnet_protocol.reply(&self, 0, i, reply), 239);
		assert_memory_equal(reply, "Art-Net\0\0\x21\xc0\0\x02\x09\x36\x19", 16);
		assert_int_equal(reply[18] << 8 | reply[19] << 4 | reply[190], 250 + i);
		assert_string_equal((char *)reply + 26, "Schaufenster Sü");
		assert_memory_equal(reply + 172, "\0\x01\x80", 3);
		assert_int_equal(reply[211], i + 1);
	}
	assert_int_equal(artnet_protocol.reply(&self, 0, UNIVERSES, reply), 0);
	rig_stop(&rig);
}

static void ddp_discovery_gives_strings(void **state)
{
	struct identity self = { .name = "sign" };
	uint8_t reply[REPLY_MAX_SIZE];
	const char *text, *extra;
	struct rig rig;

	rig_start(&rig, "ddp = {};");
	self.config = &rig.config;
	for (int id = 250; id <= 251; id++) {
		const uint8_t query[10] = { 0x42, 0, 0, id };
		const struct packet packet = rig_send(&rig, &ddp_protocol, 1, query, sizeof(query));
		const size_t size = ddp_protocol.reply(&self, packet.question, 0, reply);
		json_t *json = json_loadb((char *)reply + 10, size - 10, 0, NULL);

		assert_int_equal(packet.kind, PACKET_QUERY);
		assert_memory_equal(reply,
				    ((uint8_t[]){ 0x45, 0, 0, id, 0, 0, 0, 0, 0, size - 10 }), 10);
		assert_int_equal(id == 250 ? json_unpack(json, "{s{s[{ssss}]}}", "config", "ports",
							 "l", &text, "ts", &extra) :
					     json_unpack(json, "{s{ssss}}", "status", "mod", &text,
							 "man", &extra),
				 0);
		assert_string_equal(text, id == 250 ? "2048" : "64x32");
		assert_string_equal(extra, id == 250 ? "0" : "ledsign");
		assert_int_equal(rig_send(&rig, &ddp_protocol, 1, reply, size).kind,
				 PACKET_IGNORED);
		json_decref(json);
	}
	rig_stop(&rig);
}

/*
 * https://github.com/forkineye/ESPixelStick/issues/62
 * https://github.com/wled/WLED/pull/3075
 */
static void only_levels_are_pixels(void **state)
{
	struct sender sender = { 0 };
	struct rig rig;

	rig_start(&rig, "e131 = {};");
	e131_frame(&rig, &sender, 1);
	sender.start_code = 0xdd;
	e131_frame(&rig, &sender, 100);
	sender.start_code = 0;
	sender.options = 0x80;
	e131_frame(&rig, &sender, 2);
	rig_wait(&rig, 500);
	assert_int_equal(rig_value(&rig), 1);
	sender.options = 0;
	e131_frame(&rig, &sender, 3);
	assert_int_equal(rig_value(&rig), 3);
	assert_int_equal(rig.frames, 2);
	rig_stop(&rig);
}

static void malformed_e131_is_counted_and_dropped(void **state)
{
	static const struct {
		int offset, value;
		const char *problem;
	} faults[] = {
		{ 4, 'X', "not E1.31" },   { 21, 3, "draft" },		 { 21, 9, "vector" },
		{ 43, 1, "vector" },	   { 117, 0, "vector" },	 { 123, 3, "slot count" },
		{ 114, 0, "universe is" }, { 113, 0xff, "universe is" },
	};
	struct sender sender = { 0 };
	uint8_t packet[638];
	struct rig rig;

	rig_start(&rig, "e131 = {};");
	for (size_t i = 0; i < ARRAY_SIZE(faults); i++) {
		const size_t size = e131_build(packet, &sender, 1, solid(1, 510), 510);

		packet[faults[i].offset] = faults[i].value;
		rig_send(&rig, &e131_protocol, 1, packet, size);
		assert_contains(rig_status(&rig)->inputs->hint, faults[i].problem);
	}
	for (size_t size = e131_build(packet, &sender, 1, solid(1, 510), 510); size--;)
		rig_send(&rig, &e131_protocol, 1, packet, size);
	rig_wait(&rig, 500);
	assert_int_equal(rig_status(&rig)->inputs->rejected, ARRAY_SIZE(faults) + 636);
	assert_int_equal(rig.frames, 0);
	rig_stop(&rig);
}

/*
 * https://github.com/LedFx/LedFx/issues/63
 * https://github.com/wled/WLED/issues/1456
 */
static void universes_have_any_size_and_padding(void **state)
{
	static const int sizes[][2] = { { 512, 512 }, { 510, 512 }, { 192, 192 }, { 7, 512 } };
	struct rig rig;
	char keys[64];

	for (size_t i = 0; i < ARRAY_SIZE(sizes); i++) {
		const int channels = sizes[i][0];
		struct sender sender = { 0 };

		snprintf(keys, sizeof(keys), "e131 = { channels = %d; };", channels);
		rig_start(&rig, keys);
		for (int universe = DIV_ROUND_UP(SIZE, channels); universe > 0; universe--) {
			uint8_t data[512] = { 0 };

			for (int slot = 0; slot < channels; slot++)
				data[slot] = ((universe - 1) * channels + slot) % 251;
			e131(&rig, &sender, universe, data, sizes[i][1]);
		}
		for (int at = 0; at < SIZE; at++)
			assert_int_equal(rig_byte(&rig, at), at % 251);
		assert_string_equal(rig_status(&rig)->sources->hint, "");
		rig_stop(&rig);
	}
}

static void short_and_odd_artnet_keeps_the_other_slots(void **state)
{
	struct rig rig;

	rig_start(&rig, "artnet = {};");
	artnet_frame(&rig, 1, 0, 1);
	artdmx(&rig, 1, 1, 0, 2, 3);
	rig_wait(&rig, 100);
	assert_memory_equal(rig.shown->pixels + 509, "\1\2\2\2\1", 5);
	rig_stop(&rig);
}

/* https://github.com/wled/WLED/issues/4141 */
static void ddp_types_and_timecodes(void **state)
{
	static const uint8_t types[] = { 0x00, 0x01, 0x0b, 0x0d, 0x80 };
	struct rig rig;

	rig_start(&rig, "ddp = {};");
	for (size_t i = 0; i < sizeof(types); i++) {
		ddp(&rig, i % 2 ? 0x11 : 0x01, types[i], 0, solid(i + 1, SIZE), SIZE);
		assert_int_equal(rig_value(&rig), i + 1);
	}
	ddp(&rig, 1, 0x1b, 4, (uint8_t[]){ 1, 2, 3, 10, 250, 0, 0, 20 }, 8);
	rig_wait(&rig, 100);
	assert_memory_equal(rig.shown->pixels + 2, "\5\13\14\15\377\24\24\5", 8);
	assert_contains(ddp(&rig, 1, 0x1b, 2, solid(0, 8), 8).problem, "RGBW");
	assert_contains(ddp(&rig, 1, 0x0c, 0, solid(0, 6), 6).problem, "8-bit");
	assert_contains(rig_send(&rig, &ddp_protocol, 1, "\x41\0\0\2\0\0\0\0\0\0", 10).problem,
			"destination id");
	rig_stop(&rig);
}

static void ddp_offsets_are_bytes_and_are_clipped(void **state)
{
	struct rig rig;

	rig_start(&rig, "ddp = { offset = 1000; };");
	ddp_run(&rig, 1, 0, 1000 + SIZE + 2000, 7);
	assert_int_equal(rig_value(&rig), 7);
	ddp(&rig, 1, 0, UINT32_MAX - 5, solid(8, 1440), 1440);
	ddp(&rig, 1, 0, 1001, solid(9, 1), 1);
	assert_memory_equal(rig.shown->pixels, "\7\11\7", 3);
	assert_int_equal(rig.frames, 2);
	rig_stop(&rig);
}

static void every_color_order(void **state)
{
	static const char *const orders[] = { "RGB", "RBG", "GRB", "GBR", "BRG", "BGR" };
	struct rig rig;
	char keys[64];

	for (size_t i = 0; i < ARRAY_SIZE(orders); i++) {
		snprintf(keys, sizeof(keys), "color_order = \"%s\"; ddp = {};", orders[i]);
		rig_start(&rig, keys);
		ddp(&rig, 1, 0, SIZE - 3, (const uint8_t *)orders[i], 3);
		assert_memory_equal(rig.shown->pixels + SIZE - 3, "RGB", 3);
		rig_stop(&rig);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(captures_give_the_picture),
		cmocka_unit_test(ola_terminates_its_stream),
		cmocka_unit_test(only_polls_are_answered),
		cmocka_unit_test(a_poll_gets_a_reply_for_each_universe),
		cmocka_unit_test(ddp_discovery_gives_strings),
		cmocka_unit_test(only_levels_are_pixels),
		cmocka_unit_test(malformed_e131_is_counted_and_dropped),
		cmocka_unit_test(universes_have_any_size_and_padding),
		cmocka_unit_test(short_and_odd_artnet_keeps_the_other_slots),
		cmocka_unit_test(ddp_types_and_timecodes),
		cmocka_unit_test(ddp_offsets_are_bytes_and_are_clipped),
		cmocka_unit_test(every_color_order),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
