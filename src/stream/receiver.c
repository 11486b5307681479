// SPDX-License-Identifier: MIT
#include "stream/receiver.h"

#include <stdlib.h>

#include "base/clock.h"
#include "stream/mixer.h"

/* How long status tells of a silent source, or of a rejected packet. */
#define REMEMBER_NS (60 * NS_PER_S)
/* Replies are larger than queries, whose address may be forged. OLA polls for each port patched. */
#define QUERY_PERIOD_NS (250 * NS_PER_MS)
#define QUERY_BURST 8

struct input {
	struct input_status status;
	struct in6_addr rejected_from;
	int64_t rejected_ns;
	int64_t queries_paid_ns; /* when the queries so far are within the rate */
};

struct receiver {
	const struct stream_config *config;
	struct input inputs[STREAM_PROTOCOLS];
	struct source *sources[STREAM_MAX_SOURCES];
	struct mixer *mixer;
	unsigned int showing; /* a bit for each slot of the sources */
	uint64_t frames;
	int64_t advanced_ns;
};

struct receiver *receiver_create(const struct stream_config *config, struct bell *bell,
				 struct error *err)
{
	struct receiver *receiver = calloc(1, sizeof(*receiver));

	if (!receiver) {
		error_no_memory(err);
		return NULL;
	}
	receiver->config = config;
	receiver->mixer = mixer_create(config, bell, err);
	if (!receiver->mixer) {
		free(receiver);
		return NULL;
	}
	return receiver;
}

void receiver_destroy(struct receiver *receiver)
{
	if (!receiver)
		return;
	for (int slot = 0; slot < STREAM_MAX_SOURCES; slot++)
		source_destroy(receiver->sources[slot]);
	mixer_destroy(receiver->mixer);
	free(receiver);
}

static bool is_showing(const struct receiver *receiver, int slot)
{
	return receiver->showing >> slot & 1;
}

/* Follows a change in the source in @slot, which has just completed @frames. */
static void update(struct receiver *receiver, int slot, uint64_t frames, int64_t now_ns)
{
	receiver->showing =
		mixer_update(receiver->mixer, receiver->sources, frames ? 1U << slot : 0, now_ns);
	if (is_showing(receiver, slot))
		receiver->frames += frames;

	/* A held frame that has been replaced does not come back. */
	for (int other = 0; other < STREAM_MAX_SOURCES; other++) {
		struct source *source = receiver->sources[other];

		if (source && !is_showing(receiver, other) && source_claim(source, now_ns).valid &&
		    !source_claim(source, now_ns).live)
			source_release(source);
	}
}

static bool is_allowed(const struct stream_config *config, const struct in6_addr *address)
{
	for (int i = 0; i < config->allow_count; i++)
		if (network_contains(&config->allow[i], address))
			return true;
	return !config->allow_count;
}

static bool may_reply(struct input *input, int64_t now_ns)
{
	const int64_t paid_ns = MAX(input->queries_paid_ns, now_ns) + QUERY_PERIOD_NS;

	if (paid_ns > now_ns + QUERY_BURST * QUERY_PERIOD_NS)
		return false;
	input->queries_paid_ns = paid_ns;
	return true;
}

static int find_source(const struct receiver *receiver, const struct input_config *input,
		       const struct datagram *datagram, const struct packet *packet)
{
	for (int slot = 0; slot < STREAM_MAX_SOURCES; slot++)
		if (receiver->sources[slot] &&
		    source_matches(receiver->sources[slot], input, &datagram->from, packet))
			return slot;
	return -1;
}

/* An empty slot, or else that of the source with the least right to one, if less than this. */
static int find_room(const struct receiver *receiver, int priority, int64_t now_ns)
{
	int room = -1;

	for (int slot = 0; slot < STREAM_MAX_SOURCES; slot++) {
		struct claim claim;

		if (!receiver->sources[slot])
			return slot;
		claim = source_claim(receiver->sources[slot], now_ns);
		if (!claim.live)
			claim.priority = -1;
		if (claim.priority < priority && !is_showing(receiver, slot)) {
			priority = claim.priority;
			room = slot;
		}
	}
	return room;
}

static int add_source(struct receiver *receiver, const struct input_config *input,
		      const struct datagram *datagram, const struct packet *packet)
{
	const int priority = packet->kind == PACKET_PIXELS ? packet->priority : 0;
	const int slot = find_room(receiver, priority, datagram->ns);
	struct error err;

	if (slot < 0)
		return -1;
	source_destroy(receiver->sources[slot]);
	receiver->sources[slot] =
		source_create(receiver->config, input, &datagram->from, packet, &err);
	return receiver->sources[slot] ? slot : -1;
}

