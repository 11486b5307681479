// SPDX-License-Identifier: MIT
#include "content/history.h"

#include <string.h>

static const char *const kinds[] = {
	[EVENT_POSTED] = "posted",   [EVENT_CHANGED] = "changed",   [EVENT_SHOWN] = "shown",
	[EVENT_REMOVED] = "removed", [EVENT_FINISHED] = "finished", [EVENT_EXPIRED] = "expired",
};

void summary_append(char *buffer, size_t size, const char *text)
{
	const size_t used = strlen(buffer);
	size_t length = text ? strnlen(text, size - 1 - used) : 0;

	while (length && (text[length] & 0xc0) == 0x80)
		length--;
	if (length)
		memcpy(buffer + used, text, length);
	buffer[used + length] = '\0';
}

static struct event *start_event(struct history *history, int64_t number, enum event_kind kind,
				 int64_t utc)
{
	struct event *event = &history->events[number % HISTORY_EVENTS];

	history->last = MAX(history->last, number);
	*event = (struct event){ .number = number, .utc = utc, .kind = kind };
	return event;
}

struct event *history_add(struct history *history, enum event_kind kind,
			  const struct message *message, const char *by, int64_t wall_ns)
{
	struct event *event =
		start_event(history, history->last + 1, kind, calendar_seconds(wall_ns));

	summary_append(event->id, sizeof(event->id), message->id);
	summary_append(event->zone, sizeof(event->zone), message->zone);
	summary_append(event->image, sizeof(event->image), message->image);
	summary_append(event->by, sizeof(event->by), by);
	for (size_t i = 0; i < message_piece_count(message); i++)
		summary_append(event->text, sizeof(event->text), message_piece(message, i));
	return event;
}

bool history_get(const struct history *history, int64_t number, struct event *event)
{
	if (number < 1 || history->events[number % HISTORY_EVENTS].number != number)
		return false;
	*event = history->events[number % HISTORY_EVENTS];
	return true;
}

void history_load(struct history *history, const json_t *record)
{
	const int kind = names_find(NAMES(kinds), fields_string(record, "event") ?: "");
	const int64_t number = fields_integer(record, "number");
	struct event *event;

	if (kind < 0 || number < 1 || number > INT64_MAX / 2)
		return;
	event = start_event(history, number, kind,
			    CLAMP(fields_integer(record, "utc"), 0, INT64_MAX / NS_PER_S));
	summary_append(event->id, sizeof(event->id), fields_string(record, "id"));
	summary_append(event->zone, sizeof(event->zone), fields_string(record, "zone"));
	summary_append(event->image, sizeof(event->image), fields_string(record, "image"));
	summary_append(event->by, sizeof(event->by), fields_string(record, "by"));
	summary_append(event->text, sizeof(event->text), fields_string(record, "text"));
}

static const char *unless_empty(const char *text)
{
	return *text ? text : NULL;
}

static json_t *describe(const struct event *event, const char *time)
{
	return json_pack("{ss* ss ss ss* ss* ss* ss*}", "time", time, "event", kinds[event->kind],
			 "id", event->id, "zone", unless_empty(event->zone), "text",
			 unless_empty(event->text), "image", unless_empty(event->image), "by",
			 unless_empty(event->by));
}

json_t *event_to_json(const struct event *event)
{
	char time[DATE_TEXT_SIZE];

	return describe(event, event->utc ? calendar_format(event->utc, time) : NULL);
}

json_t *event_to_record(const struct event *event)
{
	json_t *record = describe(event, NULL);

	json_object_set_new(record, "number", json_integer(event->number));
	json_object_set_new(record, "utc", json_integer(event->utc));
	return record;
}
