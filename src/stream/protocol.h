/* SPDX-License-Identifier: MIT */
/* A pixel protocol is a parser and a few facts. Everything after the parser is shared. */
#pragma once

#include "stream/config.h"

enum {
	PACKET_ID_SIZE = 16,
	PACKET_NAME_SIZE = 64,
	UNIVERSE_SIZE = 512,
	DEFAULT_PRIORITY = 100,
	REPLY_MAX_SIZE = 1000
};

enum packet_kind {
	PACKET_MALFORMED,
	PACKET_IGNORED, /* well formed, and nothing that a sign needs */
	PACKET_PIXELS,
	PACKET_PREVIEW,	   /* pixels that are meant for a visualiser */
	PACKET_NOT_PIXELS, /* other data for a universe, which takes a sequence number too */
	PACKET_TERMINATE,
	PACKET_SYNC,
	PACKET_ANNOUNCE, /* a sender says which universes it sends */
	PACKET_QUERY,
};

/* Its pointers lead into the datagram. */
struct packet {
	enum packet_kind kind;
	const char *problem; /* why it is malformed: a string constant */

	const uint8_t *id; /* PACKET_ID_SIZE bytes, or NULL */
	const char *name;  /* PACKET_NAME_SIZE bytes, perhaps not terminated; or NULL */
	int priority;

	int universe;
	int last_universe; /* of an announcement */
	uint32_t offset;   /* where there are no universes */
	const uint8_t *data;
	size_t size;

	int sequence;	  /* 0 to 255, or -1 for none */
	int sync_address; /* that pixels wait for, or that a sync releases; -1 for none */
	bool push;	  /* a sync follows the pixels */
	int question;	  /* of a query, for the protocol's reply() */
};

/* What replies to discovery tell. */
struct identity {
	const char *name;
	const struct stream_config *config;
	const struct input_config *input;
	struct in6_addr address; /* the sign's own, on the asker's network */
};

struct protocol {
	const char *name;  /* in the configuration and the API */
	const char *title; /* for people */
	int port;
	size_t max_datagram;
	int min_universe, max_universe; /* both 0 if it addresses by offset */
	double timeout_s;		/* the default */
	int64_t source_loss_ns;		/* of silence, until another sender may take over */
	int64_t sync_loss_ns;		/* without a sync, until pixels no longer wait for one */
	bool replies_to_port;		/* askers listen on @port, whichever they ask from */

	/* Fills in what differs from protocol_parse()'s defaults. It may rewrite @datagram. */
	enum packet_kind (*parse)(uint8_t *datagram, size_t size, struct packet *packet);
	/* Optional: writes reply number @index to a query. Returns its size, or 0 past the last. */
	size_t (*reply)(const struct identity *self, int question, int index,
			uint8_t reply[REPLY_MAX_SIZE]);
	/* Optional: the multicast group of a universe, for AF_INET or AF_INET6. */
	struct in6_addr (*group)(int universe, int family);
	int announce_universe; /* whose group carries announcements */
};

extern const struct protocol e131_protocol, ddp_protocol, artnet_protocol;

static inline struct packet protocol_parse(const struct protocol *protocol, uint8_t *datagram,
					   size_t size)
{
	struct packet packet = { .priority = DEFAULT_PRIORITY, .sequence = -1, .sync_address = -1 };

	packet.kind = protocol->parse(datagram, size, &packet);
	return packet;
}

/* For parsers. */

static inline enum packet_kind packet_malformed(struct packet *packet, const char *problem)
{
	packet->problem = problem;
	return PACKET_MALFORMED;
}

static inline unsigned int read_be16(const uint8_t *bytes)
{
	return bytes[0] << 8 | bytes[1];
}

static inline uint32_t read_be32(const uint8_t *bytes)
{
	return (uint32_t)read_be16(bytes) << 16 | read_be16(bytes + 2);
}
