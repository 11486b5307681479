// SPDX-License-Identifier: MIT
/*
 * Streams changing noise to a sign on this machine. It then prints, for each frame, the monotonic
 * time just before its last packet was sent, and last of all how many frames there were.
 */
#include <arpa/inet.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>

#include "base/clock.h"
#include "base/names.h"

enum {
	MAX_PACKET = 1500,
	MAX_SIDE = 2048,
	MAX_SECONDS = 600,
	WIRE_OVERHEAD = 66, /* UDP, IP and Ethernet, with its preamble and gap */
};

/* One packet's place in the stream. */
struct slice {
	int frame, index;
	int offset, size;
	bool last;
};

static void write_be16(uint8_t *bytes, int value)
{
	bytes[0] = value >> 8;
	bytes[1] = value;
}

static int e131_header(uint8_t *packet, const struct slice *slice)
{
	static const uint8_t header[126] = {
		[1] = 0x10, [21] = 4, [43] = 2, [108] = 100, [117] = 2, [118] = 0xa1, [122] = 1
	};
	static const int lengths[] = { 16, 38, 115 };

	memcpy(packet, header, sizeof(header));
	memcpy(packet + 4, "ASC-E1.17", sizeof("ASC-E1.17"));
	for (size_t i = 0; i < ARRAY_SIZE(lengths); i++)
		write_be16(packet + lengths[i],
			   0x7000 | (sizeof(header) + slice->size - lengths[i]));
	packet[111] = slice->frame;
	write_be16(packet + 113, 1 + slice->index);
	write_be16(packet + 123, 1 + slice->size);
	return sizeof(header);
}

static int ddp_header(uint8_t *packet, const struct slice *slice)
{
	const uint8_t start[] = { 0x40 | slice->last, 0, 0x0b, 1 };

	memcpy(packet, start, sizeof(start));
	write_be16(packet + 4, slice->offset >> 16);
	write_be16(packet + 6, slice->offset);
	write_be16(packet + 8, slice->size);
	return 10;
}

static const struct format {
	const char *name;
	int channels;
	int (*header)(uint8_t *packet, const struct slice *slice);
} formats[] = {
	{ "e131", 510, e131_header },
	{ "ddp", 1440, ddp_header },
};

struct sender {
	const struct format *format;
	int fd, size;
	double mbit; /* 0 for no limit */
	uint8_t *noise;
	int64_t *sent_ns; /* of each frame */
};

static int send_frame(const struct sender *sender, int frame)
{
	const int channels = sender->format->channels;
	const uint8_t *pixels = sender->noise + frame % 256;
	struct slice slice = { .frame = frame };
	int64_t due_ns = clock_ns();
	uint8_t packet[MAX_PACKET];

	for (; slice.offset < sender->size; slice.offset += channels, slice.index++) {
		int size;

		slice.size = MIN(channels, sender->size - slice.offset);
		slice.last = slice.offset + slice.size == sender->size;
		size = sender->format->header(packet, &slice);
		memcpy(packet + size, pixels + slice.offset, slice.size);
		size += slice.size;
		/* The gaps on a wire are too short to sleep through. */
		do
			sender->sent_ns[frame] = clock_ns();
		while (sender->sent_ns[frame] < due_ns);
		if (send(sender->fd, packet, size, 0) < 0)
			return -1;
		if (sender->mbit > 0)
			due_ns += (size + WIRE_OVERHEAD) * 8e3 / sender->mbit;
	}
	return 0;
}

static int run(struct sender *sender, int port, double fps, int frames)
{
	const struct sockaddr_in sign = { AF_INET, htons(port), { htonl(INADDR_LOOPBACK) }, { 0 } };
	int64_t start_ns, end_ns;

	sender->fd = socket(AF_INET, SOCK_DGRAM, 0);
	if (sender->fd < 0 || connect(sender->fd, (const struct sockaddr *)&sign, sizeof(sign)) < 0)
		return -1;
	for (int i = 0; i < sender->size + 256; i++)
		sender->noise[i] = random();

	start_ns = clock_ns();
	for (int frame = 0; frame < frames; frame++) {
		clock_sleep_until(start_ns + frame / fps * NS_PER_S);
		if (send_frame(sender, frame) < 0)
			return -1;
	}
	end_ns = clock_ns();
	for (int frame = 0; frame < frames; frame++)
		printf("%" PRId64 "\n", sender->sent_ns[frame]);
	printf("%d frames in %.3f s\n", frames, (double)(end_ns - start_ns) / NS_PER_S);
	return 0;
}

static int usage(void)
{
	fputs("usage: send_frames e131|ddp PORT WIDTH HEIGHT FPS SECONDS [MBIT]\n"
	      "It sends to 127.0.0.1, for at most ten minutes. A frame is one burst, or with MBIT\n"
	      "is spaced as on Ethernet of that speed.\n",
	      stderr);
	return 2;
}

int main(int argc, char **argv)
{
	enum {
		PORT = 2,
		WIDTH,
		HEIGHT,
		FPS,
		SECONDS,
		MBIT,
		ARGUMENTS
	};
	static const double limits[ARGUMENTS] = { [PORT] = 65535, MAX_SIDE, MAX_SIDE, 1e5,
						  MAX_SECONDS,	  1e5 };
	const int format = argc > SECONDS ? names_find(NAMES(formats), argv[1]) : -1;
	double values[ARGUMENTS] = { 0 };
	struct sender sender;
	int frames, result = -1;

	if (format < 0 || argc > ARGUMENTS)
		return usage();
	for (int i = PORT; i < argc; i++) {
		values[i] = strtod(argv[i], NULL);
		if (!(values[i] >= 1 && values[i] <= limits[i]))
			return usage();
	}
	sender = (struct sender){ .format = &formats[format],
				  .size = 3 * (int)values[WIDTH] * (int)values[HEIGHT],
				  .mbit = values[MBIT] };
	sender.noise = malloc(sender.size + 256);
	frames = values[FPS] * values[SECONDS];
	sender.sent_ns = calloc(frames, sizeof(*sender.sent_ns));
	if (sender.noise && sender.sent_ns)
		result = run(&sender, values[PORT], values[FPS], frames);
	if (result < 0)
		perror("send_frames");
	free(sender.sent_ns);
	free(sender.noise);
	return result < 0;
}
