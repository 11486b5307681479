// SPDX-License-Identifier: MIT
/* Bytes through a serial bridge, which passes each one on over SPI. */
#include <poll.h>
#include <termios.h>
#include <unistd.h>

#include "base/clock.h"
#include "bus/port_device.h"

/* An Arduino restarts when its port is opened, and its boot loader eats what comes meanwhile. */
#define RESTART_NS (2500 * NS_PER_MS)
#define STUCK_MS 1000

static const struct rate {
	int baud;
	speed_t speed;
} rates[] = {
	{ 9600, B9600 },     { 19200, B19200 },	    { 38400, B38400 },	 { 57600, B57600 },
	{ 115200, B115200 }, { 230400, B230400 },   { 460800, B460800 }, { 500000, B500000 },
	{ 921600, B921600 }, { 1000000, B1000000 },
};

static speed_t find_speed(int baud)
{
	for (size_t i = 0; i < ARRAY_SIZE(rates); i++)
		if (rates[i].baud == baud)
			return rates[i].speed;
	return B0;
}

bool serial_has_baud(int baud)
{
	return find_speed(baud) != B0;
}

static int serial_start(struct port_device *device, struct error *err)
{
	const struct port_config *config = device->port.config;
	struct termios modes;

	if (tcgetattr(device->fd, &modes) < 0)
		return error_set(
			err, ENOTTY,
			"%s is not a serial port; set serial to one of /dev/serial/by-id/*",
			config->device);
	cfmakeraw(&modes);
	cfsetspeed(&modes, find_speed(config->baud));
	modes.c_iflag &= ~IXOFF;
	/* Without HUPCL, closing the port does not restart the bridge amid the last bytes. */
	modes.c_cflag = (modes.c_cflag & ~(CSTOPB | CRTSCTS | HUPCL)) | CLOCAL;
	if (tcsetattr(device->fd, TCSANOW, &modes) < 0)
		return error_errno(err, "cannot set %s to %d baud", config->device, config->baud);

	device->port.byte_ns = DIV_ROUND_UP(10 * NS_PER_S, config->baud);
	device->port.ready_ns = clock_ns() + RESTART_NS;
	return 0;
}

static int wait_for_room(int fd)
{
	const int ready = poll(&(struct pollfd){ .fd = fd, .events = POLLOUT }, 1, STUCK_MS);

	if (ready == 0)
		errno = ETIMEDOUT;
	return ready > 0 || errno == EINTR ? 0 : -1;
}

static int serial_write(struct port *port, const uint8_t *bytes, size_t size)
{
	const int64_t end_ns = clock_ns() + (int64_t)size * port->byte_ns;
	const int fd = to_port_device(port)->fd;

	for (size_t sent = 0; sent < size;) {
		const ssize_t count = write(fd, bytes + sent, size - sent);

		if (count > 0)
			sent += count;
		else if ((count < 0 && errno != EAGAIN) || wait_for_room(fd) < 0)
			return -1;
	}
	/*
	 * Old frames must not queue up in the kernel. tcdrain() cannot prevent that: it knows
	 * nothing of a USB bridge's own buffer, and waits for ever on a stuck one.
	 */
	clock_sleep_until(end_ns);
	return 0;
}

const struct port_transport serial_transport = { serial_start, serial_write };
