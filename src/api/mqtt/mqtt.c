// SPDX-License-Identifier: MIT
#include "api/mqtt/mqtt.h"

#include <stdlib.h>
#include <string.h>

#include <gnutls/crypto.h>
#include <mosquitto.h>

#include "api/files.h"
#include "api/gate.h"
#include "api/mqtt/session.h"
#include "api/parts.h"
#include "base/clock.h"
#include "base/log.h"
#include "base/thread.h"

#define FIRST_RETRY_NS NS_PER_S
#define LAST_RETRY_NS (30 * NS_PER_S)
#define STEADY_NS (5 * NS_PER_S) /* a connection that lasts so long starts the back-off anew */
#define GATE_POLL_NS (100 * NS_PER_MS)

struct mqtt {
	struct mqtt_config config;
	struct inbox inbox;
	struct session_hooks hooks;
	struct log_limit log_limit;
	pthread_t thread;
	bool started;
	atomic_bool stopping;

	pthread_mutex_t lock; /* guards what follows, and writes to inbox.id */
	pthread_cond_t stopped;
	bool dialling;	/* the thread is in a call that nothing can cut short */
	bool abandoned; /* it was stopped meanwhile, and must free all this itself */
	bool connected;
	struct error error, rejection;
	uint64_t received, rejected;
};

static void mqtt_free(struct mqtt *mqtt)
{
	ledger_close(mqtt->inbox.ledger);
	pthread_cond_destroy(&mqtt->stopped);
	pthread_mutex_destroy(&mqtt->lock);
	free(mqtt);
}

static const struct sign *enter(void *context)
{
	struct mqtt *mqtt = context;
	const struct sign *sign = NULL;

	while (!sign && !mqtt->stopping)
		sign = gate_enter(mqtt->inbox.api->gate, clock_ns() + GATE_POLL_NS);
	return sign;
}

static void connected(void *context)
{
	struct mqtt *mqtt = context;

	pthread_mutex_lock(&mqtt->lock);
	mqtt->connected = true;
	*mqtt->error.text = '\0';
	pthread_mutex_unlock(&mqtt->lock);
	mqtt->inbox.api->writes++;
	if (log_limit_allows(&mqtt->log_limit, clock_ns()))
		log_info("mqtt: connected to %s as %s", mqtt->config.host, mqtt->inbox.id);
}

static void delivered(void *context, const struct error *problem)
{
	struct mqtt *mqtt = context;

	pthread_mutex_lock(&mqtt->lock);
	mqtt->received++;
	if (problem) {
		mqtt->rejected++;
		mqtt->rejection = *problem;
	}
	pthread_mutex_unlock(&mqtt->lock);
	if (problem && log_limit_allows(&mqtt->log_limit, clock_ns()))
		log_warning("mqtt: %s", problem->text);
}

/* Logs each cause once, however often it recurs. */
static void note_failure(struct mqtt *mqtt, struct error *err)
{
	bool news;

	error_prefix(err, "%s port %d", mqtt->config.host, mqtt->config.port);
	pthread_mutex_lock(&mqtt->lock);
	news = strcmp(mqtt->error.text, err->text) != 0;
	mqtt->error = *err;
	pthread_mutex_unlock(&mqtt->lock);
	if (news && log_limit_allows(&mqtt->log_limit, clock_ns()))
		log_warning("mqtt: %s; trying again", err->text);
}

/* Returns false if the client is stopping. */
static bool set_dialling(struct mqtt *mqtt, bool dialling)
{
	bool going;

	pthread_mutex_lock(&mqtt->lock);
	going = !mqtt->stopping;
	mqtt->dialling = dialling && going;
	pthread_mutex_unlock(&mqtt->lock);
	return going;
}

static int connect_and_run(struct mqtt *mqtt, struct session *session, struct error *err)
{
	int result;

	if (!set_dialling(mqtt, true))
		return 0;
	result = session_connect(session, err);
	if (!set_dialling(mqtt, false))
		return 0;
	if (result < 0)
		return -1;
	result = session_run(session, err);
	ledger_save(mqtt->inbox.ledger, TIME_NEVER);
	pthread_mutex_lock(&mqtt->lock);
	mqtt->connected = false;
	pthread_mutex_unlock(&mqtt->lock);
	return result;
}

static int attempt(struct mqtt *mqtt, struct error *err)
{
	struct inbox *inbox = &mqtt->inbox;
	const struct sign *sign = enter(mqtt);
	struct session *session;
	int result;

	if (!sign)
		return 0;
	pthread_mutex_lock(&mqtt->lock);
	session_id(&mqtt->config, sign, inbox->id);
	pthread_mutex_unlock(&mqtt->lock);
	gate_leave(inbox->api->gate);

	if (!inbox->ledger)
		inbox->ledger = ledger_open(inbox->api->state_dir, err);
	session = inbox->ledger ? session_create(inbox, &mqtt->hooks, err) : NULL;
	result = session ? connect_and_run(mqtt, session, err) : -1;
	session_destroy(session);
	return result;
}

