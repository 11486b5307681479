/* SPDX-License-Identifier: MIT */
/* The inside of a real port. port.c has its lines and its clock; a transport moves its bytes. */
#pragma once

#include "bus/port.h"

struct port_device {
	struct port port;
	struct port_ops ops;
	struct gpio *outputs, *input;
	uint32_t gpio_bits[PORT_LINES]; /* of each line in outputs, or 0 */
	int fd;				/* of config->device, or -1 */
	size_t max_message;
};

struct port_transport {
	/* Sets up the open device, and fills in the port's timing. */
	int (*start)(struct port_device *device, struct error *err);
	int (*write)(struct port *port, const uint8_t *bytes, size_t size);
};

extern const struct port_transport spidev_transport, bitbang_transport, serial_transport;

/* Whether serial_transport can run at that rate. */
bool serial_has_baud(int baud);

static inline struct port_device *to_port_device(struct port *port)
{
	return container_of(port, struct port_device, port);
}
