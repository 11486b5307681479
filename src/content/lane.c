// SPDX-License-Identifier: MIT
#include "content/lane.h"

#include <string.h>

/* Later than this, as after a suspend, a turn starts afresh and does not catch up. */
#define CATCH_UP_NS NS_PER_S

int lane_init(struct lane *lane, const char *zone, struct rect area, struct error *err)
{
	*lane = (struct lane){ .area = area, .late = true, .covered = true };
	summary_append(lane->zone, sizeof(lane->zone), zone);
	TAILQ_INIT(&lane->posted.entries);
	TAILQ_INIT(&lane->defaults.entries);
	TAILQ_INIT(&lane->fresh);
	return image_init(&lane->before, area.width, area.height, err);
}

static void drop_oldest_runs(struct lane *lane, int count)
{
	for (int i = 0; i < count; i++)
		take_unref(lane->runs[i].take);
	lane->run_count -= count;
	memmove(lane->runs, lane->runs + count, lane->run_count * sizeof(lane->runs[0]));
}

void lane_finish(struct lane *lane)
{
	struct entry *entry, *following;

	for (entry = TAILQ_FIRST(&lane->defaults.entries); entry; entry = following) {
		following = TAILQ_NEXT(entry, in_queue);
		entry_destroy(entry);
	}
	drop_oldest_runs(lane, lane->run_count);
	image_finish(&lane->before);
}

static bool is_default(const struct entry *entry)
{
	return !*entry->id;
}

static struct queue *queue_of(const struct entry *entry)
{
	return is_default(entry) ? &entry->lane->defaults : &entry->lane->posted;
}

void lane_add(struct lane *lane, struct entry *entry)
{
	struct entry_list *entries;
	struct entry *before;

	entry->lane = lane;
	entry->state = ENTRY_SCHEDULED;
	entries = &queue_of(entry)->entries;
	before = TAILQ_LAST(entries, entry_list);
	while (before && before->position > entry->position)
		before = TAILQ_PREV(before, entry_list, in_queue);
	if (before)
		TAILQ_INSERT_AFTER(entries, before, entry, in_queue);
	else
		TAILQ_INSERT_HEAD(entries, entry, in_queue);
}

static void leave_fresh(struct entry *entry)
{
	if (entry->fresh)
		TAILQ_REMOVE(&entry->lane->fresh, entry, in_fresh);
	entry->fresh = false;
}

void lane_set_state(struct entry *entry, enum entry_state state)
{
	const bool was_due = entry->state == ENTRY_DUE;
	struct lane *lane = entry->lane;

	entry->state = state;
	if (!lane || was_due == (state == ENTRY_DUE))
		return;
	lane->next_known = false;
	leave_fresh(entry);
	if (lane->current == entry) {
		lane->current = NULL;
		lane->cut = true;
	}
}

void lane_let_scroll_out(struct entry *entry)
{
	if (entry->lane && entry->lane->current == entry &&
	    entry->message->look.effect == EFFECT_TICKER)
		entry->lane->current = NULL;
}

void lane_remove(struct entry *entry)
{
	struct queue *queue;

	if (!entry->lane)
		return;
	lane_set_state(entry, ENTRY_FAILED);
	queue = queue_of(entry);
	if (queue->reached == entry)
		queue->reached = TAILQ_PREV(entry, entry_list, in_queue);
	TAILQ_REMOVE(&queue->entries, entry, in_queue);
	entry->lane = NULL;
}

void lane_move_last(struct entry *entry)
{
	TAILQ_REMOVE(&queue_of(entry)->entries, entry, in_queue);
	TAILQ_INSERT_TAIL(&queue_of(entry)->entries, entry, in_queue);
	entry->lane->next_known = false;
}

void lane_hurry(struct entry *entry)
{
	if (entry->state != ENTRY_DUE || entry->fresh)
		return;
	entry->fresh = true;
	TAILQ_INSERT_TAIL(&entry->lane->fresh, entry, in_fresh);
	entry->lane->next_known = false;
}

