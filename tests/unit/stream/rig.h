/* SPDX-License-Identifier: MIT */
/* A 64 x 32 receiver on a pretend clock, and senders for it. */
#pragma once

#include <stdio.h>

#include "base/clock.h"
#include "stream/receiver.h"
#include "unit.h"

enum {
	SIZE = 64 * 32 * 3,
	UNIVERSES = 13,
	NOTHING = -1,
	MIXED = -2
};

struct rig {
	struct settings *settings;
	struct stream_config config;
	struct bell bell;
	struct receiver *receiver;
	int64_t now_ns;
	const struct image *shown;
	int frames, mixed; /* seen by a display that misses none; mixed is not of one value */
	struct stream_status status;
};

/* One sender's settings. Zeroed, it is an ordinary one. */
struct sender {
	int host, id;
	int priority; /* 0 for the default, -1 for 0 */
	int sync, options, start_code;
	bool always_zero;
	uint8_t sequences[1024];
};

static inline void rig_start(struct rig *rig, const char *keys)
{
	char text[512];
	struct error err;

	snprintf(text, sizeof(text), "stream = { %s };", keys);
	*rig = (struct rig){ .settings = settings_parse(text, "test", &err), .now_ns = NS_PER_S };
	assert_non_null(rig->settings);
	stream_config_read(rig->settings, 64, 32, NULL, 0, &rig->config);
	assert_ok(settings_check(rig->settings, &err), &err);
	rig->receiver = receiver_create(&rig->config, &rig->bell, &err);
	assert_non_null(rig->receiver);
}

static inline void rig_stop(struct rig *rig)
{
	receiver_destroy(rig->receiver);
	settings_destroy(rig->settings);
}

/* The value of every byte on show, or NOTHING or MIXED. */
static inline int rig_value(const struct rig *rig)
{
	if (!rig->shown)
		return NOTHING;
	return memcmp(rig->shown->pixels, rig->shown->pixels + 1, SIZE - 1) ? MIXED :
									      rig->shown->pixels[0];
}

static inline int rig_byte(const struct rig *rig, int offset)
{
	assert_non_null(rig->shown);
	return rig->shown->pixels[offset];
}

static inline void rig_look(struct rig *rig)
{
	const struct stream_frame frame = receiver_frame(rig->receiver);

	assert_int_equal(bell_wait(&rig->bell, 0), frame.fresh);
	rig->shown = frame.image;
	if (frame.fresh && frame.image) {
		rig->frames++;
		rig->mixed += rig_value(rig) == MIXED;
	}
}

/* Wakes the receiver only when it asks for that, as the thread does. */
static inline void rig_wait_us(struct rig *rig, int64_t us)
{
	const int64_t end_ns = rig->now_ns + us * NS_PER_US;

	while (rig->now_ns <= end_ns) {
		const int64_t deadline_ns = receiver_advance(rig->receiver, rig->now_ns);

		assert_true(deadline_ns > rig->now_ns);
		rig->now_ns = deadline_ns;
		rig_look(rig);
	}
	rig->now_ns = end_ns;
}

static inline void rig_wait(struct rig *rig, int ms)
{
	rig_wait_us(rig, ms * INT64_C(1000));
}

static inline const struct stream_status *rig_status(struct rig *rig)
{
	receiver_status(rig->receiver, rig->now_ns, &rig->status);
	stream_diagnose(&rig->config, &rig->status);
	return &rig->status;
}

/* From 192.0.2.@host, 10 us after the last. */
static inline struct packet rig_send(struct rig *rig, const struct protocol *protocol, int host,
				     const void *bytes, size_t size)
{
	struct datagram datagram = { .bytes = malloc(size ?: 1), .size = size };
	struct packet packet;
	int input = 0;

	while (rig->config.inputs[input].protocol != protocol)
		input++;
	rig_wait_us(rig, 10);
	assert_non_null(datagram.bytes);
	memcpy(datagram.bytes, bytes, size);
	datagram.ns = rig->now_ns;
	address_parse("192.0.2.0", &datagram.from);
	datagram.from.s6_addr[15] = host;
	packet = receiver_receive(rig->receiver, input, &datagram);
	free(datagram.bytes);
	rig_look(rig);
	return packet;
}

