/* SPDX-License-Identifier: MIT */
/* Dates and times of day, in the sign's time zone. Seconds count from 1970, in 64 bits. */
#pragma once

#include "base/clock.h"
#include "base/error.h"

enum {
	SECONDS_PER_DAY = 86400,
	DATE_TEXT_SIZE = 48,
};

/* A reading of the wall clock. */
struct moment {
	bool set; /* false while it shows a date that cannot be right */
	int64_t utc;
	int64_t local; /* what a clock in the time zone shows */
};

/* A date as a user wrote it. */
struct date {
	int64_t shown; /* seconds, as if the digits were UTC */
	bool has_time;
	bool has_offset; /* else it is in the sign's time zone */
	int offset;	 /* seconds east of UTC */
};

bool calendar_is_set(int64_t wall_ns);
/* Seconds in UTC, or 0 while the clock is unset. */
int64_t calendar_seconds(int64_t wall_ns);
struct moment calendar_moment(int64_t wall_ns);
/* For strftime(). */
struct tm calendar_split(int64_t utc);
/* Writes @utc in the sign's time zone, as RFC 3339, and returns @text. */
char *calendar_format(int64_t utc, char text[DATE_TEXT_SIZE]);

/* Reads "18:30", "18:30:15", "6pm" or "6:30 PM", up to "24:00". Returns the rest, or NULL. */
const char *calendar_read_time(const char *text, int *seconds);

/* Reads "2027-03-01", then perhaps a space or "T" and a time, then perhaps "Z" or an offset. */
int date_parse(const char *text, struct date *date, struct error *err);
char *date_format(const struct date *date, char text[DATE_TEXT_SIZE]);
/* A local time that daylight saving repeats is taken the first time. */
int64_t date_to_utc(const struct date *date);
/* Refuses a local time that daylight saving skips or repeats. */
int date_check_unique(const struct date *date, struct error *err);

/* Whether the system has a time zone called @name, such as "Europe/Berlin". */
bool calendar_has_zone(const char *name);
/* Sets the time zone of the process; NULL is the system's. No other thread may use the time. */
void calendar_use_zone(const char *name);
/* The name of that zone, which may be in @buffer; NULL if the system does not say. */
const char *calendar_zone_name(char *buffer, size_t size);
