// SPDX-License-Identifier: MIT
#include "content/calendar.h"

#include <ctype.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

/* 2025-01-01. No release is older, so an earlier date is a clock that nobody has set. */
#define EARLIEST_REAL_TIME INT64_C(1735689600)

enum {
	FIRST_YEAR = 1970,
	LAST_YEAR = 9999,
};

bool calendar_is_set(int64_t wall_ns)
{
	return wall_ns / NS_PER_S >= EARLIEST_REAL_TIME;
}

int64_t calendar_seconds(int64_t wall_ns)
{
	return calendar_is_set(wall_ns) ? wall_ns / NS_PER_S : 0;
}

struct tm calendar_split(int64_t utc)
{
	/* A 32-bit time_t ends in 2038; later dates get the offset of that day. */
	const time_t time = sizeof(time_t) < sizeof(utc) ? MIN(utc, INT32_MAX) : utc;
	struct tm tm = { 0 };

	localtime_r(&time, &tm);
	return tm;
}

static int offset_at(int64_t utc)
{
	return calendar_split(utc).tm_gmtoff;
}

struct moment calendar_moment(int64_t wall_ns)
{
	const int64_t utc = wall_ns / NS_PER_S;

	return (struct moment){ calendar_is_set(wall_ns), utc, utc + offset_at(utc) };
}

char *calendar_format(int64_t utc, char text[DATE_TEXT_SIZE])
{
	const int offset = offset_at(utc);

	return date_format(&(struct date){ utc + offset, true, true, offset }, text);
}

/* Days from 1970 to the first of @month, which may be 13. timegm() would end in 2038. */
static int days_before(int year, int month)
{
	const int march_year = year - (month < 3), months = (month + 9) % 12;

	return 365 * march_year + march_year / 4 - march_year / 100 + march_year / 400 +
	       (153 * months + 2) / 5 - 719468;
}

/* Each of these readers returns what follows, or NULL, and passes a NULL on. */
static const char *read_digits(const char *text, int least, int most, int *number)
{
	int count = 0;

	for (*number = 0; text && count < most && isdigit((unsigned char)text[count]); count++)
		*number = 10 * *number + text[count] - '0';
	return text && count >= least ? text + count : NULL;
}

static const char *read_one_of(const char *text, const char *characters)
{
	return text && *text && strchr(characters, *text) ? text + 1 : NULL;
}

static const char *skip_spaces(const char *text)
{
	return text ? text + strspn(text, " ") : NULL;
}

const char *calendar_read_time(const char *text, int *seconds)
{
	int hour, minute = 0, second = 0;
	const char *suffix;
	bool has_minutes;

	text = read_digits(text, 1, 2, &hour);
	has_minutes = read_one_of(text, ":.");
	if (has_minutes)
		text = read_digits(text + 1, 2, 2, &minute);
	if (has_minutes && read_one_of(text, ":")) {
		text = read_digits(text + 1, 2, 2, &second);
		if (read_one_of(text, ".,"))
			text += 1 + strspn(text + 1, "0123456789");
	}
	if (!text)
		return NULL;

	suffix = skip_spaces(text);
	if (strncasecmp(suffix, "am", 2) == 0 || strncasecmp(suffix, "pm", 2) == 0) {
		if (hour < 1 || hour > 12)
			return NULL;
		hour = hour % 12 + (read_one_of(suffix, "pP") ? 12 : 0);
		text = suffix + 2;
	} else if (!has_minutes) {
		return NULL;
	}
	*seconds = 3600 * hour + 60 * minute + second;
	return minute < 60 && second < 60 && *seconds <= SECONDS_PER_DAY ? text : NULL;
}

static const char *read_offset(const char *text, int *offset)
{
	const int sign = *text == '-' ? -1 : 1;
	int hours, minutes = 0;

	if (read_one_of(text, "zZ"))
		return text + 1;
	if (strncasecmp(text, "UTC", 3) == 0 || strncasecmp(text, "GMT", 3) == 0)
		return text + 3;
	text = read_digits(read_one_of(text, "+-"), 2, 2, &hours);
	if (text && *text && *text != ' ')
		text = read_digits(read_one_of(text, ":") ?: text, 2, 2, &minutes);
	*offset = sign * (3600 * hours + 60 * minutes);
	return hours < 24 && minutes < 60 ? text : NULL;
}

/* Reads what may follow the day. */
static const char *read_clock(const char *text, struct date *date)
{
	const char *time = read_one_of(text, "tT") ?: skip_spaces(text);
	int seconds = 0;

	if (!*skip_spaces(text))
		return text;
	date->has_time = true;
	text = skip_spaces(calendar_read_time(time, &seconds));
	date->shown += seconds;
	date->has_offset = text && *text;
	return date->has_offset ? read_offset(text, &date->offset) : text;
}

