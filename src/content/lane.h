/* SPDX-License-Identifier: MIT */
/*
 * A rectangle in which entries take turns: a zone's rotation, its alerts, or the whole sign's. It
 * has a clock of its own, which stops while the lane is covered. The caller does the locking.
 */
#pragma once

#include "content/entry.h"

enum {
	LANE_MAX_RUNS = 64
};

struct lane {
	char zone[NAME_MAX_BYTES + 1]; /* empty for the whole sign */
	struct rect area;

	struct queue {
		struct entry_list entries; /* by position */
		struct entry *reached;	   /* the rotation goes on after this one */
	} posted, defaults;
	struct entry_list fresh;
	struct entry *next;
	bool next_known;

	/* What is on show, the oldest first. Only tickers have more than one. */
	struct run {
		struct take *take;
		int64_t start_ns;
		bool entering; /* by a transition from the picture in "before" */
	} runs[LANE_MAX_RUNS];
	int run_count;
	struct image before;

	struct entry *current; /* whose turn the newest run is; NULL once it has left */
	int64_t turn_end_ns;
	bool counted; /* this turn adds nothing more to a repeat */
	bool cut;     /* the newest run may not finish */
	bool late;    /* nothing took over when the turn ended */

	int64_t clock_ns, advanced_ns;
	bool covered;
};

/* lane_finish() accepts a zeroed lane. It frees the default entries; no others may be left. */
int lane_init(struct lane *lane, const char *zone, struct rect area, struct error *err);
void lane_finish(struct lane *lane);

/* Adds @entry at its position. It shows only once it is set due. */
void lane_add(struct lane *lane, struct entry *entry);
void lane_remove(struct entry *entry);
/* Puts an entry of the lane last, for a new order. */
void lane_move_last(struct entry *entry);
/* For any entry, with a lane or without. */
void lane_set_state(struct entry *entry, enum entry_state state);
/* Call it before @entry stops being due. If it is in a ticker, that runs on without a jump. */
void lane_let_scroll_out(struct entry *entry);
/* Lets @entry, if it is due, go before the others. */
void lane_hurry(struct entry *entry);

/* Whose turn comes next; perhaps the current entry's again. It starts only once it has a take. */
struct entry *lane_next(struct lane *lane);

enum lane_event {
	LANE_SETTLED,
	LANE_REPEATED,
	LANE_STARTED,  /* another entry's turn */
	LANE_FINISHED, /* the entry has had its repeats, and must be removed */
	LANE_EMPTIED,
};

/* Sets the lane's clock. Then call lane_step() until it has settled. */
void lane_set_time(struct lane *lane, int64_t now_ns, bool covered);
enum lane_event lane_step(struct lane *lane, struct entry **entry);
/* When a settled lane next needs a step or a redraw, or TIME_NEVER. */
int64_t lane_deadline_ns(struct lane *lane);

static inline bool lane_is_showing(const struct lane *lane)
{
	return lane->run_count && !lane->covered;
}

void lane_draw(const struct lane *lane, struct image *canvas);
