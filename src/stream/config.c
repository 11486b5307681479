// SPDX-License-Identifier: MIT
#include "stream/config.h"

#include <limits.h>
#include <string.h>

#include "base/clock.h"
#include "stream/protocol.h"
#include "stream/stream.h"

enum {
	DEFAULT_CHANNELS = 510,
	MAX_TIMEOUT_S = 86400
};

static const struct protocol *const protocols[STREAM_PROTOCOLS] = {
	&e131_protocol,
	&ddp_protocol,
	&artnet_protocol,
};

static const char *const color_orders[] = { "RGB", "RBG", "GRB", "GBR", "BRG", "BGR" };

static void read_zone(struct settings *group, const struct stream_zone *zones, int zone_count,
		      struct stream_config *config)
{
	const struct names names = { zones, zone_count, sizeof(*zones) };
	const int index = settings_choice(group, "zone", names, -1);

	if (index >= 0) {
		config->zone = zones[index].name;
		config->area = zones[index].area;
	}
}

static void read_network(struct settings *node, const char *key, struct stream_config *config)
{
	const char *text = settings_string(node, key, "");

	if (config->allow_count == STREAM_MAX_NETWORKS)
		settings_fail(node, key, "more than %d networks; use wider ones",
			      STREAM_MAX_NETWORKS);
	else if (!network_parse(text, &config->allow[config->allow_count++]))
		settings_fail(node, key, "\"%s\" is not a network; write one like \"%s\"", text,
			      "192.168.1.0/24");
}

static void read_allow(struct settings *group, struct stream_config *config)
{
	struct settings *list;

	if (settings_type(group, "allow") == SETTINGS_STRING) {
		read_network(group, "allow", config);
		return;
	}
	list = settings_list(group, "allow");
	if (list && !settings_count(list))
		settings_fail(group, "allow",
			      "an empty list would let nobody send; leave it out to let everybody");
	for (int i = 0; i < settings_count(list); i++)
		read_network(settings_item(list, i), NULL, config);
}

static void read_universes(struct settings *group, int size, struct input_config *input)
{
	const struct protocol *protocol = input->protocol;

	input->universe = settings_int(group, "universe", protocol->min_universe,
				       protocol->max_universe, protocol->min_universe);
	input->channels = settings_int(group, "channels", 1, UNIVERSE_SIZE, DEFAULT_CHANNELS);
	input->universes = DIV_ROUND_UP(size, input->channels);
	if (input->universes - 1 > protocol->max_universe - input->universe)
		settings_fail(group, "universe",
			      "the picture takes %d universes from %d, and %s ends at %d; "
			      "start lower, or raise channels",
			      input->universes, input->universe, protocol->title,
			      protocol->max_universe);
}

static void read_input(struct settings *group, const struct protocol *protocol,
		       struct stream_config *config)
{
	struct input_config *input = &config->inputs[config->input_count++];
	const double timeout =
		settings_number(group, "timeout", 0, MAX_TIMEOUT_S, protocol->timeout_s);

	input->protocol = protocol;
	input->port = settings_int(group, "port", 1, 65535, protocol->port);
	input->timeout_ns = timeout * NS_PER_S;
	if (protocol->max_universe)
		read_universes(group, stream_channels(config), input);
	else
		input->offset = settings_int(group, "offset", 0, INT_MAX, 0);

	for (const struct input_config *other = config->inputs; other < input; other++)
		if (other->port == input->port)
			settings_fail(group, "port", "%s has port %d too; give each its own",
				      other->protocol->name, input->port);
}

void stream_config_read(struct settings *root, int width, int height,
			const struct stream_zone *zones, int zone_count,
			struct stream_config *config)
{
	struct settings *group = settings_group(root, "stream");
	const char *listen = settings_string(group, "listen", "127.0.0.1");

	*config = (struct stream_config){
		.area = { 0, 0, width, height },
		.color_order =
			color_orders[settings_choice(group, "color_order", NAMES(color_orders), 0)],
	};
	if (!address_parse(listen, &config->listen))
		settings_fail(group, "listen",
			      "\"%s\" is not an IP address; write \"0.0.0.0\" for every network, "
			      "and put ports in the protocols' groups",
			      listen);
	read_zone(group, zones, zone_count, config);
	read_allow(group, config);
	for (size_t i = 0; i < ARRAY_SIZE(protocols); i++) {
		struct settings *input = settings_group(group, protocols[i]->name);

		if (input)
			read_input(input, protocols[i], config);
	}
}

static bool inputs_equal(const struct input_config *a, const struct input_config *b)
{
	return a->protocol == b->protocol && a->port == b->port && a->timeout_ns == b->timeout_ns &&
	       a->universe == b->universe && a->channels == b->channels && a->offset == b->offset;
}

bool stream_config_equal(const struct stream_config *a, const struct stream_config *b)
{
	if (a->input_count != b->input_count || a->allow_count != b->allow_count)
		return false;
	for (int i = 0; i < a->input_count; i++)
		if (!inputs_equal(&a->inputs[i], &b->inputs[i]))
			return false;
	return memcmp(&a->area, &b->area, sizeof(a->area)) == 0 &&
	       strcmp(a->zone ?: "", b->zone ?: "") == 0 &&
	       strcmp(a->color_order, b->color_order) == 0 &&
	       IN6_ARE_ADDR_EQUAL(&a->listen, &b->listen) &&
	       memcmp(a->allow, b->allow, a->allow_count * sizeof(*a->allow)) == 0;
}

void stream_describe(const struct stream_config *config, FILE *out)
{
	for (int i = 0; i < config->input_count; i++) {
		const struct input_config *input = &config->inputs[i];

		fprintf(out, "stream: %s on %s port %d, %d x %d %s pixels ", input->protocol->title,
			address_format(&config->listen).text, input->port, config->area.width,
			config->area.height, config->color_order);
		if (input->universes)
			fprintf(out, "in universes %d to %d of %d channels\n", input->universe,
				input->universe + input->universes - 1, input->channels);
		else
			fprintf(out, "in %d channels from offset %d\n", stream_channels(config),
				input->offset);
	}
}
