// SPDX-License-Identifier: MIT
#include "stream/stream.h"

#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/log.h"
#include "base/thread.h"
#include "stream/multicast.h"
#include "stream/udp.h"

/* A shorter nap saves nothing, and a longer one could overfill a small kernel buffer. */
#define MIN_NAP_NS (60 * NS_PER_US)
#define MAX_NAP_NS NS_PER_MS

struct listener {
	struct udp *udp;
	struct multicast *multicast; /* or NULL */
};

/* What the thread waits for. */
struct events {
	struct pollfd stop;
	struct {
		struct pollfd packets, interfaces;
	} inputs[STREAM_PROTOCOLS];
};

struct stream {
	struct stream_config config;
	char *name, *zone;
	struct listener listeners[STREAM_PROTOCOLS];
	int stop_fd;
	bool started;
	pthread_t thread;
	struct log_limit log_limit;

	pthread_mutex_t lock; /* over the receiver, the memberships and udp_status() */
	struct receiver *receiver;
};

static void follow_up(struct stream *stream, int input, int index, const struct packet *packet,
		      const struct datagram *datagram)
{
	const struct listener *listener = &stream->listeners[input];

	if (packet->kind == PACKET_PIXELS && packet->sync_address >= 0 && listener->multicast)
		multicast_add(listener->multicast, packet->sync_address, datagram->ns);
	else if (packet->kind == PACKET_QUERY)
		udp_answer(listener->udp, index, stream->name, packet->question);
	else if (packet->kind == PACKET_MALFORMED &&
		 log_limit_allows(&stream->log_limit, datagram->ns))
		log_warning("%s: rejected a packet from %s: %s",
			    stream->config.inputs[input].protocol->title,
			    address_format(&datagram->from).text, packet->problem);
}

/* One batch at a time, so that a flood shuts out neither the other inputs nor the lock's users. */
static int64_t read_input(struct stream *stream, int input)
{
	const struct datagram *datagrams;
	int64_t read_until_ns;
	const int count = udp_read(stream->listeners[input].udp, &datagrams, &read_until_ns);

	pthread_mutex_lock(&stream->lock);
	for (int i = 0; i < count; i++) {
		const struct packet packet =
			receiver_receive(stream->receiver, input, &datagrams[i]);

		follow_up(stream, input, i, &packet, &datagrams[i]);
	}
	pthread_mutex_unlock(&stream->lock);
	return read_until_ns;
}

static int64_t keep_memberships(struct stream *stream, const struct events *events, int64_t now_ns)
{
	int64_t deadline_ns = TIME_NEVER;

	for (int i = 0; i < stream->config.input_count; i++) {
		struct multicast *multicast = stream->listeners[i].multicast;

		if (!multicast)
			continue;
		if (events->inputs[i].interfaces.revents || now_ns >= multicast_deadline(multicast))
			multicast_refresh(multicast, now_ns);
		deadline_ns = MIN(deadline_ns, multicast_deadline(multicast));
	}
	return deadline_ns;
}

/*
 * Waking for each packet of a large frame would cost more than all the rest. So sleep through half
 * of what is left of it, again and again, and be waiting on the socket when the last packet comes.
 */
static void nap(int64_t forecast_ns)
{
	const int64_t now_ns = clock_ns(), nap_ns = (forecast_ns - now_ns) / 2;

	if (nap_ns >= MIN_NAP_NS)
		clock_sleep_until(now_ns + MIN(nap_ns, MAX_NAP_NS));
}

/* Handles what a poll that began at @polled_ns found. Returns the deadline for the next. */
static int64_t serve(struct stream *stream, const struct events *events, int64_t polled_ns)
{
	/* A time-out counts only once the sockets are known to have been empty until then. */
	int64_t now_ns = polled_ns, deadline_ns, memberships_ns, forecast_ns;
	bool more = false;

	for (int i = 0; i < stream->config.input_count; i++) {
		if (events->inputs[i].packets.revents) {
			const int64_t read_until_ns = read_input(stream, i);

			now_ns = MIN(now_ns, read_until_ns);
			more |= udp_has_more(stream->listeners[i].udp);
		}
	}
	pthread_mutex_lock(&stream->lock);
	deadline_ns = receiver_advance(stream->receiver, now_ns);
	forecast_ns = receiver_forecast(stream->receiver);
	memberships_ns = keep_memberships(stream, events, now_ns);
	pthread_mutex_unlock(&stream->lock);
	if (!more)
		nap(forecast_ns);
	return MIN(deadline_ns, memberships_ns);
}

