// SPDX-License-Identifier: MIT
/* Art-Net, as a node. Opcodes, universes and the port are little-endian; the rest is not. */
#include <stdio.h>
#include <string.h>

#include "base/clock.h"
#include "base/text.h"
#include "stream/protocol.h"

/* Offsets of the fields. */
enum {
	OPCODE = 8,
	HEADER_SIZE = 10,
	CONTROL_SIZE = 14, /* of a poll or a sync */

	DMX_SEQUENCE = 12,
	DMX_UNIVERSE = 14,
	DMX_LENGTH = 16,
	DMX_DATA = 18,

	REPLY_ADDRESS = 10,
	REPLY_PORT = 14,
	REPLY_NET = 18,
	REPLY_SUBNET = 19,
	REPLY_STATUS_1 = 23,
	REPLY_SHORT_NAME = 26,
	REPLY_LONG_NAME = 44,
	REPLY_REPORT = 108,
	REPLY_PORT_COUNT = 172,
	REPLY_PORT_TYPES = 174,
	REPLY_OUTPUT_STATUS = 182,
	REPLY_OUTPUT_UNIVERSES = 190,
	REPLY_BIND_ADDRESS = 207,
	REPLY_BIND_INDEX = 211,
	REPLY_STATUS_2 = 212,
	REPLY_SIZE = 239,
};

enum {
	OP_POLL = 0x2000,
	OP_POLL_REPLY = 0x2100,
	OP_DMX = 0x5000,
	OP_SYNC = 0x5200,

	STATUS_1_NORMAL = 0xd0, /* indicators normal, universes set locally */
	STATUS_2_15_BIT_UNIVERSES = 0x08,
	PORT_IS_OUTPUT = 0x80,
	OUTPUT_IS_ACTIVE = 0x80,

	MAX_UNIVERSE = 32767,
};

static const char magic[8] = "Art-Net";

static int read_le16(const uint8_t *bytes)
{
	return bytes[0] | bytes[1] << 8;
}

static void write_le16(uint8_t *bytes, int value)
{
	bytes[0] = value;
	bytes[1] = value >> 8;
}

static enum packet_kind parse_dmx(const uint8_t *datagram, size_t size, struct packet *packet)
{
	size_t length;

	if (size < DMX_DATA)
		return packet_malformed(packet, "it is cut short");
	length = read_be16(datagram + DMX_LENGTH);
	/* Hyperion rounds an odd length up, and not the data. */
	if (length > UNIVERSE_SIZE || length > size - DMX_DATA + 1)
		return packet_malformed(packet, "its length is wrong");
	packet->universe = read_le16(datagram + DMX_UNIVERSE);
	if (packet->universe > MAX_UNIVERSE)
		return packet_malformed(packet, "its universe is over 32767");

	packet->data = datagram + DMX_DATA;
	packet->size = MIN(length, size - DMX_DATA);
	packet->sequence = datagram[DMX_SEQUENCE] ?: -1;
	packet->sync_address = 0;
	return PACKET_PIXELS;
}

static enum packet_kind artnet_parse(uint8_t *datagram, size_t size, struct packet *packet)
{
	int opcode;

	if (size < HEADER_SIZE || memcmp(datagram, magic, sizeof(magic)) != 0)
		return packet_malformed(packet, "it is not Art-Net");
	opcode = read_le16(datagram + OPCODE);
	if (opcode == OP_DMX)
		return parse_dmx(datagram, size, packet);
	if (opcode != OP_POLL && opcode != OP_SYNC)
		return PACKET_IGNORED;
	if (size < CONTROL_SIZE)
		return packet_malformed(packet, "it is cut short");
	packet->sync_address = 0;
	return opcode == OP_POLL ? PACKET_QUERY : PACKET_SYNC;
}

/* One reply for each universe, ascending and under one name: xLights takes no other shape. */
static size_t artnet_reply(const struct identity *self, int question, int index,
			   uint8_t reply[REPLY_MAX_SIZE])
{
	const int universe = self->input->universe + index;
	char *text = (char *)reply;

	if (index >= self->input->universes || !IN6_IS_ADDR_V4MAPPED(&self->address))
		return 0;
	memset(reply, 0, REPLY_SIZE);
	memcpy(reply, magic, sizeof(magic));
	write_le16(reply + OPCODE, OP_POLL_REPLY);
	memcpy(reply + REPLY_ADDRESS, &self->address.s6_addr32[3], 4);
	memcpy(reply + REPLY_BIND_ADDRESS, &self->address.s6_addr32[3], 4);
	write_le16(reply + REPLY_PORT, self->input->port);

	text_printable(text + REPLY_SHORT_NAME, REPLY_LONG_NAME - REPLY_SHORT_NAME, self->name);
	text_printable(text + REPLY_LONG_NAME, REPLY_REPORT - REPLY_LONG_NAME, self->name);
	snprintf(text + REPLY_REPORT, REPLY_PORT_COUNT - REPLY_REPORT, "#0001 [0000] ledsign %dx%d",
		 self->config->area.width, self->config->area.height);
	reply[REPLY_STATUS_1] = STATUS_1_NORMAL;
	reply[REPLY_STATUS_2] = STATUS_2_15_BIT_UNIVERSES;

	reply[REPLY_PORT_COUNT + 1] = 1;
	reply[REPLY_PORT_TYPES] = PORT_IS_OUTPUT;
	reply[REPLY_OUTPUT_STATUS] = OUTPUT_IS_ACTIVE;
	reply[REPLY_NET] = universe >> 8;
	reply[REPLY_SUBNET] = universe >> 4 & 15;
	reply[REPLY_OUTPUT_UNIVERSES] = universe & 15;
	reply[REPLY_BIND_INDEX] = index % 255 + 1;
	return REPLY_SIZE;
}

const struct protocol artnet_protocol = {
	.name = "artnet",
	.title = "Art-Net",
	.port = 6454,
	.max_datagram = DMX_DATA + UNIVERSE_SIZE,
	.max_universe = MAX_UNIVERSE,
	.timeout_s = 5, /* senders repeat unchanged data only every 4 s */
	.source_loss_ns = 10 * NS_PER_S,
	.sync_loss_ns = 4 * NS_PER_S,
	.replies_to_port = true,
	.parse = artnet_parse,
	.reply = artnet_reply,
};
