// SPDX-License-Identifier: MIT
#include "api/mqtt/session.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <mosquitto.h>

#include "api/gate.h"
#include "api/mqtt/discovery.h"
#include "api/parts.h"
#include "api/router.h"
#include "base/clock.h"
#include "base/text.h"

#define ANSWER_NS (20 * NS_PER_S)
/* Status follows changes at once, but a busy sign sends it no more often than this for long. */
#define STATUS_STEADY_NS (15 * NS_PER_S)
#define STATUS_BURST_NS (8 * STATUS_STEADY_NS)
#define STATUS_IDLE_NS (60 * NS_PER_S)
#define DISPLAY_TOPICS (FEED_BIT(FEED_DISPLAY) | FEED_BIT(FEED_CONFIG))
#define STATUS_TOPICS (DISPLAY_TOPICS | FEED_BIT(FEED_SHOWN) | FEED_BIT(FEED_MESSAGES))

enum {
	QOS = 1,
	POLL_MS = 200,
	SUBSCRIPTION_REFUSED = 0x80,
};

struct session {
	const struct inbox *inbox;
	const struct session_hooks *hooks;
	struct mosquitto *client;
	bool accepted, online, renamed;
	int unconfirmed; /* subscriptions */
	char cause[200]; /* the first that the library or the broker gave */

	struct feed_cursor cursor;
	unsigned int changed;
	int64_t status_ns, status_debt_ns;
};

void session_id(const struct mqtt_config *config, const struct sign *sign, char id[API_MAX_WORD])
{
	text_printable(id, API_MAX_WORD, *config->id ? config->id : sign->name);
	for (char *c = id; (c = strpbrk(c, "/+#"));)
		*c = '-';
}

static char *state_topic(const struct session *session, const char *leaf,
			 char topic[MQTT_MAX_TOPIC])
{
	snprintf(topic, MQTT_MAX_TOPIC, "%s/state/%s/%s", session->inbox->config->prefix,
		 session->inbox->id, leaf);
	return topic;
}

/* Sends a JSON reply without its line end, and finishes it. A new connection sends all again. */
static void publish(struct session *session, const char *topic, struct reply *reply, bool retain)
{
	if (reply->size)
		mosquitto_publish(session->client, NULL, topic, reply->size - 1, reply->body, 0,
				  retain);
	reply_finish(reply);
}

static void publish_route(struct session *session, const struct sign *sign, const char *target)
{
	struct request request = { .api = session->inbox->api, .sign = sign };
	char topic[MQTT_MAX_TOPIC];
	struct reply reply = { 0 };
	struct error err;

	if (router_call("GET", target, &request, &reply, &err) == 0)
		publish(session, state_topic(session, target + strlen(ROUTE_PREFIX), topic), &reply,
			true);
}

static void publish_discovery(struct session *session)
{
	const struct inbox *inbox = session->inbox;
	char topic[MQTT_MAX_TOPIC];
	struct reply reply = { 0 };
	struct error err;
	json_t *entity;

	for (size_t i = 0; (entity = discovery_entity(inbox->config, inbox->id, i, topic)); i++) {
		reply_json(&reply, entity, &err);
		publish(session, topic, &reply, true);
	}
}

static void publish_changes(struct session *session)
{
	const struct inbox *inbox = session->inbox;
	const int64_t now_ns = clock_ns();
	const struct sign *sign;
	char id[API_MAX_WORD];
	bool status;

	session->changed |= feed_wait(inbox->api->feed, &session->cursor, STATUS_TOPICS, 0);
	status = now_ns >= session->status_ns + STATUS_IDLE_NS ||
		 (session->changed && session->status_debt_ns < now_ns + STATUS_BURST_NS);
	if (!status && !(session->changed & DISPLAY_TOPICS))
		return;
	sign = session->hooks->enter(session->hooks->context);
	if (!sign)
		return;
	session_id(inbox->config, sign, id);
	session->renamed = strcmp(id, inbox->id) != 0;
	if (session->changed & DISPLAY_TOPICS)
		publish_route(session, sign, ROUTE_PREFIX "display");
	session->changed = status ? 0 : FEED_BIT(FEED_SHOWN); /* the status is still owed */
	if (status) {
		publish_route(session, sign, ROUTE_PREFIX "status");
		session->status_ns = now_ns;
		session->status_debt_ns = MAX(session->status_debt_ns, now_ns) + STATUS_STEADY_NS;
	}
	gate_leave(inbox->api->gate);
}

static void note_cause(struct session *session, const char *cause)
{
	if (!*session->cause)
		snprintf(session->cause, sizeof(session->cause), "%s", cause);
}

static void on_log(struct mosquitto *client, void *context, int level, const char *text)
{
	if (level == MOSQ_LOG_ERR)
		note_cause(context, text);
}

static void on_connect(struct mosquitto *client, void *context, int refusal)
{
	struct session *session = context;
	char filter[MQTT_MAX_TOPIC];

	if (refusal) {
		note_cause(session, mosquitto_connack_string(refusal));
		return;
	}
	session->accepted = true;
	for (size_t i = 0; inbox_filter(session->inbox, i, filter); i++)
		session->unconfirmed +=
			mosquitto_subscribe(client, NULL, filter, QOS) == MOSQ_ERR_SUCCESS;
}

