// SPDX-License-Identifier: MIT
#include "stream/assembler.h"

#include <stdlib.h>
#include <string.h>

#include "base/clock.h"

/* How long the rest of a frame is awaited: from a sender that skips parts, and from others. */
#define QUIET_SKIPPING_NS (8 * NS_PER_MS)
#define QUIET_NS (100 * NS_PER_MS)
/* The least silence that may be the one between two frames. */
#define PAUSE_NS (2 * NS_PER_MS)

enum {
	/* What happens in this many frames in a row is the sender's habit, and no accident. */
	PROOF = 3,
	/* With no whole frame in this many, a mixed picture is better than a frozen one. */
	SKIP_ASSUMED = 12,
	/* Whole frames in a row, after which it no longer counts as skipping. */
	SKIP_FORGOTTEN = 8,
	/* With fewer packets, a shuffled frame is too often in order by chance. */
	MIN_PIECES_FOR_ORDER = 8,
};

/* How sure it is that the frame under way began where the sender's did. */
enum start {
	START_UNKNOWN,
	START_GUESSED, /* by find_seam() */
	START_KNOWN,   /* the last frame was whole */
};

struct part {
	uint64_t frame; /* the number of the last one that it came in, or 0 */
	int64_t completed_ns;
	bool changed; /* since the last completed frame */
};

struct arrival {
	int part;
	unsigned int piece;
	int64_t ns;
};

struct assembler {
	int size, part_size, part_count;
	uint8_t *working, *completed;
	struct part *parts;
	struct assembler_counts *counts;

	/* The frame under way. */
	uint64_t frame;
	struct arrival *arrivals;
	int arrived;
	enum start start;
	unsigned int pieces; /* ever */
	int64_t lead_ns;     /* the silence before it, or 0 if unknown */
	int64_t wait_ns;     /* for a sync */
	int64_t last_ns;
	bool changed;

	/* The sender's habits. */
	bool skipping;
	uint64_t whole_frame;	 /* the number of the last whole one */
	int partial_run;	 /* frames since then */
	int whole_run;		 /* whole frames since it last skipped */
	int pause_at, pause_run; /* where frames have had a pause like their end, and how many */
};

struct assembler *assembler_create(int size, int part_size, struct assembler_counts *counts,
				   struct error *err)
{
	const int part_count = DIV_ROUND_UP(size, part_size);
	struct assembler *assembler = malloc(sizeof(*assembler));

	if (assembler) {
		*assembler = (struct assembler){
			.size = size,
			.part_size = part_size,
			.part_count = part_count,
			.working = calloc(1, size),
			.completed = calloc(1, size),
			.parts = calloc(part_count, sizeof(struct part)),
			.arrivals = calloc(part_count, sizeof(struct arrival)),
			.counts = counts,
			.frame = 1,
		};
		if (assembler->working && assembler->completed && assembler->parts &&
		    assembler->arrivals)
			return assembler;
	}
	assembler_destroy(assembler);
	error_no_memory(err);
	return NULL;
}

void assembler_destroy(struct assembler *assembler)
{
	if (!assembler)
		return;
	free(assembler->arrivals);
	free(assembler->parts);
	free(assembler->completed);
	free(assembler->working);
	free(assembler);
}

static void complete(struct assembler *assembler)
{
	memcpy(assembler->completed, assembler->working, assembler->size);
	for (int i = 0; i < assembler->part_count; i++) {
		struct part *part = &assembler->parts[i];

		if (part->changed)
			part->completed_ns = assembler->last_ns;
		part->changed = false;
	}
	assembler->changed = false;
	assembler->counts->frames++;
}

static void note_whole_frame(struct assembler *assembler)
{
	assembler->whole_frame = assembler->frame;
	assembler->partial_run = 0;
	if (assembler->whole_run < SKIP_FORGOTTEN)
		assembler->whole_run++;
	else
		assembler->skipping = false;
}

static void note_partial_frame(struct assembler *assembler)
{
	bool absent = false;

	for (int i = 0; i < assembler->part_count; i++)
		absent |= assembler->parts[i].frame <= assembler->whole_frame;
	if (!assembler->skipping && ++assembler->partial_run >= (absent ? PROOF : SKIP_ASSUMED))
		assembler->skipping = true;
	if (assembler->skipping)
		assembler->whole_run = 0;
}

/* What is held back stays in the working picture, so a later frame shows it. */
static void end_frame(struct assembler *assembler, bool insist)
{
	const bool whole = assembler->arrived == assembler->part_count;

	if (whole)
		note_whole_frame(assembler);
	else
		note_partial_frame(assembler);
	if (whole || assembler->skipping || insist)
		complete(assembler);
	assembler->frame++;
	assembler->arrived = 0;
	assembler->start = whole ? START_KNOWN : START_UNKNOWN;
}

/* The arrival that followed a pause longer than the one before the frame and than all else. */
static int find_pause(const struct assembler *assembler)
{
	const struct arrival *arrivals = assembler->arrivals;
	const int64_t span_ns = arrivals[assembler->arrived - 1].ns - arrivals[0].ns;
	const int64_t least_ns = MAX(MAX(PAUSE_NS, assembler->lead_ns), span_ns / 2);

	for (int i = 1; i < assembler->arrived; i++)
		if (arrivals[i].ns - arrivals[i - 1].ns > least_ns)
			return i;
	return 0;
}