static inline void put_be16(uint8_t *bytes, int value)
{
	bytes[0] = value >> 8;
	bytes[1] = value;
}

/* @size bytes of @value. Good until the next call. */
static inline const uint8_t *solid(int value, int size)
{
	static uint8_t bytes[2 * SIZE];

	memset(bytes, 0, sizeof(bytes));
	return memset(bytes, value, size);
}

static inline void e131_root(uint8_t *packet, const struct sender *sender, int root, int framing)
{
	memcpy(packet, "\0\x10\0\0ASC-E1.17", 14);
	packet[21] = root;
	packet[22] = sender->id;
	packet[43] = framing;
}

static inline size_t e131_build(uint8_t packet[638], struct sender *sender, int universe,
				const uint8_t *data, int size)
{
	memset(packet, 0, 126);
	e131_root(packet, sender, 4, 2);
	packet[108] = sender->priority < 0 ? 0 : sender->priority ?: 100;
	put_be16(packet + 109, sender->sync);
	packet[111] = sender->always_zero ? 0 : sender->sequences[universe]++;
	packet[112] = sender->options;
	put_be16(packet + 113, universe);
	put_be16(packet + 117, 0x02a1);
	put_be16(packet + 123, size + 1);
	packet[125] = sender->start_code;
	memcpy(packet + 126, data, size);
	return 126 + size;
}

static inline void e131(struct rig *rig, struct sender *sender, int universe, const uint8_t *data,
			int size)
{
	uint8_t packet[638];

	rig_send(rig, &e131_protocol, sender->host, packet,
		 e131_build(packet, sender, universe, data, size));
}

static inline void e131_range(struct rig *rig, struct sender *sender, int first, int last,
			      int value)
{
	for (int universe = first; universe <= last; universe++)
		e131(rig, sender, universe, solid(value, 510), 510);
}

static inline void e131_frame(struct rig *rig, struct sender *sender, int value)
{
	e131_range(rig, sender, 1, UNIVERSES, value);
}

static inline void e131_sync(struct rig *rig, const struct sender *sender, int universe)
{
	uint8_t packet[49] = { 0 };

	e131_root(packet, sender, 8, 1);
	put_be16(packet + 45, universe);
	rig_send(rig, &e131_protocol, sender->host, packet, sizeof(packet));
}

static inline void artdmx(struct rig *rig, int host, int universe, int sequence, int value,
			  int size)
{
	uint8_t packet[530] = "Art-Net\0\0\x50\0\x0e";

	packet[12] = sequence;
	packet[14] = universe;
	put_be16(packet + 16, size + size % 2);
	memset(packet + 18, value, size);
	rig_send(rig, &artnet_protocol, host, packet, 18 + size);
}

static inline void artnet_frame(struct rig *rig, int host, int sequence, int value)
{
	for (int universe = 0; universe < UNIVERSES; universe++)
		artdmx(rig, host, universe, sequence, value, 510);
}

static inline struct packet ddp(struct rig *rig, int flags, int type, uint32_t offset,
				const uint8_t *data, int size)
{
	uint8_t packet[14 + 2 * SIZE] = { 0x40 | flags, 0, type, 1 };
	const int header = flags & 0x10 ? 14 : 10;

	put_be16(packet + 4, offset >> 16);
	put_be16(packet + 6, offset & 0xffff);
	put_be16(packet + 8, size);
	memcpy(packet + header, data, size);
	return rig_send(rig, &ddp_protocol, 1, packet, header + size);
}

/* @size bytes from @offset, with @flags in the last packet. */
static inline void ddp_run(struct rig *rig, int flags, uint32_t offset, int size, int value)
{
	for (int done = 0; done < size; done += 1440)
		ddp(rig, done + 1440 >= size ? flags : 0, 0x0b, offset + done, solid(value, 1440),
		    MIN(1440, size - done));
}
