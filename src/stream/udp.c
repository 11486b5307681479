// SPDX-License-Identifier: MIT
#include "stream/udp.h"

#include <linux/sock_diag.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/log.h"

#define DROPS_REMEMBERED_NS (60 * NS_PER_S)

enum {
	MAX_BATCH = 64,
	BATCH_BYTES = 1 << 20,
	/* A network driver may charge this much for each packet in the queue. */
	PACKET_COST = 4096,
	PACKET_CHANNELS = 1440, /* usual, where there are no universes */
	QUEUED_FRAMES = 4,
	MIN_BUFFER = 2 << 20,
	MAX_BUFFER = 16 << 20,
};

struct envelope {
	union endpoint from;
	struct iovec vector;
	_Alignas(struct cmsghdr) char control[CMSG_SPACE(sizeof(struct timespec))];
};

struct udp {
	const struct stream_config *config;
	const struct input_config *input;
	int fd;
	bool shared;
	int buffer_size, buffer_wanted;
	uint32_t drops;
	int64_t dropped_ns;

	int batch, count;
	int64_t read_until_ns;
	struct mmsghdr headers[MAX_BATCH];
	struct envelope envelopes[MAX_BATCH];
	struct datagram datagrams[MAX_BATCH];
	uint8_t bytes[];
};

static int set_option(int fd, int level, int name, int value)
{
	return setsockopt(fd, level, name, &value, sizeof(value));
}

static int frame_packets(const struct udp *udp)
{
	return udp->input->universes ?: DIV_ROUND_UP(stream_channels(udp->config), PACKET_CHANNELS);
}

/* A frame comes as one burst. The kernel doubles the request, and caps it without a word. */
static void size_buffers(struct udp *udp)
{
	const int burst = MIN(frame_packets(udp), MAX_BUFFER / PACKET_COST) * PACKET_COST;
	socklen_t length = sizeof(udp->buffer_size);

	udp->buffer_wanted = CLAMP(QUEUED_FRAMES * burst, MIN_BUFFER, MAX_BUFFER);
	if (set_option(udp->fd, SOL_SOCKET, SO_RCVBUFFORCE, udp->buffer_wanted) < 0)
		set_option(udp->fd, SOL_SOCKET, SO_RCVBUF, udp->buffer_wanted);
	set_option(udp->fd, SOL_SOCKET, SO_SNDBUF, udp->buffer_wanted); /* for poll replies */
	getsockopt(udp->fd, SOL_SOCKET, SO_RCVBUF, &udp->buffer_size, &length);
	udp->buffer_size /= 2;
	if (udp->buffer_size < MIN(burst / 2, udp->buffer_wanted))
		log_warning("%s: the kernel's buffer of %d bytes may not hold one frame; "
			    "run \"sysctl -w net.core.rmem_max=%d\"",
			    udp->input->protocol->title, udp->buffer_size, udp->buffer_wanted);
}

/* Senders bind these ports too, so they are shared; trying without first shows if one has. */
static int bind_port(struct udp *udp, const union endpoint *local, struct error *err)
{
	const struct input_config *input = udp->input;
	const struct address_text address = address_format(&udp->config->listen);
	int result = bind(udp->fd, &local->any, sizeof(*local));

	if (result < 0 && errno == EADDRNOTAVAIL) {
		log_warning("%s: no interface has the address %s of stream.listen yet",
			    input->protocol->title, address.text);
		set_option(udp->fd, IPPROTO_IP, IP_FREEBIND, 1);
		result = bind(udp->fd, &local->any, sizeof(*local));
	}
	udp->shared = result < 0 && errno == EADDRINUSE;
	set_option(udp->fd, SOL_SOCKET, SO_REUSEADDR, 1);
	if (result < 0 && bind(udp->fd, &local->any, sizeof(*local)) < 0)
		return error_set(err, errno == EADDRINUSE ? EBUSY : errno,
				 "cannot listen for %s on %s port %d: %s; set stream.%s.port",
				 input->protocol->title, address.text, input->port, strerror(errno),
				 input->protocol->name);
	if (udp->shared)
		log_warning("%s: sharing port %d with another program", input->protocol->title,
			    input->port);
	return 0;
}

