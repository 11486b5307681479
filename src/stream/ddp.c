// SPDX-License-Identifier: MIT
/* The Distributed Display Protocol, as a receiver. */
#include <stdio.h>
#include <string.h>

#include "base/clock.h"
#include "base/ddp.h"
#include "stream/protocol.h"

/* Offsets of the fields. The sequence, at 1, is of no use: it wraps within a frame, or repeats. */
enum {
	FLAGS = 0,
	TYPE = 2,
	ID = 3,
	OFFSET = 4,
	LENGTH = 8,
	HEADER_SIZE = 10,
	TIMECODE_SIZE = 4,
};

enum {
	VERSION_MASK = 0xc0,
	FLAG_TIMECODE = 0x10,
	FLAG_STORAGE = 0x08,
	FLAG_REPLY = 0x04,
	FLAG_QUERY = 0x02,

	KIND_HSL = 2,
	KIND_RGBW = 3,
	KIND_GREY = 4,
	SIZE_16_BITS = 4,

	ID_CONTROL = 246,
	ID_CONFIG = 250,
	ID_STATUS = 251,
	ID_ALL = 255,
};

/* Adds each pixel's white to its colours, in place. */
static void fold_white(uint8_t *data, struct packet *packet)
{
	const size_t pixels = packet->size / 4;

	for (size_t i = 0; i < pixels; i++) {
		const int white = data[4 * i + 3];

		for (int color = 0; color < 3; color++)
			data[3 * i + color] = MIN(data[4 * i + color] + white, 255);
	}
	packet->offset = packet->offset / 4 * 3;
	packet->size = 3 * pixels;
}

/* Senders call 8-bit RGB 0x00, 0x01, 0x0b and more, so only a clear other meaning counts. */
static enum packet_kind parse_pixels(uint8_t type, uint8_t *data, struct packet *packet)
{
	const int kind = type >> 3, bits = type & 7;

	packet->data = data;
	if (kind == KIND_HSL || kind == KIND_GREY || (kind <= KIND_RGBW && bits == SIZE_16_BITS))
		return packet_malformed(packet, "its pixels are not 8-bit RGB or RGBW");
	if (kind == KIND_RGBW) {
		if (packet->offset % 4 || packet->size % 4)
			return packet_malformed(packet, "it splits an RGBW pixel");
		fold_white(data, packet);
	}
	return PACKET_PIXELS;
}

static enum packet_kind ddp_parse(uint8_t *datagram, size_t size, struct packet *packet)
{
	size_t header;
	uint8_t flags, id;

	if (size < HEADER_SIZE || (datagram[FLAGS] & VERSION_MASK) != DDP_VERSION_1)
		return packet_malformed(packet, "it is not DDP version 1");
	flags = datagram[FLAGS];
	id = datagram[ID];
	if (flags & (FLAG_REPLY | FLAG_STORAGE))
		return PACKET_IGNORED;
	if (flags & FLAG_QUERY) {
		packet->question = id;
		return id == ID_STATUS || id == ID_CONFIG ? PACKET_QUERY : PACKET_IGNORED;
	}

	header = HEADER_SIZE + (flags & FLAG_TIMECODE ? TIMECODE_SIZE : 0);
	packet->size = read_be16(datagram + LENGTH);
	if (size < header + packet->size)
		return packet_malformed(packet, "it is cut short");
	if (id >= ID_CONTROL && id != ID_ALL)
		return PACKET_IGNORED;
	if (id != DDP_ID_DISPLAY && id != ID_ALL)
		return packet_malformed(packet,
					"it is for another output; set its destination id to 1");

	packet->offset = read_be32(datagram + OFFSET);
	packet->sync_address = 0;
	packet->push = flags & DDP_PUSH;
	if (!packet->size)
		return packet->push ? PACKET_SYNC : PACKET_IGNORED;
	return parse_pixels(datagram[TYPE], datagram + header, packet);
}

/* xLights wants every value as a string. */
static size_t ddp_reply(const struct identity *self, int question, int index,
			uint8_t reply[REPLY_MAX_SIZE])
{
	const struct rect area = self->config->area;
	const size_t room = REPLY_MAX_SIZE - HEADER_SIZE;
	char *json = (char *)reply + HEADER_SIZE;
	int length;

	if (index > 0)
		return 0;
	if (question == ID_STATUS)
		length = snprintf(json, room,
				  "{\"status\":{\"man\":\"ledsign\",\"mod\":\"%dx%d\","
				  "\"ver\":\"" PACKAGE_VERSION "\",\"push\":true}}",
				  area.width, area.height);
	else
		length = snprintf(json, room,
				  "{\"config\":{\"ports\":[{\"port\":\"1\",\"ts\":\"0\","
				  "\"l\":\"%d\",\"ss\":\"0\"}]}}",
				  area.width * area.height);

	memset(reply, 0, HEADER_SIZE);
	reply[FLAGS] = DDP_VERSION_1 | FLAG_REPLY | DDP_PUSH;
	reply[ID] = question;
	reply[LENGTH] = length >> 8;
	reply[LENGTH + 1] = length;
	return HEADER_SIZE + length;
}

const struct protocol ddp_protocol = {
	.name = "ddp",
	.title = "DDP",
	.port = DDP_PORT,
	.max_datagram = 65535,
	.timeout_s = 2.5,
	.source_loss_ns = 2500 * NS_PER_MS,
	.sync_loss_ns = 2500 * NS_PER_MS,
	.parse = ddp_parse,
	.reply = ddp_reply,
};