/* Waits for half to all of @limit_ns, so that a fleet does not return in one instant. */
static void back_off(struct mqtt *mqtt, int64_t limit_ns)
{
	uint16_t dice = 0;
	int64_t deadline_ns;

	gnutls_rnd(GNUTLS_RND_NONCE, &dice, sizeof(dice));
	deadline_ns = clock_ns() + limit_ns / 2 + limit_ns / 2 * dice / UINT16_MAX;
	pthread_mutex_lock(&mqtt->lock);
	while (!mqtt->stopping && clock_wait_until(&mqtt->stopped, &mqtt->lock, deadline_ns))
		;
	pthread_mutex_unlock(&mqtt->lock);
}

static void *run(void *context)
{
	struct mqtt *mqtt = context;
	int64_t retry_ns = FIRST_RETRY_NS;
	bool abandoned;

	while (!mqtt->stopping) {
		const int64_t begun_ns = clock_ns();
		struct error err;

		if (attempt(mqtt, &err) == 0)
			continue;
		note_failure(mqtt, &err);
		if (clock_ns() - begun_ns > STEADY_NS)
			retry_ns = FIRST_RETRY_NS;
		back_off(mqtt, retry_ns);
		retry_ns = MIN(2 * retry_ns, LAST_RETRY_NS);
	}
	pthread_mutex_lock(&mqtt->lock);
	abandoned = mqtt->abandoned;
	pthread_mutex_unlock(&mqtt->lock);
	if (abandoned)
		mqtt_free(mqtt);
	return NULL;
}

static int read_password(struct mqtt_config *config, const struct mqtt *old, struct error *err)
{
	const bool same = old && strcmp(old->config.password_file, config->password_file) == 0;
	char *text;
	size_t length;

	if (!*config->password_file)
		return 0;
	text = file_reread_text(config->password_file, same ? old->config.password : NULL, err);
	if (!text)
		return error_prefix(err, "mqtt.password_file");
	length = strcspn(text, "\n");
	memcpy(config->password, text, MIN(length, API_MAX_WORD - 1));
	free(text);
	if (!length || length >= API_MAX_WORD)
		return error_set(err, EINVAL,
				 "mqtt.password_file: the first line of %s must have 1 to %d bytes",
				 config->password_file, API_MAX_WORD - 1);
	return 0;
}

static struct mqtt *mqtt_create(struct api *api, const struct mqtt_config *config)
{
	struct mqtt *mqtt = calloc(1, sizeof(*mqtt));

	if (!mqtt)
		return NULL;
	memcpy(&mqtt->config, config, sizeof(*config));
	mqtt->inbox.api = api;
	mqtt->inbox.config = &mqtt->config;
	mqtt->hooks = (struct session_hooks){ connected, delivered, enter, mqtt, &mqtt->stopping };
	pthread_mutex_init(&mqtt->lock, NULL);
	pthread_cond_init(&mqtt->stopped, NULL);
	return mqtt;
}

/* Finds mistakes now, while they can still refuse a configuration. */
static int rehearse(struct mqtt *mqtt, struct error *err)
{
	struct session *session;

	mosquitto_lib_init();
	session = session_create(&mqtt->inbox, &mqtt->hooks, err);
	if (!session)
		return error_prefix(err, "mqtt");
	session_destroy(session);
	return 0;
}

int mqtt_prepare(struct mqtt **result, struct mqtt *old, struct api *api,
		 const struct mqtt_config *config, struct error *err)
{
	struct mqtt *mqtt;

	*result = NULL;
	if (!*config->host)
		return 0;
	mqtt = mqtt_create(api, config);
	if (!mqtt)
		return error_no_memory(err);
	if (read_password(&mqtt->config, old, err) == 0) {
		if (old && api_config_equal(&old->config, &mqtt->config, sizeof(*config)))
			*result = old;
		else if (rehearse(mqtt, err) == 0)
			*result = mqtt;
	}
	if (*result != mqtt)
		mqtt_free(mqtt);
	return *result ? 0 : -1;
}

void mqtt_start(struct mqtt *mqtt)
{
	struct error err;

	if (!mqtt)
		return;
	mqtt->started = thread_start(&mqtt->thread, "mqtt", run, mqtt, &err) == 0;
	if (!mqtt->started)
		note_failure(mqtt, &err);
}

void mqtt_destroy(struct mqtt *mqtt)
{
	pthread_t thread;
	bool abandoned;

	if (!mqtt)
		return;
	thread = mqtt->thread;
	pthread_mutex_lock(&mqtt->lock);
	mqtt->stopping = true;
	mqtt->abandoned = abandoned = mqtt->dialling;
	pthread_cond_signal(&mqtt->stopped);
	pthread_mutex_unlock(&mqtt->lock);
	if (abandoned) {
		pthread_detach(thread);
		return;
	}
	if (mqtt->started)
		pthread_join(thread, NULL);
	mqtt_free(mqtt);
}

json_t *mqtt_status(struct mqtt *mqtt)
{
	json_t *status;

	if (!mqtt)
		return NULL;
	pthread_mutex_lock(&mqtt->lock);
	/* clang-format off */
	status = json_pack("{sb ss ss? sI sI ss?}",
		"connected", mqtt->connected,
		"id", mqtt->inbox.id,
		"error", *mqtt->error.text ? mqtt->error.text : NULL,
		"received", (json_int_t)mqtt->received,
		"rejected", (json_int_t)mqtt->rejected,
		"last_rejection", mqtt->rejected ? mqtt->rejection.text : NULL);
	/* clang-format on */
	pthread_mutex_unlock(&mqtt->lock);
	return status;
}
