// SPDX-License-Identifier: MIT
#include "content/dimmer.h"
#include "content/message.h"
#include "fuzz.h"

/* A store with a record that cannot be read again counts as damaged, so none may get in. */
static void check_message(json_t *json)
{
	struct error err;
	struct message *message = message_create(NULL, json, &err), *stored, *echoed;
	json_t *reply;

	if (!message)
		return;
	stored = message_create(NULL, message->fields, &err);
	fuzz_check(stored && json_equal(stored->fields, message->fields));
	reply = message_to_json(message);
	echoed = message_create(NULL, reply, &err);
	fuzz_check(echoed);
	json_decref(reply);
	message_unref(echoed);
	message_unref(stored);
	message_unref(message);
}

static void check_dimmer(json_t *json)
{
	struct error err;
	json_t *fields = dimmer_read(NULL, json, &err), *stored;
	struct dimmer dimmer;

	if (!fields)
		return;
	stored = dimmer_read(NULL, fields, &err);
	fuzz_check(json_equal(stored, fields));
	dimmer_init(&dimmer, NULL, fields);
	dimmer_check(&dimmer, &err);
	json_decref(stored);
	json_decref(fields);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	json_t *json = json_loadb((const char *)data, size, 0, NULL);

	if (json) {
		check_message(json);
		check_dimmer(json);
	}
	json_decref(json);
	return 0;
}
