// SPDX-License-Identifier: MIT
#include "content/schedule.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

enum {
	DAYS_PER_WEEK = 7,
	MINUTES_PER_DAY = 1440,
	THURSDAY = 3, /* 1970-01-01 */
};

static const char *const day_names[DAYS_PER_WEEK] = {
	"monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday",
};

static const char separators[] = " ,;";

/* Reads one item of a list into @schedule. Returns what follows it, or NULL. */
typedef const char *item_reader(const char *text, struct schedule *schedule);

/* Word processors and phones turn a hyphen into a dash. */
static const char *read_dash(const char *text)
{
	static const char *const dashes[] = { "-", "\u2013", "\u2014", "to " };

	text += strspn(text, " ");
	for (size_t i = 0; i < ARRAY_SIZE(dashes); i++) {
		const size_t length = strlen(dashes[i]);

		if (strncasecmp(text, dashes[i], length) == 0)
			return text + length + strspn(text + length, " ");
	}
	return NULL;
}

static size_t word_length(const char *text)
{
	size_t length = 0;

	while (isalpha((unsigned char)text[length]))
		length++;
	return length;
}

static const char *read_day(const char *text, int *day)
{
	const size_t length = word_length(text);

	for (*day = 0; *day < DAYS_PER_WEEK; ++*day)
		if (length >= 2 && strncasecmp(text, day_names[*day], length) == 0)
			return text + length;
	return NULL;
}

static const char *read_days(const char *text, struct schedule *schedule)
{
	static const struct {
		const char *name;
		unsigned int days;
	} groups[] = { { "weekdays", 0x1f }, { "weekends", 0x60 }, { "daily", 0x7f } };
	const size_t length = word_length(text);
	int first, last;

	for (size_t i = 0; i < ARRAY_SIZE(groups); i++) {
		if (length >= 5 && strncasecmp(text, groups[i].name, length) == 0) {
			schedule->days |= groups[i].days;
			return text + length;
		}
	}
	text = read_day(text, &first);
	last = first;
	if (text && read_dash(text))
		text = read_day(read_dash(text), &last);
	if (!text)
		return NULL;
	for (; first != last; first = (first + 1) % DAYS_PER_WEEK)
		schedule->days |= 1U << first;
	schedule->days |= 1U << last;
	return text;
}

static const char *read_range(const char *text, struct schedule *schedule)
{
	int start, end;

	text = calendar_read_time(text, &start);
	text = text ? calendar_read_time(read_dash(text), &end) : NULL;
	if (!text || start % 60 || end % 60 || start == end || start == SECONDS_PER_DAY ||
	    schedule->range_count == SCHEDULE_MAX_RANGES)
		return NULL;
	schedule->ranges[schedule->range_count++] = (struct time_range){ start / 60, end / 60 };
	return text;
}

/* @value is a string of items, or a list of such strings. Returns the item at fault, or NULL. */
static const char *read_list(const json_t *value, item_reader *read, struct schedule *schedule)
{
	const bool is_list = json_is_array(value);

	for (size_t i = 0; value && i < (is_list ? json_array_size(value) : 1); i++) {
		const char *text = json_string_value(is_list ? json_array_get(value, i) : value);

		if (!text)
			return "";
		for (text += strspn(text, separators); *text; text += strspn(text, separators)) {
			const char *rest = read(text, schedule);

			if (!rest)
				return text;
			text = rest;
		}
	}
	return NULL;
}

static int refuse_item(const char *item, const char *hint, struct error *err)
{
	if (!*item)
		return error_set(err, EINVAL, "must be text; %s", hint);
	return error_set(err, EINVAL, "cannot take \"%.*s\"; %s", (int)MIN(strcspn(item, ",;"), 40),
			 item, hint);
}

int field_days(const struct field *field, json_t *value, json_t **out, struct error *err)
{
	struct schedule schedule = { 0 };
	const char *fault = read_list(value, read_days, &schedule);

	if (fault)
		return refuse_item(fault, "name days as in \"mon-fri, sun\" or \"weekends\"", err);
	if (!schedule.days)
		return error_set(err, EINVAL, "names no day; leave it out for every day");
	*out = json_array();
	for (int day = 0; day < DAYS_PER_WEEK; day++)
		if (schedule.days & 1U << day)
			json_array_append_new(*out, json_stringn(day_names[day], 3));
	return 0;
}

int field_times(const struct field *field, json_t *value, json_t **out, struct error *err)
{
	struct schedule schedule = { 0 };
	const char *fault = read_list(value, read_range, &schedule);

	if (fault)
		return refuse_item(
			fault,
			"give up to 16 ranges between two different minutes, as in \"9:00-17:30\" or \"10pm-6am\"",
			err);
	*out = json_array();
	for (int i = 0; i < schedule.range_count; i++) {
		const struct time_range range = schedule.ranges[i];

		json_array_append_new(*out, json_sprintf("%02d:%02d-%02d:%02d", range.start / 60,
							 range.start % 60, range.end / 60,
							 range.end % 60));
	}
	return 0;
}

