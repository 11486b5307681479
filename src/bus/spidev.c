// SPDX-License-Identifier: MIT
/* Bytes through the kernel's SPI controllers. */
#include <linux/spi/spidev.h>
#include <stdlib.h>
#include <sys/ioctl.h>

#include "base/clock.h"
#include "bus/port_device.h"
#include "bus/sysfile.h"

#define DEFAULT_BUFSIZ 4096
/* The kernel rounds a transfer up to its DMA alignment before it compares it with bufsiz. */
#define DMA_ALIGNMENT 128
/* An allowance for the system call and for waking up after it. */
#define CALL_NS (40 * NS_PER_US)

/* bufsiz limits a whole message, so a longer write takes several, of one transfer each. */
static size_t max_message(void)
{
	char text[24];
	size_t size;

	sysfile_read("", "/sys/module/spidev/parameters/bufsiz", text, sizeof(text));
	size = strtoul(text, NULL, 10);
	if (!size)
		return DEFAULT_BUFSIZ;
	return size < DMA_ALIGNMENT ? size : size - size % DMA_ALIGNMENT;
}

static int mode_error(const char *path, int mode, struct error *err)
{
	if (errno == ENOTTY)
		return error_set(err, ENOTTY,
				 "%s is not an SPI device; set spi to one of /dev/spidev*", path);
	if (errno == EINVAL)
		return error_set(err, EINVAL,
				 "%s cannot do SPI mode %d, as is so for SPI1 and SPI2 up to the "
				 "Pi 4; use SPI0, or bus = \"gpiod\"",
				 path, mode);
	return error_errno(err, "cannot set the SPI mode of %s", path);
}

static int spidev_start(struct port_device *device, struct error *err)
{
	const struct port_config *config = device->port.config;
	const uint8_t mode = config->idle & PORT_BIT(PORT_CLOCK) ? SPI_MODE_3 : SPI_MODE_0;
	const uint32_t hz = config->clock_hz;
	const uint8_t bits = 8;

	if (ioctl(device->fd, SPI_IOC_WR_MODE, &mode) < 0)
		return mode_error(config->device, mode, err);
	if (ioctl(device->fd, SPI_IOC_WR_BITS_PER_WORD, &bits) < 0 ||
	    ioctl(device->fd, SPI_IOC_WR_MAX_SPEED_HZ, &hz) < 0)
		return error_errno(err, "cannot set %s to bytes at %u Hz", config->device, hz);

	device->max_message = max_message();
	device->port.call_ns = CALL_NS;
	/* Without DMA, a Pi's SPI0 idles for one clock after each byte. */
	device->port.byte_ns = 9 * NS_PER_S / hz;
	return 0;
}

static int spidev_write(struct port *port, const uint8_t *bytes, size_t size)
{
	const struct port_device *device = to_port_device(port);

	for (size_t sent = 0; sent < size; sent += device->max_message) {
		const struct spi_ioc_transfer transfer = {
			.tx_buf = (uintptr_t)(bytes + sent),
			.len = MIN(size - sent, device->max_message),
			.speed_hz = port->config->clock_hz,
			.bits_per_word = 8,
		};
		const int result = ioctl(device->fd, SPI_IOC_MESSAGE(1), &transfer);

		if (result < 0)
			return -1;
		if ((uint32_t)result != transfer.len) {
			errno = EIO;
			return -1;
		}
	}
	return 0;
}

const struct port_transport spidev_transport = { spidev_start, spidev_write };
