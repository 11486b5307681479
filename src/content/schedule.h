/* SPDX-License-Identifier: MIT */
/* When something is due: between two dates, on some weekdays, at some times of day. */
#pragma once

#include "content/calendar.h"
#include "content/fields.h"

enum {
	SCHEDULE_MAX_RANGES = 16
};

/* A zeroed one is always due. */
struct schedule {
	bool has_from, has_until;
	struct date from, until;
	unsigned int days; /* bit 0 is Monday; 0 for every day */
	int range_count;
	struct time_range {
		short start,
			end; /* minutes of the day; an end that is not later is the next day's */
	} ranges[SCHEDULE_MAX_RANGES];
};

enum schedule_state {
	SCHEDULE_DUE,
	SCHEDULE_WAITING,
	SCHEDULE_ENDED,
};

/* Readers for the fields "from" and "until", "days" and "times", and for an object of those. */
field_reader field_date, field_days, field_times, field_schedule;

/* Reads those four fields of @fields, which is canonical or NULL. */
void schedule_init(struct schedule *schedule, const json_t *fields);
/* Refuses what cannot be meant in the present time zone. For new schedules, not stored ones. */
int schedule_check(const struct schedule *schedule, struct error *err);

bool schedule_is_always(const struct schedule *schedule);
enum schedule_state schedule_state(const struct schedule *schedule, const struct moment *now);
/* The first second, in UTC, at which the state may differ; or INT64_MAX. */
int64_t schedule_next_change(const struct schedule *schedule, const struct moment *now);
