// SPDX-License-Identifier: MIT
#include "api/mqtt/inbox.h"

#include <stdlib.h>
#include <string.h>

#include "api/form.h"
#include "api/router.h"
#include "base/clock.h"

/* How long the ledger may put off saving, to spare an SD card. */
#define MESSAGE_REST_NS NS_PER_S
#define VARIABLE_REST_NS (600 * NS_PER_S)

/* What to do with a payload that the broker sends again. */
enum replay {
	REPLAY_ALWAYS,
	REPLAY_IF_CHANGED, /* from the last on its topic, so that local edits outlive a reconnect */
	REPLAY_IF_NEW,	   /* it adds, clears or runs out, so twice is not the same as once */
	REPLAY_NEVER,
	REPLAY_BY_FIELDS,
};

/*
 * Brokers replay in the order of subscription. So files come before the messages that use them,
 * and on each row the sign's own topic comes last, and wins.
 */
static const struct command {
	const char *path; /* a name follows a final slash */
	const char *method;
	enum replay replay;
	bool empty_deletes;
} commands[] = {
	{ "fonts/", "PUT", REPLAY_IF_CHANGED, true },
	{ "images/", "PUT", REPLAY_IF_CHANGED, true },
	{ "variables/", "PUT", REPLAY_ALWAYS, true },
	{ "display", "PATCH", REPLAY_IF_CHANGED, false },
	{ "frame", "PUT", REPLAY_ALWAYS, true },
	{ "alerts", "POST", REPLAY_IF_NEW, false },
	{ "messages", "POST", REPLAY_BY_FIELDS, false },
	{ "messages/", "PUT", REPLAY_BY_FIELDS, true },
};

struct call {
	const char *method, *target;
	const char *key; /* in the ledger */
	enum replay replay;
	int64_t rest_ns;
};

static bool takes_name(const struct command *command)
{
	return strchr(command->path, '/');
}

static size_t count_commands(const struct inbox *inbox)
{
	return ARRAY_SIZE(commands) * (inbox->config->groups.count + 2);
}

/* Writes the topic of command filter @index, up to any name. */
static const struct command *command_topic(const struct inbox *inbox, size_t index,
					   char topic[MQTT_MAX_TOPIC])
{
	const struct mqtt_config *config = inbox->config;
	const int scopes = config->groups.count + 2, scope = index % scopes;
	const struct command *command = &commands[index / scopes];
	const bool own = scope == scopes - 1;

	if (scope == 0)
		snprintf(topic, MQTT_MAX_TOPIC, "%s/all/%s", config->prefix, command->path);
	else
		snprintf(topic, MQTT_MAX_TOPIC, "%s/%s/%.255s/%s", config->prefix,
			 own ? "sign" : "group", own ? inbox->id : config->groups.items[scope - 1],
			 command->path);
	return command;
}

bool inbox_filter(const struct inbox *inbox, size_t index, char filter[MQTT_MAX_TOPIC])
{
	if (index < count_commands(inbox)) {
		if (takes_name(command_topic(inbox, index, filter)))
			memcpy(strchr(filter, '\0'), "+", 2);
		return true;
	}
	index -= count_commands(inbox);
	if (index >= (size_t)inbox->config->variable_count)
		return false;
	memcpy(filter, inbox->config->variables[index].topic, API_MAX_WORD);
	return true;
}

/* Fields match in any letter case, and null and "" are their defaults. */
static json_t *field(json_t *fields, const char *name)
{
	const char *key;
	json_t *value;

	json_object_foreach(fields, key, value) {
		if (strcasecmp(key, name) == 0 && !json_is_null(value) &&
		    *(json_string_value(value) ?: "?"))
			return value;
	}
	return NULL;
}

static enum replay judge_message(const struct call *call, const struct request *request)
{
	struct error ignored; /* the route will say what is wrong */
	json_t *fields = request_fields(request, "text", &ignored);
	const char *priority = json_string_value(field(fields, "priority")) ?: "";
	enum replay replay = strchr(call->target + strlen(ROUTE_PREFIX), '/') ? REPLAY_IF_CHANGED :
										REPLAY_IF_NEW;

	if (strcasestr(priority, "alert"))
		replay = field(field(fields, "schedule"), "until") ? REPLAY_IF_NEW : REPLAY_NEVER;
	else if (field(fields, "ttl") || field(fields, "repeat"))
		replay = REPLAY_IF_NEW;
	json_decref(fields);
	return replay;
}

static bool is_stale(const struct call *call, const struct request *request, int age)
{
	const enum replay replay =
		call->replay == REPLAY_BY_FIELDS ? judge_message(call, request) : call->replay;

	return replay == REPLAY_NEVER || age == 0 || (age > 0 && replay == REPLAY_IF_NEW);
}