static void *run(void *context)
{
	struct stream *stream = context;
	struct events events = { .stop = { stream->stop_fd, POLLIN, 0 } };
	int64_t deadline_ns = 0;

	for (int i = 0; i < stream->config.input_count; i++) {
		const struct listener *listener = &stream->listeners[i];
		const int interfaces = listener->multicast ? multicast_fd(listener->multicast) : -1;

		events.inputs[i].packets = (struct pollfd){ udp_fd(listener->udp), POLLIN, 0 };
		events.inputs[i].interfaces = (struct pollfd){ interfaces, POLLIN, 0 };
	}
	while (!events.stop.revents) {
		const int64_t now_ns = clock_ns();
		const struct timespec timeout = clock_timespec(MAX(deadline_ns - now_ns, 0));

		if (ppoll((struct pollfd *)&events, 1 + 2 * stream->config.input_count,
			  deadline_ns == TIME_NEVER ? NULL : &timeout, NULL) >= 0)
			deadline_ns = serve(stream, &events, now_ns);
	}
	return NULL;
}

static int open_listener(const struct stream_config *config, const struct input_config *input,
			 struct listener *listener, struct error *err)
{
	listener->udp = udp_open(config, input, err);
	if (!listener->udp)
		return -1;
	if (!input->protocol->group || !address_is_wildcard(&config->listen))
		return 0;
	listener->multicast = multicast_create(input, !IN6_IS_ADDR_V4MAPPED(&config->listen), err);
	return listener->multicast ? 0 : -1;
}

static int start(struct stream *stream, struct error *err)
{
	const struct stream_config *config = &stream->config;

	for (int i = 0; i < config->input_count; i++)
		if (open_listener(config, &config->inputs[i], &stream->listeners[i], err) < 0)
			return -1;
	stream->stop_fd = eventfd(0, EFD_CLOEXEC);
	if (stream->stop_fd < 0)
		return error_errno(err, "cannot start the stream thread");
	if (thread_start(&stream->thread, "stream", run, stream, err) < 0)
		return -1;
	stream->started = true;
	return 0;
}

struct stream *stream_create(const struct stream_config *config, const char *name,
			     struct bell *bell, struct error *err)
{
	struct stream *stream = calloc(1, sizeof(*stream));

	if (!stream) {
		error_no_memory(err);
		return NULL;
	}
	stream->config = *config;
	stream->stop_fd = -1;
	pthread_mutex_init(&stream->lock, NULL);
	stream->name = strdup(name);
	stream->config.zone = stream->zone = config->zone ? strdup(config->zone) : NULL;
	if (!stream->name || (config->zone && !stream->zone)) {
		error_no_memory(err);
		goto destroy;
	}
	stream->receiver = receiver_create(&stream->config, bell, err);
	if (!stream->receiver || (config->input_count && start(stream, err) < 0))
		goto destroy;
	return stream;

destroy:
	stream_destroy(stream);
	return NULL;
}

void stream_destroy(struct stream *stream)
{
	if (!stream)
		return;
	if (stream->started) {
		eventfd_write(stream->stop_fd, 1);
		pthread_join(stream->thread, NULL);
	}
	if (stream->stop_fd >= 0)
		close(stream->stop_fd);
	for (int i = 0; i < STREAM_PROTOCOLS; i++) {
		multicast_destroy(stream->listeners[i].multicast);
		udp_close(stream->listeners[i].udp);
	}
	receiver_destroy(stream->receiver);
	pthread_mutex_destroy(&stream->lock);
	free(stream->zone);
	free(stream->name);
	free(stream);
}

bool stream_matches(const struct stream *stream, const struct stream_config *config,
		    const char *name)
{
	return stream_config_equal(&stream->config, config) && strcmp(stream->name, name) == 0;
}

struct stream_frame stream_frame(struct stream *stream)
{
	return receiver_frame(stream->receiver);
}

const struct stream_config *stream_config(const struct stream *stream)
{
	return &stream->config;
}

void stream_status(struct stream *stream, struct stream_status *status)
{
	const int64_t now_ns = clock_ns();

	pthread_mutex_lock(&stream->lock);
	receiver_status(stream->receiver, now_ns, status);
	for (int i = 0; i < stream->config.input_count; i++) {
		udp_status(stream->listeners[i].udp, now_ns, &status->inputs[i]);
		if (stream->listeners[i].multicast)
			multicast_status(stream->listeners[i].multicast, &status->inputs[i]);
	}
	pthread_mutex_unlock(&stream->lock);
	stream_diagnose(&stream->config, status);
}

void stream_release(struct stream *stream)
{
	pthread_mutex_lock(&stream->lock);
	receiver_release(stream->receiver);
	pthread_mutex_unlock(&stream->lock);
}
