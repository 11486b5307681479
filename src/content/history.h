/* SPDX-License-Identifier: MIT */
/* The last things that happened to messages, in a ring that is never allocated again. */
#pragma once

#include "content/message.h"

enum {
	HISTORY_EVENTS = 1000,
	SUMMARY_SIZE = 161,
	AUTHOR_SIZE = 129,
};

enum event_kind {
	EVENT_POSTED,
	EVENT_CHANGED,
	EVENT_SHOWN,
	EVENT_REMOVED,
	EVENT_FINISHED,
	EVENT_EXPIRED,
};

struct event {
	int64_t number; /* from 1; 0 in a slot that is not used */
	int64_t utc;	/* 0 if the clock was unset */
	enum event_kind kind;
	char id[MESSAGE_MAX_ID + 1], zone[NAME_MAX_BYTES + 1], image[NAME_MAX_BYTES + 1];
	char text[SUMMARY_SIZE], by[AUTHOR_SIZE];
};

/* Start it zeroed. */
struct history {
	int64_t last; /* the newest event's number */
	struct event events[HISTORY_EVENTS];
};

/* Returns the new event, with the message's own text and zone. */
struct event *history_add(struct history *history, enum event_kind kind,
			  const struct message *message, const char *by, int64_t wall_ns);
/* Returns false if that one is no longer kept. */
bool history_get(const struct history *history, int64_t number, struct event *event);
/* Puts back an event from its record. What is no record is skipped. */
void history_load(struct history *history, const json_t *record);

json_t *event_to_json(const struct event *event);
json_t *event_to_record(const struct event *event);

/* Adds as much of @text as fits to the string in @buffer, cutting between characters. */
void summary_append(char *buffer, size_t size, const char *text);
