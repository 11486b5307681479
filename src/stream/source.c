// SPDX-License-Identifier: MIT
#include "stream/source.h"

#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "base/text.h"
#include "stream/assembler.h"
#include "stream/coverage.h"

enum {
	LATE_WINDOW = 20, /* a sequence number further back than this is a new start */
	MAX_STEP = 64,	  /* and so is one further ahead than this */
};

struct universe {
	int64_t heard_ns; /* 0 if never, or if it was terminated */
	int64_t numbered_ns;
	int sequence;
	int priority;
};

struct source {
	const struct input_config *input;
	int size;
	int64_t loss_ns;
	struct in6_addr address;
	uint8_t id[PACKET_ID_SIZE];
	char name[PACKET_NAME_SIZE + 1];

	struct assembler *assembler; /* NULL while it has no picture */
	bool has_frame;
	bool terminated;
	int priority;
	int64_t since_ns, pixels_ns, heard_ns;
	int sync_address;
	int64_t synced_until_ns;
	int counting; /* above 0 if each universe's sequence mostly goes up by one */

	enum packet_kind last_kind;
	struct assembler_counts counts;
	uint64_t packets, late;
	int64_t frame_ns, period_ns;
	struct coverage coverage;

	struct universe universes[];
};

struct source *source_create(const struct stream_config *config, const struct input_config *input,
			     const struct in6_addr *address, const struct packet *packet,
			     struct error *err)
{
	struct source *source =
		calloc(1, sizeof(*source) + input->universes * sizeof(struct universe));

	if (!source) {
		error_no_memory(err);
		return NULL;
	}
	source->input = input;
	source->size = stream_channels(config);
	source->loss_ns = MIN(input->protocol->source_loss_ns, input->timeout_ns ?: TIME_NEVER);
	source->address = *address;
	if (packet->id)
		memcpy(source->id, packet->id, PACKET_ID_SIZE);
	source->priority = packet->priority;
	source->sync_address = -1;
	source->last_kind = PACKET_IGNORED;
	coverage_clear(&source->coverage);
	return source;
}

void source_destroy(struct source *source)
{
	if (source)
		assembler_destroy(source->assembler);
	free(source);
}

bool source_matches(const struct source *source, const struct input_config *input,
		    const struct in6_addr *address, const struct packet *packet)
{
	return source->input == input && IN6_ARE_ADDR_EQUAL(&source->address, address) &&
	       (!packet->id || memcmp(source->id, packet->id, PACKET_ID_SIZE) == 0);
}

const struct input_config *source_input(const struct source *source)
{
	return source->input;
}

static bool is_within(int64_t then_ns, int64_t span_ns, int64_t now_ns)
{
	return then_ns && now_ns - then_ns < span_ns;
}

static bool is_live(const struct source *source, int64_t now_ns)
{
	return !source->terminated && is_within(source->pixels_ns, source->loss_ns, now_ns);
}

static struct universe *find_universe(struct source *source, const struct packet *packet)
{
	const int index = packet->universe - source->input->universe;

	return index >= 0 && index < source->input->universes ? &source->universes[index] : NULL;
}

/* Returns how many packets the universe has moved on, as far as is known, or 0 for a late one. */
static int check_sequence(struct source *source, struct universe *universe, int sequence,
			  int64_t now_ns)
{
	const int last = universe->sequence, limit = 4 * source->input->universes;
	int step = (sequence - last + 384) % 256 - 128;

	/* Some senders always say 0, and some leave it out when they wrap. */
	if (sequence < 0 || last < 0 || (!sequence && !last) || (last == 255 && sequence == 1) ||
	    !is_within(universe->numbered_ns, source->loss_ns, now_ns))
		step = 1;
	else if (step <= 0 && step > -LATE_WINDOW)
		return 0;
	else
		source->counting = CLAMP(source->counting + (step == 1 ? 1 : -1), -limit, limit);

	universe->sequence = sequence;
	universe->numbered_ns = now_ns;
	return source->counting > 0 && step > 0 && step <= MAX_STEP ? step : 1;
}

/* These two return false if the packet has nothing for the picture. */
static bool place_universe(struct source *source, const struct packet *packet, int64_t now_ns,
			   struct piece *piece)
{
	struct universe *universe = find_universe(source, packet);

	if (!universe)
		return false;
	piece->step = check_sequence(source, universe, packet->sequence, now_ns);
	if (!piece->step) {
		source->late++;
		return false;
	}
	universe->heard_ns = now_ns;
	universe->priority = packet->priority;
	piece->offset = (universe - source->universes) * source->input->channels;
	piece->span = MIN(source->input->channels, source->size - piece->offset);
	piece->data = packet->data;
	piece->size = MIN(piece->span, (int)packet->size);
	return true;
}