/* Where the first part arrived if they came in order but for a wrap, or else -1. */
static int find_wrap(const struct assembler *assembler)
{
	const int first = assembler->arrivals[0].part, count = assembler->part_count;

	for (int i = 1; i < count; i++)
		if (assembler->arrivals[i].part != (first + i) % count)
			return -1;
	return first ? count - first : 0;
}

/*
 * A full set of parts may yet be the end of one frame and the start of the next, if listening
 * began in mid-frame or a frame's first packet was lost; left alone, it would be so for ever.
 * Returns the arrival that began the next frame, or 0.
 */
static int find_seam(struct assembler *assembler)
{
	const struct arrival *first = assembler->arrivals, *last = first + assembler->arrived - 1;
	const int pause = find_pause(assembler), wrap = find_wrap(assembler);
	const bool wrap_is_telling =
		wrap > 0 && last->piece - first->piece + 1 >= MIN_PIECES_FOR_ORDER;

	assembler->pause_run = pause && pause == assembler->pause_at ? assembler->pause_run + 1 : 1;
	assembler->pause_at = pause;
	if (!pause)
		return wrap_is_telling && assembler->lead_ns < PAUSE_NS ? wrap : 0;

	/* One pause alone may be a sender that stalled. */
	if (assembler->pause_run >= PROOF || assembler->start == START_GUESSED ||
	    (assembler->start == START_UNKNOWN && wrap != 0) || (wrap_is_telling && pause == wrap))
		return pause;
	return 0;
}

static void drop_before_seam(struct assembler *assembler, int seam)
{
	struct arrival *arrivals = assembler->arrivals;

	assembler->lead_ns = arrivals[seam].ns - arrivals[seam - 1].ns;
	assembler->arrived -= seam;
	memmove(arrivals, arrivals + seam, assembler->arrived * sizeof(*arrivals));
	assembler->frame++;
	for (int i = 0; i < assembler->arrived; i++)
		assembler->parts[arrivals[i].part].frame = assembler->frame;
	assembler->pause_at = 0;
	assembler->start = START_GUESSED;
	assembler->counts->incomplete++;
}

/* Ends the frame under way if one of these parts belongs to a later one. */
static void make_way(struct assembler *assembler, int first, int end, int step)
{
	uint64_t frame = 0;

	for (int i = first; i < end; i++)
		if (assembler->parts[i].frame)
			frame = MAX(frame, assembler->parts[i].frame + step);

	if (frame > assembler->frame && assembler->arrived) {
		if (assembler->wait_ns)
			assembler->arrived = 0;
		else
			end_frame(assembler, false);
	}
	assembler->frame = MAX(assembler->frame, frame);
}

void assembler_add(struct assembler *assembler, const struct piece *piece, int64_t now_ns)
{
	/* A piece brings the parts whose last byte it has. */
	const int first = piece->offset / assembler->part_size, past = piece->offset + piece->span;
	const int end =
		past < assembler->size ? past / assembler->part_size : assembler->part_count;

	assembler_advance(assembler, now_ns);
	make_way(assembler, first, end, piece->step);
	if (!assembler->arrived && end > first) {
		assembler->lead_ns = assembler->last_ns ? now_ns - assembler->last_ns : 0;
		assembler->counts->incomplete += assembler->changed;
	}

	memcpy(assembler->working + piece->offset, piece->data, piece->size);
	for (int i = first; i < end; i++) {
		struct part *part = &assembler->parts[i];

		part->frame = assembler->frame;
		part->changed = true;
		assembler->arrivals[assembler->arrived++] =
			(struct arrival){ i, assembler->pieces, now_ns };
	}
	assembler->pieces++;
	assembler->changed = true;
	assembler->last_ns = now_ns;
	assembler->wait_ns = piece->wait_ns > now_ns ? piece->wait_ns : 0;

	if (assembler->arrived == assembler->part_count && !assembler->wait_ns) {
		const int seam = find_seam(assembler);

		if (seam)
			drop_before_seam(assembler, seam);
		else
			end_frame(assembler, false);
	}
}

/* A sync vouches for a partial frame, except from a sender that is known for whole ones. */
void assembler_sync(struct assembler *assembler)
{
	assembler->wait_ns = 0;
	if (assembler->changed)
		end_frame(assembler, assembler->whole_run < PROOF);
}

void assembler_advance(struct assembler *assembler, int64_t now_ns)
{
	if (now_ns >= assembler_deadline(assembler))
		end_frame(assembler, true);
}

int64_t assembler_deadline(const struct assembler *assembler)
{
	const int64_t quiet_ns = assembler->skipping ? QUIET_SKIPPING_NS : QUIET_NS;

	if (!assembler->changed)
		return TIME_NEVER;
	return MAX(assembler->last_ns + quiet_ns, assembler->wait_ns);
}

int64_t assembler_forecast(const struct assembler *assembler)
{
	const int arrived = assembler->arrived;

	if (arrived < 2 || assembler->skipping)
		return 0;
	return assembler->last_ns + (assembler->last_ns - assembler->arrivals[0].ns) / arrived *
					    (assembler->part_count - arrived);
}

const uint8_t *assembler_frame(const struct assembler *assembler)
{
	return assembler->completed;
}

int64_t assembler_part_time(const struct assembler *assembler, int index)
{
	return assembler->parts[index].completed_ns;
}