int date_parse(const char *text, struct date *date, struct error *err)
{
	const char *rest = skip_spaces(text);
	int year, month, day;

	*date = (struct date){ 0 };
	if (read_one_of(read_digits(rest, 1, 2, &day), "-/."))
		return error_set(err, EINVAL,
				 "\"%.40s\" is ambiguous; put the year first, as in 2027-03-31",
				 text);
	rest = read_digits(rest, 4, 4, &year);
	rest = read_digits(read_one_of(rest, "-/."), 1, 2, &month);
	rest = read_digits(read_one_of(rest, "-/."), 1, 2, &day);
	rest = rest ? skip_spaces(read_clock(rest, date)) : NULL;
	if (!rest || *rest)
		return error_set(
			err, EINVAL,
			"\"%.40s\" is not a date; write 2027-03-31, 2027-03-31 18:00 or 2027-03-31T18:00:00+02:00",
			text);
	if (month < 1 || month > 12 || day < 1 ||
	    day > days_before(year + month / 12, month % 12 + 1) - days_before(year, month))
		return error_set(err, EINVAL, "\"%.40s\" is no day of the calendar", text);

	date->shown += (int64_t)(days_before(year, month) + day - 1) * SECONDS_PER_DAY;
	if (year < FIRST_YEAR || date->shown / SECONDS_PER_DAY >= days_before(LAST_YEAR + 1, 1))
		return error_set(err, EINVAL, "\"%.40s\" is not in the years %d to %d", text,
				 FIRST_YEAR, LAST_YEAR);
	return 0;
}

char *date_format(const struct date *date, char text[DATE_TEXT_SIZE])
{
	const int days = date->shown / SECONDS_PER_DAY, time = date->shown % SECONDS_PER_DAY;
	const int minutes = abs(date->offset) / 60;
	int year = FIRST_YEAR + days / 366, month = 1, used;

	while (days >= days_before(year + 1, 1))
		year++;
	while (month < 12 && days >= days_before(year, month + 1))
		month++;
	used = snprintf(text, DATE_TEXT_SIZE, "%04d-%02d-%02d", year, month,
			days - days_before(year, month) + 1);
	if (date->has_time)
		used += snprintf(text + used, DATE_TEXT_SIZE - used, "T%02d:%02d:%02d", time / 3600,
				 time / 60 % 60, time % 60);
	if (date->has_offset)
		snprintf(text + used, DATE_TEXT_SIZE - used, "%c%02d:%02d",
			 date->offset < 0 ? '-' : '+', minutes / 60, minutes % 60);
	return text;
}

/* Counts the instants at which the sign's clock shows @local, and gives the first or nearest. */
static int find_instants(int64_t local, int64_t *utc)
{
	const int before = offset_at(local - SECONDS_PER_DAY);
	const int after = offset_at(local + SECONDS_PER_DAY);
	const bool early = offset_at(local - before) == before;
	const bool late = after != before && offset_at(local - after) == after;

	*utc = local - (late && !early ? after : before);
	return early + late;
}

int64_t date_to_utc(const struct date *date)
{
	int64_t utc = date->shown - date->offset;

	if (!date->has_offset)
		find_instants(date->shown, &utc);
	return utc;
}

int date_check_unique(const struct date *date, struct error *err)
{
	char text[DATE_TEXT_SIZE], example[DATE_TEXT_SIZE];
	int64_t utc;
	const int count = find_instants(date->shown, &utc);

	if (!date->has_time || date->has_offset || count == 1)
		return 0;
	return error_set(err, EINVAL, "%s %s as the clocks change; give an offset, as in %s",
			 date_format(date, text), count ? "comes twice" : "is skipped",
			 calendar_format(utc, example));
}

bool calendar_has_zone(const char *name)
{
	char path[PATH_MAX], magic[4];
	bool found;
	FILE *file;

	if (strcmp(name, "UTC") == 0)
		return true;
	if (strchr(name, '.') || *name == '/')
		return false;
	snprintf(path, sizeof(path), "%s/%s", getenv("TZDIR") ?: "/usr/share/zoneinfo", name);
	file = fopen(path, "re");
	if (!file)
		return false;
	found = fread(magic, sizeof(magic), 1, file) == 1 && memcmp(magic, "TZif", 4) == 0;
	fclose(file);
	return found;
}

void calendar_use_zone(const char *name)
{
	const char *current = getenv("TZ");

	if (name && (!current || strcmp(current, name) != 0))
		setenv("TZ", name, 1);
	else if (!name && current)
		unsetenv("TZ");
	tzset();
}

const char *calendar_zone_name(char *buffer, size_t size)
{
	static const char folder[] = "zoneinfo/";
	const char *name = getenv("TZ");
	ssize_t length;

	if (name)
		return name + (*name == ':');
	length = readlink("/etc/localtime", buffer, size - 1);
	buffer[MAX(length, 0)] = '\0';
	name = strstr(buffer, folder);
	return name ? name + strlen(folder) : NULL;
}
