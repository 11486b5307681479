// SPDX-License-Identifier: MIT
/* ANSI E1.31, streaming ACN. */
#include <string.h>

#include "base/clock.h"
#include "stream/protocol.h"

/* Offsets of the fields. */
enum {
	ROOT_VECTOR = 18,
	CID = 22,
	FRAMING_VECTOR = 40,
	NAME = 44,

	PRIORITY = 108,
	SYNC_ADDRESS = 109,
	SEQUENCE = 111,
	OPTIONS = 112,
	UNIVERSE = 113,
	DMP_HEADER = 117,
	VALUE_COUNT = 123,
	START_CODE = 125,
	SLOTS = 126,

	SYNC_UNIVERSE = 45,
	SYNC_END = 49,

	DISCOVERY_PAGE = 118,
	DISCOVERY_LIST = 120,
};

enum {
	ROOT_DRAFT = 3,
	ROOT_DATA = 4,
	ROOT_EXTENDED = 8,
	FRAMING_DATA = 2,
	EXTENDED_SYNC = 1,
	EXTENDED_DISCOVERY = 2,

	OPTION_PREVIEW = 0x80,
	OPTION_TERMINATED = 0x40,

	MAX_PRIORITY = 200,
	MAX_UNIVERSE = 63999,
};

static const uint8_t preamble[16] = "\0\x10\0\0ASC-E1.17\0\0";
static const uint8_t set_property[2] = { 0x02, 0xa1 };

/* The layers' own lengths are not checked: they repeat the value count, and senders botch them. */
static enum packet_kind parse_data(const uint8_t *datagram, size_t size, struct packet *packet)
{
	size_t values;

	if (size < SLOTS)
		return packet_malformed(packet, "it is cut short");
	if (read_be32(datagram + FRAMING_VECTOR) != FRAMING_DATA ||
	    memcmp(datagram + DMP_HEADER, set_property, sizeof(set_property)) != 0)
		return packet_malformed(packet, "it has an unknown vector");
	values = read_be16(datagram + VALUE_COUNT);
	if (values < 1 || values > 1 + UNIVERSE_SIZE || values > size - START_CODE)
		return packet_malformed(packet, "its slot count is wrong");
	packet->universe = read_be16(datagram + UNIVERSE);
	if (packet->universe < 1 || packet->universe > MAX_UNIVERSE)
		return packet_malformed(packet, "its universe is not from 1 to 63999");

	packet->name = (const char *)datagram + NAME;
	packet->priority = MIN(datagram[PRIORITY], MAX_PRIORITY);
	packet->sequence = datagram[SEQUENCE];
	packet->data = datagram + SLOTS;
	packet->size = values - 1;
	packet->sync_address = read_be16(datagram + SYNC_ADDRESS);
	if (packet->sync_address < 1 || packet->sync_address > MAX_UNIVERSE)
		packet->sync_address = -1;

	if (datagram[OPTIONS] & OPTION_TERMINATED)
		return PACKET_TERMINATE;
	if (datagram[START_CODE])
		return PACKET_NOT_PIXELS;
	return datagram[OPTIONS] & OPTION_PREVIEW ? PACKET_PREVIEW : PACKET_PIXELS;
}

static enum packet_kind parse_extended(const uint8_t *datagram, size_t size, struct packet *packet)
{
	switch (read_be32(datagram + FRAMING_VECTOR)) {
	case EXTENDED_SYNC:
		if (size < SYNC_END)
			return packet_malformed(packet, "it is cut short");
		packet->sync_address = read_be16(datagram + SYNC_UNIVERSE);
		return PACKET_SYNC;
	case EXTENDED_DISCOVERY:
		if (size < DISCOVERY_LIST)
			return packet_malformed(packet, "it is cut short");
		if (size < DISCOVERY_LIST + 2 || datagram[DISCOVERY_PAGE])
			return PACKET_IGNORED;
		packet->name = (const char *)datagram + NAME;
		packet->universe = read_be16(datagram + DISCOVERY_LIST);
		packet->last_universe = read_be16(datagram + size - size % 2 - 2);
		return PACKET_ANNOUNCE;
	default:
		return packet_malformed(packet, "it has an unknown vector");
	}
}

static enum packet_kind e131_parse(uint8_t *datagram, size_t size, struct packet *packet)
{
	if (size < NAME || memcmp(datagram, preamble, sizeof(preamble)) != 0)
		return packet_malformed(packet, "it is not E1.31");
	packet->id = datagram + CID;

	switch (read_be32(datagram + ROOT_VECTOR)) {
	case ROOT_DATA:
		return parse_data(datagram, size, packet);
	case ROOT_EXTENDED:
		return parse_extended(datagram, size, packet);
	case ROOT_DRAFT:
		return packet_malformed(
			packet, "it follows a draft of E1.31; set the sender to the standard");
	default:
		return packet_malformed(packet, "it has an unknown vector");
	}
}

static struct in6_addr e131_group(int universe, int family)
{
	struct in6_addr group;

	address_parse(family == AF_INET ? "239.255.0.0" : "ff18::8300:0", &group);
	group.s6_addr16[7] = htons(universe);
	return group;
}

const struct protocol e131_protocol = {
	.name = "e131",
	.title = "E1.31",
	.port = 5568,
	.max_datagram = DISCOVERY_LIST + 2 * 512,
	.min_universe = 1,
	.max_universe = MAX_UNIVERSE,
	.timeout_s = 2.5,
	.source_loss_ns = 2500 * NS_PER_MS,
	.sync_loss_ns = 2500 * NS_PER_MS,
	.parse = e131_parse,
	.group = e131_group,
	.announce_universe = 64214,
};