/* It says that it is online only when a publish would reach it. */
static void on_subscribe(struct mosquitto *client, void *context, int id, int count,
			 const int *granted)
{
	struct session *session = context;
	char topic[MQTT_MAX_TOPIC];
	struct error err;

	if (count > 0 && granted[0] == SUBSCRIPTION_REFUSED) {
		error_set(&err, EACCES, "the broker refused a subscription; check its ACL");
		session->hooks->delivered(session->hooks->context, &err);
	}
	if (--session->unconfirmed != 0)
		return;
	session->online = true;
	session->changed = STATUS_TOPICS;
	session->hooks->connected(session->hooks->context);
	publish_discovery(session);
	mosquitto_publish(client, NULL, state_topic(session, "availability", topic),
			  strlen("online"), "online", QOS, true);
}

static void on_message(struct mosquitto *client, void *context,
		       const struct mosquitto_message *message)
{
	const struct delivery delivery = { message->topic, message->payload ?: "",
					   message->payloadlen, message->retain };
	struct session *session = context;
	const struct sign *sign = session->hooks->enter(session->hooks->context);
	char topic[MQTT_MAX_TOPIC];
	struct reply reply = { 0 };
	struct error err;
	int result;

	if (!sign)
		return;
	result = inbox_deliver(session->inbox, sign, &delivery, &err);
	gate_leave(session->inbox->api->gate);
	if (result < 0) {
		error_prefix(&err, "%.150s", message->topic);
		router_problem(&reply, &err);
		/* A variable that followed this topic would feed on its own errors. */
		if (strcmp(state_topic(session, "error", topic), message->topic) != 0)
			publish(session, topic, &reply, false);
		reply_finish(&reply);
	}
	session->hooks->delivered(session->hooks->context, result < 0 ? &err : NULL);
}

static const char *or_null(const char *text)
{
	return *text ? text : NULL;
}

static int set_tls(struct mosquitto *client, const struct mqtt_config *config, struct error *err)
{
	const char *const files[] = { config->ca_file, config->certificate, config->key };

	for (size_t i = 0; i < ARRAY_SIZE(files); i++) {
		if (*files[i] && access(files[i], R_OK) < 0)
			return error_errno(err, "cannot read %s", files[i]);
	}
	/* With no ca_file the system's authorities count. The broker's name is always checked. */
	if (mosquitto_tls_set(client, or_null(config->ca_file),
			      *config->ca_file ? NULL : "/etc/ssl/certs",
			      or_null(config->certificate), or_null(config->key), NULL))
		return error_set(err, EINVAL, "libmosquitto refuses the TLS settings");
	return 0;
}

static int configure(struct session *session, struct error *err)
{
	const struct mqtt_config *config = session->inbox->config;
	struct mosquitto *client = session->client;
	char topic[MQTT_MAX_TOPIC];

	mosquitto_log_callback_set(client, on_log);
	mosquitto_connect_callback_set(client, on_connect);
	mosquitto_subscribe_callback_set(client, on_subscribe);
	mosquitto_message_callback_set(client, on_message);
	mosquitto_int_option(client, MOSQ_OPT_TCP_NODELAY, 1);
	if (mosquitto_will_set(client, state_topic(session, "availability", topic),
			       strlen("offline"), "offline", QOS, true) ||
	    mosquitto_username_pw_set(client, or_null(config->username), or_null(config->password)))
		return error_set(err, EINVAL, "the prefix, id or user name is not plain UTF-8");
	return config->tls ? set_tls(client, config, err) : 0;
}

struct session *session_create(const struct inbox *inbox, const struct session_hooks *hooks,
			       struct error *err)
{
	struct session *session = calloc(1, sizeof(*session));
	char name[MQTT_MAX_TOPIC];

	if (!session) {
		error_no_memory(err);
		return NULL;
	}
	session->inbox = inbox;
	session->hooks = hooks;
	/* A clean session: one that the broker kept would queue alerts while the sign is off. */
	snprintf(name, sizeof(name), "%s-%s", inbox->config->prefix, inbox->id);
	session->client = mosquitto_new(name, true, session);
	if (!session->client)
		error_errno(err, "cannot make an MQTT client named %s", name);
	if (!session->client || configure(session, err) < 0) {
		session_destroy(session);
		return NULL;
	}
	return session;
}

/* It sends no DISCONNECT, so that the broker publishes the will. */
void session_destroy(struct session *session)
{
	if (!session)
		return;
	mosquitto_destroy(session->client);
	free(session);
}

static int failure(struct session *session, int status, struct error *err)
{
	size_t length;

	note_cause(session,
		   status == MOSQ_ERR_EAI ? "the name is unknown" : mosquitto_strerror(status));
	length = strlen(session->cause);
	return error_set(err, EIO, "%.*s", (int)length - (session->cause[length - 1] == '.'),
			 session->cause);
}

int session_connect(struct session *session, struct error *err)
{
	const struct mqtt_config *config = session->inbox->config;
	const int status =
		mosquitto_connect(session->client, config->host, config->port, config->keepalive);

	return status ? failure(session, status, err) : 0;
}

int session_run(struct session *session, struct error *err)
{
	const int64_t deadline_ns = clock_ns() + ANSWER_NS;

	while (!*session->hooks->stopping && !session->renamed) {
		const int status = mosquitto_loop(session->client, POLL_MS, 1);

		if (status)
			return failure(session, status, err);
		if (!session->accepted && clock_ns() > deadline_ns)
			return error_set(err, ETIMEDOUT, "the broker does not answer");
		if (session->online)
			publish_changes(session);
		ledger_save(session->inbox->ledger, clock_ns());
	}
	return 0;
}
