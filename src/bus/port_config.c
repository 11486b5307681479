// SPDX-License-Identifier: MIT
#include "bus/port_device.h"

#define MAX_PIN 1023
#define MIN_CLOCK_HZ 10000
#define SPI_LINES (PORT_BIT(PORT_DATA) | PORT_BIT(PORT_CLOCK) | PORT_BIT(PORT_SELECT))

static const char *const line_names[PORT_LINES] = { "data", "clock", "select", "a",
						    "b",    "latch", "enable", "conflict" };

/* The pins that a Raspberry Pi's SPI controllers take. They are the same on every model. */
static const char *const spi_signals[] = { "SPI data", "SPI clock", "SPI input", "SPI select" };
static const struct spi_pins {
	const char *device;
	int pins[ARRAY_SIZE(spi_signals)];
} spi_pins[] = {
	{ "/dev/spidev0.0", { 10, 11, 9, 8 } },	  { "/dev/spidev0.1", { 10, 11, 9, 7 } },
	{ "/dev/spidev1.0", { 20, 21, 19, 18 } }, { "/dev/spidev1.1", { 20, 21, 19, 17 } },
	{ "/dev/spidev1.2", { 20, 21, 19, 16 } },
};

static const struct spi_pins *find_spi_pins(const struct port_config *config)
{
	int index;

	if (config->bus != PORT_SPIDEV || config->gpio_chip)
		return NULL;
	index = names_find(NAMES(spi_pins), config->device);
	return index < 0 ? NULL : &spi_pins[index];
}

static bool has_key(struct settings *group, const char *key)
{
	return settings_type(group, key) != SETTINGS_ABSENT;
}

/* Unless a real bus is named, the keys that are present tell which one is meant. */
static enum port_bus choose_bus(struct settings *output, const char *bus,
				const struct port_rules *rules)
{
	struct settings *pins = settings_group(output, "pins");
	const int named = names_find(NAMES(port_buses), bus);

	if (named >= 0)
		return named;
	if (rules->serial && has_key(output, "serial"))
		return PORT_SERIAL;
	return has_key(pins, "data") || has_key(pins, "clock") ? PORT_GPIOD : PORT_SPIDEV;
}

static void refuse_unused(struct settings *group, const char *key, const struct port_config *config)
{
	if (has_key(group, key))
		settings_fail(group, key, "the %s bus has no use for it; remove it, or change bus",
			      port_buses[config->bus]);
}

static void read_serial(struct settings *output, struct port_config *config)
{
	config->device = settings_string(output, "serial", "/dev/ttyACM0");
	config->baud = settings_int(output, "baud", 9600, 1000000, 115200);
	if (!serial_has_baud(config->baud))
		settings_fail(output, "baud", "%d is not a standard rate; most bridges use 115200",
			      config->baud);
	/* A start bit and a stop bit go with each byte. */
	config->clock_hz = config->baud * 8 / 10;
	refuse_unused(output, "clock_hz", config);
}

/* The signal that has @pin already, among SPI's own and the lines before @line, or NULL. */
static const char *find_user(const struct port_config *config, int line, int pin)
{
	const struct spi_pins *spi = find_spi_pins(config);

	for (size_t i = 0; spi && i < ARRAY_SIZE(spi->pins); i++)
		if (spi->pins[i] == pin)
			return spi_signals[i];
	for (int other = 0; other < line; other++)
		if (config->pins[other] == pin)
			return line_names[other];
	return NULL;
}

static void read_pins(struct settings *pins, struct settings *output,
		      const struct port_rules *rules, struct port_config *config)
{
	for (int line = 0; line < PORT_LINES; line++) {
		const char *name = line_names[line], *user;
		int pin;

		config->pins[line] = PORT_NO_PIN;
		if (!(rules->lines & PORT_BIT(line)))
			continue;
		if (config->bus != PORT_GPIOD && SPI_LINES & PORT_BIT(line)) {
			refuse_unused(pins, name, config);
			continue;
		}
		pin = settings_int(pins, name, 0, MAX_PIN, rules->pins[line]);
		user = pin == PORT_NO_PIN ? NULL : find_user(config, line, pin);
		if (user)
			settings_fail(pins ? pins : output, pins ? name : "spi",
				      "GPIO %d would be both %s and %s; give each its own in pins",
				      pin, user, name);
		config->pins[line] = pin;
	}
}

void port_config_read(struct settings *output, const char *bus, const struct port_rules *rules,
		      struct port_config *config)
{
	*config = (struct port_config){
		.bus = choose_bus(output, bus, rules),
		.gpio_chip = settings_string(output, "gpio_chip", NULL),
		.clock_hz = settings_int(output, "clock_hz", MIN_CLOCK_HZ, rules->max_clock_hz,
					 rules->clock_hz),
		.idle = rules->idle,
	};
	if (config->bus == PORT_SPIDEV)
		config->device = settings_string(output, "spi", "/dev/spidev0.0");
	else
		refuse_unused(output, "spi", config);
	if (config->bus == PORT_SERIAL) {
		read_serial(output, config);
	} else if (rules->serial) {
		refuse_unused(output, "serial", config);
		refuse_unused(output, "baud", config);
	}
	read_pins(settings_group(output, "pins"), output, rules, config);
}

void port_config_claim(const struct port_config *config, const char *signals[], int count)
{
	const struct spi_pins *spi = find_spi_pins(config);

	for (int pin = 0; pin < count; pin++)
		signals[pin] = find_user(config, PORT_LINES, pin);
	/* Panels that can tell their bytes from others' may share the bus, by these names. */
	if (spi &&
	    (config->idle & PORT_BIT(PORT_SELECT) || config->pins[PORT_CONFLICT] != PORT_NO_PIN)) {
		signals[spi->pins[0]] = "MOSI";
		signals[spi->pins[1]] = "SCK";
		signals[spi->pins[2]] = NULL;
	}
}

void port_config_describe(const struct port_config *config, FILE *out)
{
	const char *separator = "  GPIO: ";

	if (config->bus == PORT_SERIAL)
		fprintf(out, "  serial bridge on %s at %d baud\n", config->device, config->baud);
	else
		fprintf(out, "  SPI on %s at %g MHz\n",
			config->device ? config->device : "plain GPIO lines",
			config->clock_hz / 1e6);
	for (int line = 0; line < PORT_LINES; line++) {
		if (config->pins[line] == PORT_NO_PIN)
			continue;
		fprintf(out, "%s%s %d", separator, line_names[line], config->pins[line]);
		separator = ", ";
	}
	if (separator[0] == ',')
		fputc('\n', out);
}
