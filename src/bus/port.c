// SPDX-License-Identifier: MIT
#include "bus/port.h"

#include <fcntl.h>
#include <stdlib.h>
#include <sys/file.h>
#include <unistd.h>

#include "base/clock.h"
#include "bus/gpio.h"
#include "bus/port_device.h"
#include "bus/realtime.h"

const char *const port_buses[PORT_BUSES] = { "spidev", "gpiod", "serial" };

static const struct port_transport *const transports[PORT_BUSES] = {
	[PORT_SPIDEV] = &spidev_transport,
	[PORT_GPIOD] = &bitbang_transport,
	[PORT_SERIAL] = &serial_transport,
};

static uint32_t to_gpio(const struct port_device *device, uint32_t lines)
{
	uint32_t bits = 0;

	for (; lines; lines &= lines - 1)
		bits |= device->gpio_bits[__builtin_ctz(lines)];
	return bits;
}

static int device_set(struct port *port, uint32_t mask, uint32_t levels)
{
	struct port_device *device = to_port_device(port);

	return gpio_set(device->outputs, to_gpio(device, mask), to_gpio(device, levels & mask));
}

static int device_get(struct port *port, enum port_line line)
{
	struct port_device *device = to_port_device(port);
	uint32_t level = 1;

	if (device->input && gpio_get(device->input, &level) < 0)
		return -1;
	return level & 1;
}

static int64_t device_now(struct port *port)
{
	return clock_ns();
}

static void device_wait_until(struct port *port, int64_t deadline_ns)
{
	realtime_wait_until(deadline_ns);
}

static void device_close(struct port *port)
{
	struct port_device *device = to_port_device(port);

	if (device->fd >= 0) {
		/* The board may keep a duplicate, which would keep the lock. */
		flock(device->fd, LOCK_UN);
		close(device->fd);
	}
	gpio_close(device->input);
	gpio_close(device->outputs);
	free(device);
}

static int open_device(struct port_device *device, struct board *board, struct error *err)
{
	const char *path = device->port.config->device;
	int fd;

	if (!path)
		return 0;
	fd = board_open(board, path, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC, err);
	if (fd < 0)
		return -1;
	if (flock(fd, LOCK_EX | LOCK_NB) < 0 && errno == EWOULDBLOCK) {
		close(fd);
		return error_set(err, EBUSY,
				 "%s is in use by another output or program; give each its own "
				 "device, or use bus = \"gpiod\" on spare pins",
				 path);
	}
	device->fd = fd;
	return 0;
}

static int open_outputs(struct port_device *device, struct board *board, struct error *err)
{
	const struct port_config *config = device->port.config;
	unsigned int pins[PORT_LINES];
	struct gpio_request request = { .chip = config->gpio_chip, .lines = pins };

	for (int line = 0; line < PORT_CONFLICT; line++) {
		if (config->pins[line] == PORT_NO_PIN)
			continue;
		device->gpio_bits[line] = 1U << request.count;
		pins[request.count++] = config->pins[line];
	}
	if (!request.count)
		return 0;
	request.levels = to_gpio(device, config->idle);
	/* Should we be killed, the pull is what keeps the panels dark, or deaf. */
	request.pull = config->idle & (PORT_BIT(PORT_ENABLE) | PORT_BIT(PORT_SELECT)) ?
			       GPIO_PULL_UP :
			       GPIO_PULL_DOWN;
	device->outputs = gpio_open(board, &request, err);
	return device->outputs ? 0 : -1;
}

static int open_input(struct port_device *device, struct board *board, struct error *err)
{
	const struct port_config *config = device->port.config;
	const unsigned int pin = config->pins[PORT_CONFLICT];
	const struct gpio_request request = {
		.chip = config->gpio_chip,
		.lines = &pin,
		.count = 1,
		.input = true,
		.pull = GPIO_PULL_UP,
	};

	if (config->pins[PORT_CONFLICT] == PORT_NO_PIN)
		return 0;
	device->input = gpio_open(board, &request, err);
	return device->input ? 0 : -1;
}

struct port *port_open(const struct port_config *config, struct board *board, struct error *err)
{
	const struct port_transport *transport = transports[config->bus];
	struct port_device *device = calloc(1, sizeof(*device));

	if (!device) {
		error_no_memory(err);
		return NULL;
	}
	device->ops = (struct port_ops){
		.write = transport->write,
		.set = device_set,
		.get = device_get,
		.now = device_now,
		.wait_until = device_wait_until,
		.close = device_close,
	};
	device->port = (struct port){ .ops = &device->ops, .config = config };
	device->fd = -1;

	if (open_device(device, board, err) < 0 || open_outputs(device, board, err) < 0 ||
	    open_input(device, board, err) < 0 || transport->start(device, err) < 0) {
		device_close(&device->port);
		return NULL;
	}
	return &device->port;
}

int port_error(const struct port *port, struct error *err)
{
	const struct port_config *config = port->config;

	if (!config->device)
		return error_errno(err, "cannot drive the GPIO lines");
	return error_errno(err, "cannot write to %s%s", config->device,
			   config->pins[PORT_ENABLE] == PORT_NO_PIN ? "" : " or the GPIO lines");
}
