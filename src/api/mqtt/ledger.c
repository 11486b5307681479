// SPDX-License-Identifier: MIT
#include "api/mqtt/ledger.h"

#include <stdlib.h>
#include <string.h>

#include "api/files.h"
#include "base/clock.h"
#include "base/log.h"

#define RECORD "retained.json"
#define RETRY_NS (60 * NS_PER_S)

enum {
	MARK_LENGTH = 16 /* digits of a digest: enough to tell a few payloads apart */
};

struct ledger {
	const char *dir;
	json_t *topics; /* least recent first; each is a list of marks, the newest first */
	int64_t saved_ns, due_ns;
};

struct ledger *ledger_open(const char *dir, struct error *err)
{
	struct ledger *ledger = calloc(1, sizeof(*ledger));

	if (!ledger) {
		error_no_memory(err);
		return NULL;
	}
	ledger->dir = dir;
	ledger->due_ns = TIME_NEVER;
	ledger->topics = record_load(dir, RECORD, json_object(), err);
	if (!ledger->topics) {
		free(ledger);
		return NULL;
	}
	return ledger;
}

void ledger_close(struct ledger *ledger)
{
	if (!ledger)
		return;
	json_decref(ledger->topics);
	free(ledger);
}

int ledger_find(const struct ledger *ledger, const char *topic, const char digest[DIGEST_TEXT])
{
	const json_t *marks = json_object_get(ledger->topics, topic), *mark;
	size_t i;

	json_array_foreach(marks, i, mark) {
		if (strncmp(json_string_value(mark) ?: "", digest, MARK_LENGTH) == 0)
			return i;
	}
	return -1;
}

void ledger_note(struct ledger *ledger, const char *topic, const char digest[DIGEST_TEXT],
		 int64_t rest_ns)
{
	const int known = ledger_find(ledger, topic, digest);
	json_t *marks = json_array();

	json_array_extend(marks, json_object_get(ledger->topics, topic));
	json_array_remove(marks, known < 0 ? LEDGER_DEPTH - 1 : known);
	json_array_insert_new(marks, 0, json_stringn(digest, MARK_LENGTH));
	json_object_del(ledger->topics, topic);
	json_object_set_new(ledger->topics, topic, marks);
	if (json_object_size(ledger->topics) > LEDGER_TOPICS)
		json_object_del(ledger->topics,
				json_object_iter_key(json_object_iter(ledger->topics)));
	if (known != 0)
		ledger->due_ns = MIN(ledger->due_ns, ledger->saved_ns + rest_ns);
}

void ledger_save(struct ledger *ledger, int64_t now_ns)
{
	struct error err;

	if (ledger->due_ns == TIME_NEVER || now_ns < ledger->due_ns)
		return;
	ledger->saved_ns = MIN(now_ns, clock_ns());
	ledger->due_ns = TIME_NEVER;
	if (record_save(ledger->dir, RECORD, ledger->topics, &err) < 0) {
		log_warning("mqtt: %s", err.text);
		ledger->due_ns = ledger->saved_ns + RETRY_NS;
	}
}
