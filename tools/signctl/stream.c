// SPDX-License-Identifier: MIT
/* "signctl stream": raw RGB frames from standard input, sent to the sign's DDP port. */
#include <netdb.h>
#include <stdlib.h>
#include <string.h>
#include <sys/uio.h>
#include <unistd.h>

#include "actions.h"
#include "base/clock.h"
#include "base/ddp.h"
#include "base/image.h"

enum {
	MAX_SIDE = 8192
};

struct target {
	int socket;
	uint32_t offset;
	int order[3]; /* which of R, G and B each byte of a pixel is */
	struct image frame;
};

static int connect_to(struct target *target, const char *host, const char *port, struct error *err)
{
	const struct addrinfo hints = { .ai_flags = AI_NUMERICHOST, .ai_socktype = SOCK_DGRAM };
	struct addrinfo *found;
	int result = getaddrinfo(host, port, &hints, &found);

	if (result)
		return error_set(err, EIO, "cannot send to %s: %s", host, gai_strerror(result));
	target->socket = socket(found->ai_family, SOCK_DGRAM, 0);
	if (target->socket < 0 || connect(target->socket, found->ai_addr, found->ai_addrlen) < 0)
		result = error_errno(err, "cannot send to %s", host);
	freeaddrinfo(found);
	return result;
}

static int target_init(struct target *target, json_t *stream, const char *peer, struct error *err)
{
	const bool local = strncmp(peer, "127.", 4) == 0 || strcmp(peer, "::1") == 0;
	const char *listen = TEXT_AT(stream, "listen"), *order = TEXT_AT(stream, "color_order");
	const bool anywhere = strcmp(listen, "0.0.0.0") == 0 || strcmp(listen, "::") == 0;
	json_t *input, *ddp = NULL;
	size_t index;

	json_array_foreach(json_at(stream, "inputs"), index, input)
		if (strcmp(TEXT_AT(input, "protocol"), "ddp") == 0)
			ddp = input;
	if (!ddp)
		return error_set(err, EIO,
				 "the sign takes no DDP; configure stream = { ddp = { }; };");
	if (!local && json_is_true(json_at(stream, "local_only")))
		return error_set(
			err, EIO,
			"the sign takes pixels only from itself; set stream.listen = \"0.0.0.0\"");

	target->offset = number_at(ddp, "offset");
	for (int i = 0; i < 3 && order[i]; i++)
		target->order[i] = order[i] == 'R' ? 0 : order[i] == 'G' ? 1 : 2;
	if (image_init(&target->frame, CLAMP(number_at(stream, "width"), 1, MAX_SIDE),
		       CLAMP(number_at(stream, "height"), 1, MAX_SIDE), err) < 0)
		return -1;
	return connect_to(target, local && !anywhere ? listen : peer, TEXT_AT(ddp, "port"), err);
}

static int send_frame(const struct target *target, size_t size, struct error *err)
{
	uint8_t *pixels = target->frame.pixels;

	for (uint8_t *pixel = pixels; pixel < pixels + size; pixel += 3) {
		const uint8_t rgb[] = { pixel[0], pixel[1], pixel[2] };

		for (int i = 0; i < 3; i++)
			pixel[i] = rgb[target->order[i]];
	}
	for (size_t at = 0; at < size; at += DDP_MAX_DATA) {
		const size_t length = MIN(size - at, DDP_MAX_DATA);
		struct ddp_header header = ddp_pixel_header(at + length == size ? DDP_PUSH : 0,
							    target->offset + at, length);
		const struct iovec parts[] = { { &header, sizeof(header) },
					       { pixels + at, length } };

		if (writev(target->socket, parts, ARRAY_SIZE(parts)) < 0)
			return error_errno(err, "cannot send to the sign's DDP port");
	}
	return 0;
}

static int play(const struct target *target, int64_t period_ns, struct error *err)
{
	const struct image *frame = &target->frame;
	const size_t size = (size_t)frame->height * frame->stride;
	int64_t due_ns = 0;
	size_t got;

	while ((got = fread(frame->pixels, 1, size, stdin)) == size) {
		/* After a stall in the input it carries on from now, and does not rush. */
		due_ns = MAX(due_ns + period_ns, clock_ns());
		clock_sleep_until(due_ns);
		if (send_frame(target, size, err) < 0)
			return -1;
	}
	if (ferror(stdin))
		return error_errno(err, "cannot read standard input");
	if (got)
		return error_set(
			err, EIO,
			"the input ends %zu bytes into a frame of %zu; give ffmpeg -s %dx%d -pix_fmt rgb24",
			got, size, frame->width, frame->height);
	return 0;
}

int run_stream(const struct call *call, struct error *err)
{
	struct target target = { .socket = -1 };
	json_t *stream;
	double fps;
	int result;

	if (call_number(call_option(call, "fps") ?: "30", "--fps", 0, 1000, &fps, err) < 0)
		return -1;
	if (isatty(STDIN_FILENO))
		return error_set(err, EUSAGE, "pipe raw RGB frames in; see signctl stream --help");
	stream = client_get(call->client, "stream", err);
	if (!stream)
		return -1;
	result = target_init(&target, stream, client_peer(call->client), err);
	if (result == 0)
		result = play(&target, fps ? NS_PER_S / MAX(fps, 0.001) : 0, err);
	json_decref(stream);
	image_finish(&target.frame);
	if (target.socket >= 0)
		close(target.socket);
	return result;
}
