// SPDX-License-Identifier: MIT
#include "scan/port.h"

#include <string.h>

#include "base/clock.h"
#include "sim/port.h"

void scan_port_claim(const struct port_config *config, struct scan_traits *traits)
{
	port_config_claim(config, traits->pins, SCAN_MAX_PINS);
	traits->gpio_chip = config->gpio_chip;
	traits->device = config->device;
}

int scan_port_open(struct scan *scan, const struct scan_params *params,
		   const struct port_config *config, struct port **port, struct error *err)
{
	scan->bus = params->bus;
	*port = NULL;
	if (strcmp(params->bus, "null") == 0)
		return 0;
	if (strcmp(params->bus, "sim") == 0) {
		*port = sim_port_open(params->sim, config, err);
	} else {
		scan->bus = port_buses[config->bus];
		*port = port_open(config, params->board, err);
	}
	return *port ? 0 : -1;
}

int64_t scan_port_write_ns(const struct port *port, const struct port_config *config, size_t size)
{
	if (port)
		return port->call_ns + (int64_t)size * port->byte_ns;
	return NS_PER_S * 8 * (int64_t)size / config->clock_hz;
}