static bool place_bytes(struct source *source, const struct packet *packet, struct piece *piece)
{
	const int64_t start = (int64_t)packet->offset - source->input->offset;
	const int64_t first = MAX(start, 0), end = MIN(start + (int)packet->size, source->size);

	if (end <= first)
		return false;
	piece->step = 1;
	piece->offset = first;
	piece->span = piece->size = end - first;
	piece->data = packet->data + (first - start);
	return true;
}

/* Without universes, parts need only be smaller than packets, and fewer cost less. */
static int part_size(const struct source *source)
{
	return source->input->channels ?: CLAMP(source->size / 512, 48, 480);
}

static bool take_pixels(struct source *source, const struct packet *packet, int64_t now_ns)
{
	const struct input_config *input = source->input;
	struct piece piece;
	struct error err;

	coverage_add(&source->coverage, input, packet, now_ns);
	if (input->universes ? !place_universe(source, packet, now_ns, &piece) :
			       !place_bytes(source, packet, &piece))
		return false;
	if (!source->assembler)
		source->assembler =
			assembler_create(source->size, part_size(source), &source->counts, &err);
	if (!source->assembler)
		return false;

	if (!is_live(source, now_ns)) {
		source->since_ns = now_ns;
		source->frame_ns = source->period_ns = 0;
	}
	source->terminated = false;
	source->pixels_ns = now_ns;
	source->priority = packet->priority;
	if (packet->sync_address >= 0 && packet->sync_address != source->sync_address) {
		source->sync_address = packet->sync_address;
		source->synced_until_ns = 0;
	}
	piece.wait_ns = packet->sync_address >= 0 ? source->synced_until_ns : 0;
	assembler_add(source->assembler, &piece, now_ns);
	return true;
}

static bool take_sync(struct source *source, const struct packet *packet, int64_t now_ns)
{
	if (!source->assembler || packet->sync_address != source->sync_address)
		return false;
	source->synced_until_ns = now_ns + source->input->protocol->sync_loss_ns;
	if (assembler_deadline(source->assembler) != TIME_NEVER)
		source->pixels_ns = now_ns;
	assembler_sync(source->assembler);
	return true;
}

static bool take_terminate(struct source *source, const struct packet *packet, int64_t now_ns)
{
	struct universe *universe = find_universe(source, packet);

	if (!universe)
		return false;
	*universe = (struct universe){ 0 };
	for (int i = 0; i < source->input->universes; i++)
		if (is_within(source->universes[i].heard_ns, source->loss_ns, now_ns))
			return true;
	source->last_kind = packet->kind;
	source->terminated = true;
	source->synced_until_ns = 0;
	if (source->input->timeout_ns)
		source_release(source);
	return true;
}

static bool take(struct source *source, const struct packet *packet, int64_t now_ns)
{
	struct universe *universe = find_universe(source, packet);
	bool used;

	switch (packet->kind) {
	case PACKET_PIXELS:
		source->last_kind = packet->kind;
		used = take_pixels(source, packet, now_ns);
		return (packet->push && take_sync(source, packet, now_ns)) || used;
	case PACKET_SYNC:
		return take_sync(source, packet, now_ns);
	case PACKET_TERMINATE:
		return take_terminate(source, packet, now_ns);
	case PACKET_ANNOUNCE:
		if (source->last_kind != PACKET_IGNORED && source->last_kind != PACKET_ANNOUNCE)
			return false;
		source->last_kind = packet->kind;
		coverage_clear(&source->coverage);
		coverage_add(&source->coverage, source->input, packet, now_ns);
		return false;
	case PACKET_PREVIEW:
		source->last_kind = packet->kind;
		/* fall through */
	default:
		if (universe)
			check_sequence(source, universe, packet->sequence, now_ns);
		return false;
	}
}

static void note_frames(struct source *source, uint64_t before, int64_t now_ns)
{
	if (source->counts.frames == before)
		return;
	source->has_frame = true;
	if (source->frame_ns && source->period_ns)
		source->period_ns += (now_ns - source->frame_ns - source->period_ns) / 16;
	else if (source->frame_ns)
		source->period_ns = now_ns - source->frame_ns;
	source->frame_ns = now_ns;
}