/* The next in the rotation. The current entry follows itself only if no other is due. */
static struct entry *next_in(const struct lane *lane, const struct queue *queue)
{
	struct entry *first = TAILQ_FIRST(&queue->entries), *start, *entry;

	if (!first)
		return NULL;
	start = queue->reached ? TAILQ_NEXT(queue->reached, in_queue) ?: first : first;
	entry = start;
	do {
		if (entry->state == ENTRY_DUE && entry != lane->current)
			return entry;
		entry = TAILQ_NEXT(entry, in_queue) ?: first;
	} while (entry != start);
	return lane->current && queue_of(lane->current) == queue ? lane->current : NULL;
}

struct entry *lane_next(struct lane *lane)
{
	if (lane->next_known)
		return lane->next;
	lane->next = TAILQ_FIRST(&lane->fresh) ?: next_in(lane, &lane->posted);
	if (!lane->next)
		lane->next = next_in(lane, &lane->defaults);
	lane->next_known = true;
	return lane->next;
}

void lane_set_time(struct lane *lane, int64_t now_ns, bool covered)
{
	if (!lane->covered)
		lane->clock_ns += now_ns - lane->advanced_ns;
	lane->advanced_ns = now_ns;
	lane->covered = covered;
}

static struct run *newest_run(struct lane *lane)
{
	return &lane->runs[lane->run_count - 1];
}

/* Puts the current entry's new take in the place of its old one, without starting over. */
static void follow_take(struct lane *lane)
{
	struct run *run = newest_run(lane);
	struct take *take = lane->current->take, *old = run->take;
	const int64_t at_ns = lane->clock_ns - run->start_ns;

	if (clip_scrolls(take->clip) == clip_scrolls(old->clip)) {
		const int64_t shift_ns = at_ns - clip_carry_on(take->clip, old->clip, at_ns);

		run->start_ns += shift_ns;
		lane->turn_end_ns += shift_ns + clip_turn_ns(take->clip) - clip_turn_ns(old->clip);
	} else {
		run->start_ns = lane->clock_ns;
		run->entering = false;
		lane->turn_end_ns = lane->clock_ns + clip_turn_ns(take->clip);
	}
	run->take = take_ref(take);
	if (lane->run_count > 1 && !clip_can_join(run[-1].take->clip, take->clip))
		drop_oldest_runs(lane, lane->run_count - 1);
	take_unref(old);
}

static bool can_join(struct lane *lane, const struct entry *next)
{
	return lane->run_count && lane->run_count < LANE_MAX_RUNS && !lane->cut && next &&
	       next->take && clip_can_join(newest_run(lane)->take->clip, next->take->clip);
}

/* When what is on show gives way to @next, which may be NULL. */
static int64_t handover_ns(struct lane *lane, const struct entry *next)
{
	const struct clip *clip;

	if (!lane->run_count || lane->cut)
		return lane->clock_ns;
	clip = newest_run(lane)->take->clip;
	if (can_join(lane, next))
		return lane->turn_end_ns;
	return lane->turn_end_ns + clip_exit_ns(clip) - clip_turn_ns(clip);
}

static void draw_runs(const struct lane *lane, bool with_transition, struct image *view)
{
	for (int i = 0; i < lane->run_count; i++) {
		const struct run *run = &lane->runs[i];
		const int64_t at_ns = lane->clock_ns - run->start_ns;

		if (i)
			clip_draw_joined(run->take->clip, at_ns, view);
		else if (run->entering && with_transition)
			clip_draw_entering(run->take->clip, at_ns, &lane->before, view);
		else
			clip_draw(run->take->clip, at_ns, view);
	}
}

static void start_turn(struct lane *lane, struct entry *entry, int64_t start_ns)
{
	const bool joined = can_join(lane, entry);
	const bool entering =
		!joined && entry != lane->current && clip_transition_ns(entry->take->clip);
	struct queue *queue = queue_of(entry);

	if (entering) {
		image_fill(&lane->before, (struct rgb){ 0 });
		draw_runs(lane, false, &lane->before);
	}
	if (!joined)
		drop_oldest_runs(lane, lane->run_count);
	lane->runs[lane->run_count++] = (struct run){ take_ref(entry->take), start_ns, entering };

	/* One that goes out of turn leaves the rotation where it was. */
	if (!entry->fresh || entry == next_in(lane, queue))
		queue->reached = entry;
	leave_fresh(entry);
	lane->current = entry;
	lane->next_known = false;
	lane->cut = false;
}

