// SPDX-License-Identifier: MIT
/* spidev, with the limits of Linux 6.1 on arm64 and of the Pi's SPI controllers. */
#include <errno.h>
#include <inttypes.h>
#include <linux/spi/spidev.h>
#include <string.h>

#include "base/clock.h"
#include "fake.h"

enum {
	DMA_ALIGNMENT = 128,
	CALL_NS = 15000,
};

struct device {
	uint8_t mode;
	uint32_t hz;
};

static struct device devices[2][3];

static int send_message(const char *path, const struct device *device,
			const struct spi_ioc_transfer *transfers, size_t count)
{
	long room = fake_number("/sys/module/spidev/parameters/bufsiz", 4096);
	int total = 0;

	/* bufsiz limits the whole message, after each transfer is rounded up. */
	for (size_t i = 0; i < count; i++) {
		room -= DIV_ROUND_UP(transfers[i].len, DMA_ALIGNMENT) * DMA_ALIGNMENT;
		if (room < 0)
			return -EMSGSIZE;
		if (transfers[i].bits_per_word && transfers[i].bits_per_word != 8)
			return -EINVAL;
	}
	if (fake_number("spi_fails", 0))
		return -EIO;
	fake_spend(CALL_NS);
	for (size_t i = 0; i < count; i++) {
		const uint32_t hz = transfers[i].speed_hz ?: device->hz;
		const int64_t ns = 9 * NS_PER_S * transfers[i].len / hz;

		fake_log("S %" PRId64 " %s %lu %u ", fake_now_ns, path, device->mode & SPI_MODE_3,
			 hz);
		/* NOLINTNEXTLINE(performance-no-int-to-ptr) */
		fake_log_hex((const void *)(uintptr_t)transfers[i].tx_buf, transfers[i].len, '\n');
		fake_spend(ns);
		fake_block(ns);
		total += transfers[i].len;
	}
	return total;
}

int fake_spi_ioctl(const char *path, unsigned long number, void *argument)
{
	const char *digits = path + strlen("/dev/spidev");
	const int controller = digits[0] - '0';
	struct device *device = &devices[controller][digits[2] - '0'];
	const uint8_t byte = *(const uint8_t *)argument;

	switch (number) {
	case SPI_IOC_WR_MODE:
		if (byte & SPI_LSB_FIRST || (controller > 0 && byte & SPI_CPHA))
			return -EINVAL;
		device->mode = byte;
		return 0;
	case SPI_IOC_WR_BITS_PER_WORD:
		return byte == 8 ? 0 : -EINVAL;
	case SPI_IOC_WR_MAX_SPEED_HZ:
		device->hz = *(const uint32_t *)argument;
		return device->hz ? 0 : -EINVAL;
	default:
		if (_IOC_TYPE(number) != SPI_IOC_MAGIC || _IOC_NR(number) != 0)
			return -ENOTTY;
		/* The size of 512 transfers or more is encoded as 0, and nothing is sent. */
		return send_message(path, device, argument,
				    _IOC_SIZE(number) / sizeof(struct spi_ioc_transfer));
	}
}