bool source_receive(struct source *source, const struct packet *packet, int64_t now_ns)
{
	const uint64_t frames = source->counts.frames;
	bool used;

	/* After a break it may well have other settings. */
	if (packet->kind == PACKET_PIXELS &&
	    (source->last_kind == PACKET_ANNOUNCE ||
	     !is_within(source->heard_ns, source->loss_ns, now_ns)))
		coverage_clear(&source->coverage);
	if (packet->name)
		memcpy(source->name, packet->name, PACKET_NAME_SIZE);
	source->heard_ns = now_ns;
	source->packets++;
	used = take(source, packet, now_ns);
	note_frames(source, frames, now_ns);
	return used;
}

static int64_t expiry_ns(const struct source *source)
{
	return source->input->timeout_ns ? source->pixels_ns + source->input->timeout_ns :
					   TIME_NEVER;
}

void source_advance(struct source *source, int64_t now_ns)
{
	const uint64_t frames = source->counts.frames;

	if (!source->assembler)
		return;
	assembler_advance(source->assembler, now_ns);
	note_frames(source, frames, now_ns);
	if (now_ns >= expiry_ns(source))
		source_release(source);
}

void source_release(struct source *source)
{
	assembler_destroy(source->assembler);
	source->assembler = NULL;
	source->has_frame = false;
	source->terminated = true;
	source->synced_until_ns = 0;
	for (int i = 0; i < source->input->universes; i++)
		source->universes[i].numbered_ns = 0;
}

int64_t source_deadline(const struct source *source, int64_t now_ns)
{
	if (!source->assembler)
		return TIME_NEVER;
	return MIN(assembler_deadline(source->assembler),
		   is_live(source, now_ns) ? source->pixels_ns + source->loss_ns :
					     expiry_ns(source));
}

int64_t source_forecast(const struct source *source)
{
	return source->assembler ? assembler_forecast(source->assembler) : 0;
}

int64_t source_heard_ns(const struct source *source)
{
	return source->heard_ns;
}

struct claim source_claim(const struct source *source, int64_t now_ns)
{
	const bool live = is_live(source, now_ns);

	return (struct claim){ source->has_frame, live, source->priority,
			       live ? source->since_ns : source->pixels_ns };
}

/* It goes by the times of frames, not of packets, so that the universes of one lapse together. */
struct claim source_claim_universe(const struct source *source, int index, int64_t now_ns)
{
	struct claim claim = source_claim(source, now_ns);
	int64_t completed_ns;

	if (!claim.valid || !source->input->universes)
		return claim;
	completed_ns = assembler_part_time(source->assembler, index);
	claim.valid = completed_ns;
	claim.priority = source->universes[index].priority;
	if (!source->universes[index].heard_ns ||
	    !is_within(completed_ns, source->loss_ns, now_ns)) {
		claim.live = false;
		claim.since_ns = completed_ns;
	}
	return claim;
}

uint64_t source_frames(const struct source *source)
{
	return source->counts.frames;
}

const uint8_t *source_pixels(const struct source *source)
{
	return assembler_frame(source->assembler);
}

static void list_missing(const struct source *source, struct source_status *status)
{
	for (int i = 0; i < source->input->universes; i++) {
		if (is_within(source->universes[i].heard_ns, COVERAGE_NS, source->heard_ns))
			continue;
		if (status->missing_count < STREAM_MAX_MISSING)
			status->missing[status->missing_count] = source->input->universe + i;
		status->missing_count++;
	}
}

void source_status(const struct source *source, int64_t now_ns, struct source_status *status)
{
	const bool live = is_live(source, now_ns);
	const bool said_goodbye = source->last_kind == PACKET_TERMINATE;

	*status = (struct source_status){
		.input = source->input,
		.address = address_format(&source->address),
		.state = live ? "waiting" : "ended",
		.previewing = source->last_kind == PACKET_PREVIEW,
		.announced = source->last_kind == PACKET_ANNOUNCE,
		.synchronized = source->synced_until_ns > now_ns,
		.priority = source->priority,
		.age_s = (double)MAX(now_ns - source->heard_ns, 0) / NS_PER_S,
		.packets = source->packets,
		.frames = source->counts.frames,
		.incomplete = source->counts.incomplete,
		.late = source->late,
	};
	coverage_status(&source->coverage, status);
	text_printable(status->name, sizeof(status->name), source->name);
	if (!live && !said_goodbye && source->heard_ns > source->pixels_ns &&
	    is_within(source->heard_ns, source->loss_ns, now_ns))
		status->state = "ignored";
	if (live && source->period_ns > 0)
		status->fps = (double)NS_PER_S / source->period_ns;
	if (!said_goodbye)
		list_missing(source, status);
}