static enum lane_event settle(struct lane *lane)
{
	int left = 0;

	while (left < lane->run_count - 1 && lane->clock_ns - lane->runs[left].start_ns >=
						     clip_exit_ns(lane->runs[left].take->clip))
		left++;
	drop_oldest_runs(lane, left);
	lane->late = !lane->run_count || lane->clock_ns >= lane->turn_end_ns;
	return LANE_SETTLED;
}

/* With nothing ready to follow, what stands may stay until something is. */
static enum lane_event run_dry(struct lane *lane, const struct entry *next)
{
	if (!lane->run_count || (next && !lane->cut))
		return settle(lane);
	drop_oldest_runs(lane, lane->run_count);
	lane->current = NULL;
	lane->cut = false;
	return LANE_EMPTIED;
}

/* Returns true if that was the current entry's last turn. */
static bool count_turn(struct lane *lane)
{
	const int repeat = lane->current->message->repeat;

	if (lane->counted || lane->clock_ns < lane->turn_end_ns)
		return false;
	lane->counted = true;
	return repeat && ++lane->current->turns >= repeat;
}

enum lane_event lane_step(struct lane *lane, struct entry **entry)
{
	struct entry *current = lane->current, *next;
	int64_t start_ns;

	if (lane->covered)
		return LANE_SETTLED;
	if (current && current->take && current->take != newest_run(lane)->take)
		follow_take(lane);
	if (current && count_turn(lane)) {
		lane->current = NULL;
		*entry = current;
		return LANE_FINISHED;
	}

	next = lane_next(lane);
	if (current && is_default(current) && !is_default(next) && next->take)
		lane->cut = true;
	start_ns = handover_ns(lane, next);
	if (lane->clock_ns < start_ns)
		return settle(lane);
	if (!next || !next->take)
		return run_dry(lane, next);
	if (lane->late || lane->clock_ns - start_ns > CATCH_UP_NS)
		start_ns = lane->clock_ns;

	/* What stands alone goes on as it is, and unless its turns are counted needs no waking. */
	if (next != current || clip_scrolls(next->take->clip))
		start_turn(lane, next, start_ns);
	else if (!next->message->repeat)
		return settle(lane);
	lane->turn_end_ns = start_ns + MAX(clip_turn_ns(next->take->clip), NS_PER_MS);
	lane->counted = false;
	lane->late = false;
	*entry = next;
	return next == current ? LANE_REPEATED : LANE_STARTED;
}

int64_t lane_deadline_ns(struct lane *lane)
{
	int64_t deadline_ns = TIME_NEVER, give_way_ns;

	if (!lane_is_showing(lane))
		return TIME_NEVER;
	give_way_ns = handover_ns(lane, lane_next(lane));
	if (give_way_ns > lane->clock_ns)
		deadline_ns = give_way_ns;
	if (lane->turn_end_ns > lane->clock_ns)
		deadline_ns = MIN(deadline_ns, lane->turn_end_ns);
	for (int i = 0; i < lane->run_count; i++) {
		const struct run *run = &lane->runs[i];
		const int64_t next_ns =
			clip_next_ns(run->take->clip, lane->clock_ns - run->start_ns);

		if (next_ns != TIME_NEVER)
			deadline_ns = MIN(deadline_ns, run->start_ns + next_ns);
	}
	return deadline_ns == TIME_NEVER ? TIME_NEVER :
					   deadline_ns - lane->clock_ns + lane->advanced_ns;
}

void lane_draw(const struct lane *lane, struct image *canvas)
{
	struct image view = image_view(canvas, lane->area);

	if (lane_is_showing(lane))
		draw_runs(lane, true, &view);
}