static int open_socket(struct udp *udp, struct error *err)
{
	const union endpoint local = endpoint_make(&udp->config->listen, udp->input->port);

	udp->fd = socket(local.any.sa_family, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	if (udp->fd < 0)
		return error_errno(err, "cannot make a socket for stream.listen");
	if (local.any.sa_family == AF_INET6)
		set_option(udp->fd, IPPROTO_IPV6, IPV6_V6ONLY, 0);
	/* Other sockets hold the memberships. */
	set_option(udp->fd, IPPROTO_IP, IP_MULTICAST_ALL, 1);
	set_option(udp->fd, SOL_SOCKET, SO_TIMESTAMPNS, 1);
	size_buffers(udp);
	return bind_port(udp, &local, err);
}

static void prepare(struct udp *udp, int index)
{
	const size_t size = udp->input->protocol->max_datagram;
	struct envelope *envelope = &udp->envelopes[index];

	envelope->vector = (struct iovec){ udp->bytes + index * size, size };
	udp->headers[index].msg_hdr = (struct msghdr){
		.msg_name = &envelope->from,
		.msg_namelen = sizeof(envelope->from),
		.msg_iov = &envelope->vector,
		.msg_iovlen = 1,
		.msg_control = envelope->control,
		.msg_controllen = sizeof(envelope->control),
	};
}

struct udp *udp_open(const struct stream_config *config, const struct input_config *input,
		     struct error *err)
{
	const size_t size = input->protocol->max_datagram;
	const int batch = MIN(BATCH_BYTES / size, MAX_BATCH);
	struct udp *udp = calloc(1, sizeof(*udp) + batch * size);

	if (!udp) {
		error_no_memory(err);
		return NULL;
	}
	udp->config = config;
	udp->input = input;
	udp->batch = batch;
	udp->read_until_ns = clock_ns();
	for (int i = 0; i < batch; i++)
		prepare(udp, i);
	if (open_socket(udp, err) < 0) {
		udp_close(udp);
		return NULL;
	}
	return udp;
}

void udp_close(struct udp *udp)
{
	if (udp && udp->fd >= 0)
		close(udp->fd);
	free(udp);
}

int udp_fd(const struct udp *udp)
{
	return udp->fd;
}

/* The kernel stamps by the wall clock, which may step: the caller clamps the result. */
static int64_t arrival_ns(const struct msghdr *header, struct instant now)
{
	const struct cmsghdr *control = CMSG_FIRSTHDR(header);
	struct timespec stamp;

	if (!control || control->cmsg_len != CMSG_LEN(sizeof(stamp)))
		return now.ns;
	memcpy(&stamp, CMSG_DATA(control), sizeof(stamp));
	return now.ns - (now.wall_ns - (stamp.tv_sec * NS_PER_S + stamp.tv_nsec));
}

int udp_read(struct udp *udp, const struct datagram **datagrams, int64_t *read_until_ns)
{
	const int64_t start_ns = clock_ns();
	struct instant now;

	for (int i = 0; i < udp->count; i++)
		prepare(udp, i);
	udp->count = recvmmsg(udp->fd, udp->headers, udp->batch, 0, NULL);
	udp->count = MAX(udp->count, 0);
	now = clock_instant();

	for (int i = 0; i < udp->count; i++) {
		const int64_t ns = arrival_ns(&udp->headers[i].msg_hdr, now);

		udp->read_until_ns = CLAMP(ns, udp->read_until_ns, now.ns);
		udp->datagrams[i] = (struct datagram){
			.bytes = udp->envelopes[i].vector.iov_base,
			.size = udp->headers[i].msg_len,
			.from = endpoint_address(&udp->envelopes[i].from),
			.ns = udp->read_until_ns,
		};
	}
	if (!udp_has_more(udp))
		udp->read_until_ns = MAX(udp->read_until_ns, start_ns);
	*datagrams = udp->datagrams;
	*read_until_ns = udp->read_until_ns;
	return udp->count;
}

bool udp_has_more(const struct udp *udp)
{
	return udp->count == udp->batch;
}

/* Connecting a UDP socket sends nothing, and makes the kernel choose the address to send from. */
static struct in6_addr address_towards(const struct udp *udp, const union endpoint *peer)
{
	union endpoint local = endpoint_make(&udp->config->listen, 0);
	socklen_t length = sizeof(local);
	int fd;

	if (!address_is_wildcard(&udp->config->listen))
		return udp->config->listen;
	fd = socket(peer->any.sa_family, SOCK_DGRAM | SOCK_CLOEXEC, 0);
	if (fd >= 0) {
		if (connect(fd, &peer->any, sizeof(*peer)) == 0)
			getsockname(fd, &local.any, &length);
		close(fd);
	}
	return endpoint_address(&local);
}

static void send_replies(const struct udp *udp, const struct identity *self, int question,
			 const union endpoint *peer)
{
	uint8_t reply[REPLY_MAX_SIZE];

	for (int i = 0;; i++) {
		const size_t size = udp->input->protocol->reply(self, question, i, reply);

		if (!size || sendto(udp->fd, reply, size, 0, &peer->any, sizeof(*peer)) < 0)
			return;
	}
}

void udp_answer(struct udp *udp, int index, const char *name, int question)
{
	const struct protocol *protocol = udp->input->protocol;
	union endpoint peer = udp->envelopes[index].from;
	const struct identity self = { name, udp->config, udp->input, address_towards(udp, &peer) };

	send_replies(udp, &self, question, &peer);
	/* Both families keep the port in the same place. */
	if (protocol->replies_to_port && udp->input->port == protocol->port &&
	    peer.v4.sin_port != htons(protocol->port)) {
		peer.v4.sin_port = htons(protocol->port);
		send_replies(udp, &self, question, &peer);
	}
}

void udp_status(struct udp *udp, int64_t now_ns, struct input_status *status)
{
	uint32_t memory[SK_MEMINFO_VARS] = { 0 };
	socklen_t length = sizeof(memory);

	/* Unlike SO_RXQ_OVFL, this needs no later packet to bring the news. */
	if (getsockopt(udp->fd, SOL_SOCKET, SO_MEMINFO, memory, &length) == 0 &&
	    memory[SK_MEMINFO_DROPS] != udp->drops) {
		udp->drops = memory[SK_MEMINFO_DROPS];
		udp->dropped_ns = now_ns;
	}
	status->kernel_drops = udp->drops;
	status->dropping = udp->drops && now_ns - udp->dropped_ns < DROPS_REMEMBERED_NS;
	status->buffer_size = udp->buffer_size;
	status->buffer_wanted = udp->buffer_wanted;
	status->shared = udp->shared;
}