/* Returns false if the packet was of no use, and makes it malformed if there is no room. */
static bool deliver(struct receiver *receiver, const struct input_config *input,
		    const struct datagram *datagram, struct packet *packet)
{
	int slot = find_source(receiver, input, datagram, packet);
	uint64_t frames;
	bool used;

	if (slot < 0) {
		if (packet->kind != PACKET_PIXELS && packet->kind != PACKET_PREVIEW &&
		    packet->kind != PACKET_ANNOUNCE)
			return false;
		slot = add_source(receiver, input, datagram, packet);
	}
	if (slot < 0) {
		packet->kind = packet_malformed(packet, "there are too many senders at once");
		return false;
	}

	frames = source_frames(receiver->sources[slot]);
	used = source_receive(receiver->sources[slot], packet, datagram->ns);
	frames = source_frames(receiver->sources[slot]) - frames;
	if (frames || (packet->kind == PACKET_TERMINATE &&
		       !source_claim(receiver->sources[slot], datagram->ns).live))
		update(receiver, slot, frames, datagram->ns);
	return used;
}

struct packet receiver_receive(struct receiver *receiver, int index,
			       const struct datagram *datagram)
{
	const struct input_config *config = &receiver->config->inputs[index];
	struct input *input = &receiver->inputs[index];
	struct packet packet = { .problem = "the sender is not in stream.allow" };
	bool used = false;

	input->status.packets++;
	if (is_allowed(receiver->config, &datagram->from))
		packet = protocol_parse(config->protocol, datagram->bytes, datagram->size);

	if (packet.kind == PACKET_QUERY) {
		used = may_reply(input, datagram->ns);
		input->status.replies += used;
		input->status.throttled += !used;
		if (!used)
			packet.kind = PACKET_IGNORED;
	} else if (packet.kind != PACKET_MALFORMED && packet.kind != PACKET_IGNORED) {
		used = deliver(receiver, config, datagram, &packet);
	}

	if (packet.kind == PACKET_MALFORMED) {
		input->status.rejected++;
		input->status.problem = packet.problem;
		input->rejected_from = datagram->from;
		input->rejected_ns = datagram->ns;
	} else if (!used) {
		input->status.ignored++;
	}
	return packet;
}

int64_t receiver_advance(struct receiver *receiver, int64_t now_ns)
{
	const int64_t before_ns = receiver->advanced_ns;
	int64_t deadline_ns = TIME_NEVER;
	uint64_t frames[STREAM_MAX_SOURCES];
	unsigned int due = 0;

	/* All move on before any choice, lest one show for the instant before it times out. */
	for (int slot = 0; slot < STREAM_MAX_SOURCES; slot++) {
		struct source *source = receiver->sources[slot];

		if (!source || source_deadline(source, before_ns) > now_ns)
			continue;
		frames[slot] = source_frames(source);
		source_advance(source, now_ns);
		frames[slot] = source_frames(source) - frames[slot];
		due |= 1U << slot;
	}
	for (int slot = 0; slot < STREAM_MAX_SOURCES; slot++) {
		if (due >> slot & 1)
			update(receiver, slot, frames[slot], now_ns);
		if (receiver->sources[slot])
			deadline_ns =
				MIN(deadline_ns, source_deadline(receiver->sources[slot], now_ns));
	}
	receiver->advanced_ns = now_ns;
	return deadline_ns;
}

int64_t receiver_forecast(const struct receiver *receiver)
{
	int64_t soonest_ns = TIME_NEVER;

	for (int slot = 0; slot < STREAM_MAX_SOURCES; slot++)
		if (is_showing(receiver, slot))
			soonest_ns = MIN(soonest_ns, source_forecast(receiver->sources[slot]));
	return receiver->showing ? soonest_ns : 0;
}

void receiver_release(struct receiver *receiver)
{
	for (int slot = 0; slot < STREAM_MAX_SOURCES; slot++)
		if (receiver->sources[slot])
			source_release(receiver->sources[slot]);
	update(receiver, 0, 0, receiver->advanced_ns);
}

static bool is_tied(const struct receiver *receiver, struct claim claim, int64_t now_ns)
{
	for (int slot = 0; slot < STREAM_MAX_SOURCES; slot++)
		if (is_showing(receiver, slot) && claim.valid && claim.live &&
		    source_claim(receiver->sources[slot], now_ns).priority == claim.priority)
			return true;
	return false;
}

void receiver_status(const struct receiver *receiver, int64_t now_ns, struct stream_status *status)
{
	*status = (struct stream_status){ .live = receiver->showing, .frames = receiver->frames };

	for (int i = 0; i < receiver->config->input_count; i++) {
		const struct input *input = &receiver->inputs[i];

		status->inputs[i] = input->status;
		status->inputs[i].problem_address = address_format(&input->rejected_from);
		if (now_ns - input->rejected_ns > REMEMBER_NS)
			status->inputs[i].problem = NULL;
	}
	for (int slot = 0; slot < STREAM_MAX_SOURCES; slot++) {
		const struct source *source = receiver->sources[slot];
		struct source_status *entry = &status->sources[status->source_count];

		if (!source ||
		    (!is_showing(receiver, slot) && now_ns - source_heard_ns(source) > REMEMBER_NS))
			continue;
		source_status(source, now_ns, entry);
		if (is_showing(receiver, slot)) {
			entry->state = "showing";
			entry->sharing = receiver->showing != 1U << slot;
		} else {
			entry->tied = is_tied(receiver, source_claim(source, now_ns), now_ns);
		}
		status->source_count++;
	}
}

struct stream_frame receiver_frame(struct receiver *receiver)
{
	return mixer_frame(receiver->mixer);
}