int field_date(const struct field *field, json_t *value, json_t **out, struct error *err)
{
	char text[DATE_TEXT_SIZE];
	struct date date;

	if (!json_is_string(value))
		return error_set(err, EINVAL, "must be text, such as \"2027-03-31 18:00\"");
	if (date_parse(json_string_value(value), &date, err) < 0)
		return -1;
	*out = json_string(date_format(&date, text));
	return 0;
}

int field_schedule(const struct field *field, json_t *value, json_t **out, struct error *err)
{
	static const struct field fields[] = {
		{ "from", .read = field_date },
		{ "until", .read = field_date },
		{ "days", .read = field_days },
		{ "times", .read = field_times },
	};

	*out = fields_read(NAMES(fields), NULL, value, err);
	return *out ? 0 : -1;
}

static bool init_date(struct date *date, const char *text)
{
	struct error ignored;

	return text && date_parse(text, date, &ignored) == 0;
}

void schedule_init(struct schedule *schedule, const json_t *fields)
{
	*schedule = (struct schedule){ 0 };
	schedule->has_from = init_date(&schedule->from, fields_string(fields, "from"));
	schedule->has_until = init_date(&schedule->until, fields_string(fields, "until"));
	if (schedule->has_until && !schedule->until.has_time)
		schedule->until.shown += SECONDS_PER_DAY;
	read_list(json_object_get(fields, "days"), read_days, schedule);
	read_list(json_object_get(fields, "times"), read_range, schedule);
}

int schedule_check(const struct schedule *schedule, struct error *err)
{
	if (schedule->has_from && date_check_unique(&schedule->from, err) < 0)
		return error_prefix(err, "from");
	if (schedule->has_until && date_check_unique(&schedule->until, err) < 0)
		return error_prefix(err, "until");
	if (schedule->has_from && schedule->has_until &&
	    date_to_utc(&schedule->until) <= date_to_utc(&schedule->from))
		return error_set(err, EINVAL, "until: must be later than from");
	return 0;
}

bool schedule_is_always(const struct schedule *schedule)
{
	return !schedule->has_from && !schedule->has_until && !schedule->days &&
	       !schedule->range_count;
}

/* A local date is compared with the local clock, which needs no look-up of its offset. */
static int64_t seconds_until(const struct date *date, const struct moment *now)
{
	return date->shown - (date->has_offset ? now->utc + date->offset : now->local);
}

static bool is_chosen_day(const struct schedule *schedule, int64_t day)
{
	return !schedule->days || schedule->days & 1U << (day + THURSDAY) % DAYS_PER_WEEK;
}

static bool is_chosen_time(const struct schedule *schedule, int64_t local)
{
	const int64_t today = local / SECONDS_PER_DAY;
	const int minute = local / 60 % MINUTES_PER_DAY;

	for (int i = 0; i < schedule->range_count; i++) {
		const struct time_range range = schedule->ranges[i];
		const bool overnight = range.end <= range.start;

		if (minute >= range.start && (overnight || minute < range.end) &&
		    is_chosen_day(schedule, today))
			return true;
		if (overnight && minute < range.end && is_chosen_day(schedule, today - 1))
			return true;
	}
	return !schedule->range_count && is_chosen_day(schedule, today);
}

enum schedule_state schedule_state(const struct schedule *schedule, const struct moment *now)
{
	if (!now->set)
		return schedule_is_always(schedule) ? SCHEDULE_DUE : SCHEDULE_WAITING;
	if (schedule->has_until && seconds_until(&schedule->until, now) <= 0)
		return SCHEDULE_ENDED;
	if (schedule->has_from && seconds_until(&schedule->from, now) > 0)
		return SCHEDULE_WAITING;
	return is_chosen_time(schedule, now->local) ? SCHEDULE_DUE : SCHEDULE_WAITING;
}

int64_t schedule_next_change(const struct schedule *schedule, const struct moment *now)
{
	/* Ranges, days and daylight saving all change on a whole minute. */
	int64_t wait = 60 - now->utc % 60;

	if (schedule_is_always(schedule) || !now->set)
		return INT64_MAX;
	if (schedule->has_from && seconds_until(&schedule->from, now) > 0)
		wait = MIN(wait, seconds_until(&schedule->from, now));
	if (schedule->has_until && seconds_until(&schedule->until, now) > 0)
		wait = MIN(wait, seconds_until(&schedule->until, now));
	return now->utc + wait;
}
