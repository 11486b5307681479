/* SPDX-License-Identifier: MIT */
/*
 * Feeds a protocol's parser, and all that lies behind it, a run of datagrams. Each has three bytes
 * before it: the sender (5 bits) and the time since the last (3 bits), then its size.
 */
#pragma once

#include "base/clock.h"
#include "fuzz.h"
#include "stream/receiver.h"

static void check_replies(const struct stream_config *config, int question)
{
	const struct identity self = { "sign", config, config->inputs, config->listen };
	uint8_t reply[REPLY_MAX_SIZE];
	size_t size = 1;

	for (int i = 0; size; i++) {
		size = config->inputs->protocol->reply(&self, question, i, reply);
		fuzz_check(size <= sizeof(reply) && i <= MAX(config->inputs->universes, 1));
	}
}

static void check_status(const struct stream_config *config, struct receiver *receiver,
			 uint64_t packets, int64_t now_ns)
{
	struct stream_status status;

	receiver_status(receiver, now_ns, &status);
	stream_diagnose(config, &status);
	fuzz_check(status.inputs->packets == packets);
	fuzz_check(status.inputs->rejected + status.inputs->ignored <= packets);
	fuzz_check(status.live == (receiver_frame(receiver).image != NULL));
}

static int fuzz_datagrams(const struct protocol *protocol, const uint8_t *data, size_t size)
{
	static const int64_t gaps_us[8] = { 0, 10, 3000, 9000, 25000, 110000, 1300000, 6000000 };
	struct stream_config config = { .area = { 0, 0, 11, 4 }, .color_order = "GRB" };
	struct input_config *input = &config.inputs[config.input_count++];
	struct datagram datagram = { .ns = NS_PER_S };
	struct receiver *receiver;
	struct bell bell = { 0 };
	uint64_t packets = 0;
	struct error err;

	*input = (struct input_config){ protocol, .timeout_ns = size % 2 * 3 * NS_PER_S };
	input->offset = 3;
	if (protocol->max_universe) {
		input->universe = 1;
		input->channels = 16;
		input->universes = DIV_ROUND_UP(stream_channels(&config), input->channels);
	}
	address_parse("192.0.2.1", &config.listen);
	receiver = receiver_create(&config, &bell, &err);
	fuzz_check(receiver);

	for (; size >= 3; data += 3 + datagram.size, size -= 3 + datagram.size, packets++) {
		struct packet packet;

		datagram.from.s6_addr[15] = data[0] >> 3;
		datagram.ns += gaps_us[data[0] & 7] * NS_PER_US;
		datagram.size = MIN(read_be16(data + 1), size - 3);
		/* A block of its own, so that the sanitiser sees a read past its end. */
		datagram.bytes = malloc(datagram.size ?: 1);
		fuzz_check(datagram.bytes);
		memcpy(datagram.bytes, data + 3, datagram.size);

		fuzz_check(receiver_advance(receiver, datagram.ns) > datagram.ns);
		packet = receiver_receive(receiver, 0, &datagram);
		fuzz_check(packet.kind != PACKET_MALFORMED || packet.problem);
		if (packet.kind == PACKET_QUERY)
			check_replies(&config, packet.question);
		free(datagram.bytes);
	}
	check_status(&config, receiver, packets, datagram.ns);
	receiver_release(receiver);
	fuzz_check(!receiver_frame(receiver).image);
	receiver_destroy(receiver);
	return 0;
}
