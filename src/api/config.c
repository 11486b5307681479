// SPDX-License-Identifier: MIT
/* The "http" and "mqtt" groups of the configuration. */
#include <stdio.h>
#include <string.h>

#include "api/api.h"
#include "api/clients.h"
#include "api/listen.h"

/* Returns what to write instead if @word is unfit, else NULL. */
typedef const char *word_rule(const char *word);

static const char *any_word(const char *word)
{
	return NULL;
}

static const char *origin_rule(const char *word)
{
	const char *host = strstr(word, "://");

	if (host && host > word && host[3] && !strpbrk(host + 3, "/*? \t\r\n"))
		return NULL;
	return "write a scheme and a host with no path, like \"https://intranet.example:8443\"";
}

static const char *host_rule(const char *word)
{
	if (*word && !strpbrk(word, *word == '[' ? "/* " : "/*: "))
		return NULL;
	return "write a name with no scheme or port, like \"sign.example\"";
}

static const char *broker_rule(const char *word)
{
	const char *colon = strchr(word, ':');

	if (*word && !strpbrk(word, "/[ ") && (!colon || colon != strrchr(word, ':')))
		return NULL;
	return "write a name or an address alone; \"port\" and \"tls\" are keys of their own";
}

static const char *topic_rule(const char *word)
{
	if (*word && !strpbrk(word, "+#\t\r\n"))
		return NULL;
	return "write one topic, without the wildcards + and #";
}

static const char *level_rule(const char *word)
{
	if (!topic_rule(word) && !strchr(word, '/'))
		return NULL;
	return "write a name without /, + or #";
}

static void read_word(struct settings *group, const char *key, const char *fallback,
		      word_rule *rule, char word[API_MAX_WORD])
{
	const char *value = settings_string(group, key, fallback);

	if (!value)
		return;
	if (strlen(value) >= API_MAX_WORD)
		settings_fail(group, key, "too long; the limit is %d bytes", API_MAX_WORD - 1);
	else if (rule(value))
		settings_fail(group, key, "\"%s\" will not do; %s", value, rule(value));
	else
		snprintf(word, API_MAX_WORD, "%s", value);
}

static int count_items(struct settings *list, int max)
{
	if (settings_count(list) > max)
		settings_fail(list, NULL, "too many items; the limit is %d", max);
	return MIN(settings_count(list), max);
}

static void read_words(struct settings *group, const char *key, word_rule *rule,
		       struct word_list *words)
{
	struct settings *list = settings_list(group, key);

	words->count = count_items(list, API_MAX_WORDS);
	for (int i = 0; i < words->count; i++)
		read_word(settings_item(list, i), NULL, NULL, rule, words->items[i]);
}

static void read_key_pair(struct settings *group, char *certificate, char *key)
{
	read_word(group, "certificate", NULL, any_word, certificate);
	read_word(group, "key", NULL, any_word, key);
	if (!*certificate != !*key)
		settings_fail(group, *key ? "key" : "certificate",
			      "half of a pair; give both \"certificate\" and \"key\"");
}

static void read_http(struct settings *group, struct http_config *http)
{
	const char *listen = settings_string(group, "listen", "127.0.0.1:8080");
	struct error err;

	if (listen_parse(listen, &http->listen, &err) < 0)
		settings_fail(group, "listen", "%s", err.text);
	http->require_token = settings_bool(group, "require_token", false);
	read_key_pair(group, http->certificate, http->key);
	read_words(group, "origins", origin_rule, &http->origins);
	read_words(group, "hosts", host_rule, &http->hosts);
	http->timeout = settings_int(group, "timeout", 1, 3600, 30);
	http->connections = settings_int(group, "connections", 4, CLIENTS_MAX_CONNECTIONS, 128);
}

static void read_variable(struct settings *group, struct mqtt_variable *variable)
{
	settings_require(group, "name", "write name = \"outside\";");
	settings_require(group, "topic", "write topic = \"weather/temperature\";");
	read_word(group, "name", NULL, level_rule, variable->name);
	read_word(group, "topic", NULL, topic_rule, variable->topic);
	read_word(group, "field", NULL, any_word, variable->field);
	variable->ttl = settings_number(group, "ttl", 0, 365 * 86400, 0);
}

static void read_broker(struct settings *group, struct mqtt_config *mqtt)
{
	settings_require(group, "host", "write host = \"broker.example\";");
	read_word(group, "host", NULL, broker_rule, mqtt->host);
	read_word(group, "ca_file", NULL, any_word, mqtt->ca_file);
	read_key_pair(group, mqtt->certificate, mqtt->key);
	mqtt->tls = settings_bool(group, "tls", *mqtt->ca_file || *mqtt->key);
	mqtt->port = settings_int(group, "port", 1, 65535, mqtt->tls ? 8883 : 1883);
	mqtt->keepalive = settings_int(group, "keepalive", 5, 3600, 60);

	read_word(group, "username", NULL, any_word, mqtt->username);
	read_word(group, "password", NULL, any_word, mqtt->password);
	read_word(group, "password_file", NULL, any_word, mqtt->password_file);
	if (*mqtt->password && *mqtt->password_file)
		settings_fail(group, "password", "\"password_file\" is set too; keep one of them");
	if (*mqtt->password || *mqtt->password_file)
		settings_require(group, "username", "a password needs one");
}

static void read_mqtt(struct settings *group, struct mqtt_config *mqtt)
{
	struct settings *variables = settings_list(group, "variables");

#ifndef HAVE_MQTT
	settings_fail(group, NULL, "this ledsignd has no MQTT; build it with libmosquitto");
#endif
	read_broker(group, mqtt);
	read_word(group, "prefix", "ledsign", topic_rule, mqtt->prefix);
	read_word(group, "id", NULL, level_rule, mqtt->id);
	read_words(group, "groups", level_rule, &mqtt->groups);
	read_word(group, "discovery_prefix", "homeassistant", topic_rule, mqtt->discovery);
	if (!settings_bool(group, "discovery", true))
		memset(mqtt->discovery, 0, sizeof(mqtt->discovery));

	mqtt->variable_count = count_items(variables, MQTT_MAX_VARIABLES);
	for (int i = 0; i < mqtt->variable_count; i++)
		read_variable(settings_group(settings_item(variables, i), NULL),
			      &mqtt->variables[i]);
}

void api_config_read(struct settings *root, struct api_config *config)
{
	struct settings *mqtt = settings_group(root, "mqtt");

	memset(config, 0, sizeof(*config));
	read_http(settings_group(root, "http"), &config->http);
	if (mqtt)
		read_mqtt(mqtt, &config->mqtt);
}

int api_config_listen(struct api_config *config, const char *text, struct error *err)
{
	return listen_parse(text, &config->http.listen, err);
}