static int make_call(const struct inbox *inbox, const struct sign *sign, const struct call *call,
		     const struct delivery *delivery, struct error *err)
{
	const bool deleting = strcmp(call->method, "DELETE") == 0;
	const bool tracked = call->replay != REPLAY_ALWAYS;
	char *who = NULL, digest[DIGEST_TEXT];
	struct request request = {
		.api = inbox->api,
		.sign = sign,
		.body = delivery->payload,
		.size = deleting ? 0 : delivery->size,
	};
	struct reply reply = { 0 };
	int result;

	if (tracked && digest_text(delivery->payload, delivery->size, digest, err) < 0)
		return -1;
	if (tracked && delivery->replayed &&
	    is_stale(call, &request, ledger_find(inbox->ledger, call->key, digest)))
		return 0;
	if (asprintf(&who, "mqtt %s", delivery->topic) < 0)
		return error_no_memory(err);
	request.who = who;
	result = router_call(call->method, call->target, &request, &reply, err);
	reply_finish(&reply);
	free(who);
	if (result < 0 && !(deleting && err->code == ENOENT))
		return -1;
	if (tracked)
		ledger_note(inbox->ledger, call->key, digest, call->rest_ns);
	return 0;
}

static bool is_null(const struct delivery *delivery)
{
	const struct request request = { .body = delivery->payload, .size = delivery->size };
	struct error ignored;
	char *text = delivery->size <= 32 ? request_text(&request, &ignored) : NULL;
	const bool null = text && strcmp(text, "null") == 0;

	free(text);
	return null;
}

static int obey(const struct inbox *inbox, const struct sign *sign, const struct command *command,
		const char *name, const struct delivery *delivery, struct error *err)
{
	struct call call = {
		.method = !delivery->size || is_null(delivery) ? "DELETE" : command->method,
		.key = delivery->topic,
		.replay = command->replay,
		.rest_ns = MESSAGE_REST_NS,
	};
	char before[64], *target;
	int result;

	/* An empty payload is also how a retained one is withdrawn, which must not clear a sign. */
	if (!delivery->size && !command->empty_deletes)
		return 0;
	snprintf(before, sizeof(before), ROUTE_PREFIX "%s", command->path);
	call.target = target = form_escape(before, name, "");
	result = target ? make_call(inbox, sign, &call, delivery, err) : error_no_memory(err);
	free(target);
	return result;
}

static json_t *descend(json_t *json, const char *path)
{
	while (json && *path) {
		const size_t length = strcspn(path, ".");
		char key[API_MAX_WORD];

		snprintf(key, sizeof(key), "%.*s", (int)length, path);
		if (json_is_array(json) && strspn(key, "0123456789") == length)
			json = json_array_get(json, strtoul(key, NULL, 10));
		else
			json = json_object_get(json, key);
		path += length + (path[length] == '.');
	}
	return json;
}

char *inbox_pick_field(const struct delivery *delivery, const char *path, struct error *err)
{
	const struct request request = { .type = "application/json",
					 .body = delivery->payload,
					 .size = delivery->size };
	json_t *json, *value;
	char *text = NULL;

	if (delivery->size > BODY_TEXT) {
		error_set(err, EFBIG, "the payload is over %d bytes", BODY_TEXT);
		return NULL;
	}
	json = request_fields(&request, NULL, err);
	value = descend(json, path);
	if (value) {
		text = json_is_string(value) ?
			       strdup(json_string_value(value)) :
			       json_dumps(value, JSON_ENCODE_ANY | JSON_REAL_PRECISION(15));
		if (!text)
			error_no_memory(err);
	} else if (json) {
		error_set(err, EINVAL, "the payload has no field \"%s\"", path);
	}
	json_decref(json);
	return text;
}

static int follow(const struct inbox *inbox, const struct sign *sign,
		  const struct mqtt_variable *variable, struct delivery delivery, struct error *err)
{
	struct call call = {
		.replay = variable->ttl > 0 ? REPLAY_IF_CHANGED : REPLAY_ALWAYS,
		.rest_ns = VARIABLE_REST_NS,
	};
	char query[32] = "", *value = NULL, *target;
	int result;

	if (*variable->field && delivery.size) {
		delivery.payload = value = inbox_pick_field(&delivery, variable->field, err);
		if (!value)
			return error_prefix(err, "variable %s", variable->name);
		delivery.size = strlen(value);
	}
	if (variable->ttl > 0)
		snprintf(query, sizeof(query), "?ttl=%.3f", variable->ttl);
	call.method = !delivery.size || is_null(&delivery) ? "DELETE" : "PUT";
	call.key = call.target = target =
		form_escape(ROUTE_PREFIX "variables/", variable->name, query);
	result = target ? make_call(inbox, sign, &call, &delivery, err) : error_no_memory(err);
	free(target);
	free(value);
	return result;
}

int inbox_deliver(const struct inbox *inbox, const struct sign *sign,
		  const struct delivery *delivery, struct error *err)
{
	char topic[MQTT_MAX_TOPIC];
	struct error ignored;
	int result = 0;

	for (size_t i = 0; i < count_commands(inbox); i++) {
		const struct command *command = command_topic(inbox, i, topic);
		const size_t length = strlen(topic);

		if (strncmp(delivery->topic, topic, length + !takes_name(command)) == 0) {
			result =
				obey(inbox, sign, command, delivery->topic + length, delivery, err);
			break;
		}
	}
	for (int i = 0; i < inbox->config->variable_count; i++) {
		const struct mqtt_variable *variable = &inbox->config->variables[i];

		if (strcmp(variable->topic, delivery->topic) == 0)
			result |= follow(inbox, sign, variable, *delivery, result ? &ignored : err);
	}
	return result;
}
