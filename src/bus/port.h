/* SPDX-License-Identifier: MIT */
/*
 * A port is the way to panels that take bytes: a serial data line, a few control lines, and a
 * clock to time them by. Behind it is spidev, a serial bridge, plain GPIO lines or a panel model.
 *
 * Every call on an open port but port_close() is async-signal-safe, and so fails with -1 and errno.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include "base/error.h"
#include "base/settings.h"

struct board;

enum port_line {
	PORT_DATA,
	PORT_CLOCK,
	PORT_SELECT, /* low during a write */
	PORT_A,
	PORT_B,
	PORT_LATCH,
	PORT_ENABLE,
	PORT_CONFLICT, /* the only input */
	PORT_LINES
};

/* A line's bit in a mask or a set of levels. */
#define PORT_BIT(line) (1U << (line))
#define PORT_NO_PIN (-1)

/* In the order of port_buses. */
enum port_bus {
	PORT_SPIDEV,
	PORT_GPIOD,
	PORT_SERIAL,
	PORT_BUSES
};

extern const char *const port_buses[PORT_BUSES];

/* What a panel family asks of its port. */
struct port_rules {
	uint32_t lines;	      /* that it has */
	int pins[PORT_LINES]; /* their defaults */
	uint32_t idle;	      /* their levels at rest: a high clock makes SPI mode 3 of mode 0 */
	int clock_hz, max_clock_hz;
	bool serial; /* there is a serial bridge for it */
};

struct port_config {
	enum port_bus bus; /* also what a model stands in for */
	const char *device;
	const char *gpio_chip;
	int clock_hz; /* for a serial bridge, the rate that its data bits come at */
	int baud;
	int pins[PORT_LINES]; /* data, clock and select are the port's only on PORT_GPIOD */
	uint32_t idle;
};

/* Reads an output's keys spi, serial, baud, clock_hz, gpio_chip and pins. */
void port_config_read(struct settings *output, const char *bus, const struct port_rules *rules,
		      struct port_config *config);
/* Names the signal on each GPIO line below @count that the port takes, SPI's own included. */
void port_config_claim(const struct port_config *config, const char *signals[], int count);
void port_config_describe(const struct port_config *config, FILE *out);

struct port;

struct port_ops {
	int (*write)(struct port *port, const uint8_t *bytes, size_t size);
	int (*set)(struct port *port, uint32_t mask, uint32_t levels);
	int (*get)(struct port *port, enum port_line line);
	int64_t (*now)(struct port *port);
	void (*wait_until)(struct port *port, int64_t deadline_ns);
	void (*close)(struct port *port);
};

/* Implementations embed this. */
struct port {
	const struct port_ops *ops;
	const struct port_config *config;
	/* A write is expected to take no longer than call_ns + size * byte_ns. */
	int64_t call_ns, byte_ns;
	/* Until then the far end may still be starting, and miss what is written. 0 for none. */
	int64_t ready_ns;
};

/* Opens real devices, with the lines at rest. @config and @board outlive the result. */
struct port *port_open(const struct port_config *config, struct board *board, struct error *err);

/* Turns errno from a call on @port into an error that names its devices. Returns -1. */
int port_error(const struct port *port, struct error *err);

/* A write() for ports that have nothing but lines: it moves them bit by bit. */
int port_bitbang(struct port *port, const uint8_t *bytes, size_t size);

/* Sends any number of bytes, high bit first, and returns when they are out. */
static inline int port_write(struct port *port, const uint8_t *bytes, size_t size)
{
	return size ? port->ops->write(port, bytes, size) : 0;
}

/* The lines of one call may change in any order. */
static inline int port_set(struct port *port, uint32_t mask, uint32_t levels)
{
	return port->ops->set(port, mask, levels);
}

/* The level of an input, which is 1 if it is not connected. */
static inline int port_get(struct port *port, enum port_line line)
{
	return port->ops->get(port, line);
}

/* A model's time is its own, and passes only in waits and writes. */
static inline int64_t port_now(struct port *port)
{
	return port->ops->now(port);
}

static inline void port_wait_until(struct port *port, int64_t deadline_ns)
{
	port->ops->wait_until(port, deadline_ns);
}

static inline void port_wait(struct port *port, int64_t ns)
{
	port_wait_until(port, port_now(port) + ns);
}

static inline void port_close(struct port *port)
{
	if (port)
		port->ops->close(port);
}
