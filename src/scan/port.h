/* SPDX-License-Identifier: MIT */
/* What the backends that send bytes through a port have in common. */
#pragma once

#include "bus/port.h"
#include "scan/backend.h"

/* Notes the pins and the device that @config takes. */
void scan_port_claim(const struct port_config *config, struct scan_traits *traits);

/* Opens the model's port or a real one, or none for the null bus, and fills in @scan->bus. */
int scan_port_open(struct scan *scan, const struct scan_params *params,
		   const struct port_config *config, struct port **port, struct error *err);

/* How long a write of @size bytes should take: on @port, or by the clock alone if that is NULL. */
int64_t scan_port_write_ns(const struct port *port, const struct port_config *config, size_t size);
