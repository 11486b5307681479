// SPDX-License-Identifier: MIT
#include "scan/hub75/pins.h"

#include <string.h>

enum {
	LAST_HEADER_LINE = 27,
	LAST_WORD_LINE = 31,
	LAST_LINE = 1023,
};

static const struct {
	const char *key, *name;
} signals[MATRIX_SIGNALS] = {
	{ "r1", "R1" },	    { "g1", "G1" },	{ "b1", "B1" },	    { "r2", "R2" },
	{ "g2", "G2" },	    { "b2", "B2" },	{ "a", "A" },	    { "b", "B" },
	{ "c", "C" },	    { "d", "D" },	{ "e", "E" },	    { "clk", "CLK" },
	{ "lat", "LAT" },   { "oe", "OE" },	{ "r1_1", "R1_1" }, { "g1_1", "G1_1" },
	{ "b1_1", "B1_1" }, { "r2_1", "R2_1" }, { "g2_1", "G2_1" }, { "b2_1", "B2_1" },
	{ "r1_2", "R1_2" }, { "g1_2", "G1_2" }, { "b1_2", "B1_2" }, { "r2_2", "R2_2" },
	{ "g2_2", "G2_2" }, { "b2_2", "B2_2" },
};

static const struct wiring {
	const char *name;
	int chains;
	int tied_line;
	int lines[MATRIX_SIGNALS]; /* BCM numbers, in the order of the signals */
} wirings[] = {
	{ "regular", 3, -1, { 11, 27, 7, 8, 9,	10, 22, 23, 24, 25, 15, 17, 4,
			      18, 12, 5, 6, 19, 13, 20, 14, 2,	3,  26, 16, 21 } },
	{ "adafruit-hat", 1, -1, { 5, 13, 6, 12, 16, 23, 22, 26, 27, 20, 24, 17, 21, 4 } },
	/* The same board, with a wire from GPIO 4 to 18. */
	{ "adafruit-hat-pwm", 1, 4, { 5, 13, 6, 12, 16, 23, 22, 26, 27, 20, 24, 17, 21, 18 } },
};

static int chain_of(int signal)
{
	return signal < MATRIX_MORE_COLORS ? 0 :
					     1 + (signal - MATRIX_MORE_COLORS) / MATRIX_COLOR_LINES;
}

static bool is_needed(int signal, int chains, unsigned int address_lines)
{
	if (signal >= MATRIX_A && signal <= MATRIX_E)
		return address_lines >> (signal - MATRIX_A) & 1;
	return chain_of(signal) < chains;
}

static void check_line(struct settings *pins, const struct matrix_config *matrix, int signal,
		       bool header_only)
{
	const int line = matrix->pins[signal].line;

	if (header_only && line > LAST_HEADER_LINE)
		settings_fail(
			pins, signals[signal].key,
			"GPIO %d is not on a Pi's header; give a BCM number up to %d, or use bus = \"gpiod\"",
			line, LAST_HEADER_LINE);
	if (line == matrix->tied_line)
		settings_fail(pins, signals[signal].key,
			      "GPIO %d is soldered to OE in this wiring; choose another line",
			      line);

	for (int other = 0; other < signal; other++) {
		const bool own = settings_type(pins, signals[signal].key) != SETTINGS_ABSENT;

		if (matrix->pins[other].line == line)
			settings_fail(
				pins, signals[own ? signal : other].key,
				"GPIO %d would carry both %s and %s; give each a line of its own",
				line, signals[other].name, signals[signal].name);
	}
}

static void claim_lines(struct matrix_config *matrix, struct scan_traits *traits)
{
	bool fit_a_word = true;

	for (int signal = 0; signal < MATRIX_SIGNALS; signal++)
		fit_a_word &= matrix->pins[signal].line <= LAST_WORD_LINE;

	for (int signal = 0; signal < MATRIX_SIGNALS; signal++) {
		struct matrix_pin *pin = &matrix->pins[signal];

		if (pin->line < 0)
			continue;
		pin->bit = 1U << (fit_a_word ? pin->line : signal);
		if (pin->line < SCAN_MAX_PINS)
			traits->pins[pin->line] = signals[signal].name;
	}
	if (matrix->tied_line >= 0)
		traits->pins[matrix->tied_line] = signals[MATRIX_OE].name;
	traits->gpio_chip = matrix->gpio_chip;
}

void hub75_pins_read(struct settings *output, const char *bus, unsigned int address_lines,
		     struct hub75_config *config, struct scan_traits *traits)
{
	const struct wiring *wiring =
		&wirings[settings_choice(output, "wiring", NAMES(wirings), 0)];
	const bool header_only = !strcmp(bus, "bcm") || !strcmp(bus, "rp1");
	struct settings *pins = settings_group(output, "pins");
	struct matrix_config *matrix = &config->matrix;

	config->wiring = pins ? "own pins" : wiring->name;
	matrix->tied_line = wiring->tied_line;
	matrix->gpio_chip = settings_string(output, "gpio_chip", NULL);
	if (matrix->gpio_chip && header_only)
		settings_fail(output, "gpio_chip",
			      "bus \"%s\" drives only the Pi's header; use bus = \"gpiod\"", bus);

	for (int signal = 0; signal < MATRIX_SIGNALS; signal++) {
		const int usual = chain_of(signal) < wiring->chains ? wiring->lines[signal] : -1;
		const int line = settings_int(pins, signals[signal].key, 0, LAST_LINE, usual);
		const bool needed = is_needed(signal, matrix->chains, address_lines);

		matrix->pins[signal].line = needed ? line : -1;
		if (needed && line >= 0)
			check_line(pins, matrix, signal, header_only);
		else if (needed)
			settings_fail(
				output, "wiring",
				"\"%s\" has one chain, but the layout has %d; use \"regular\", or give pins.%s and the rest",
				wiring->name, matrix->chains, signals[signal].key);
	}
	claim_lines(matrix, traits);
}

void hub75_pins_describe(const struct matrix_config *matrix, FILE *out)
{
	for (int chain = 0; chain < matrix->chains; chain++) {
		fputs("   ", out);
		for (int signal = 0; signal < MATRIX_SIGNALS; signal++)
			if (chain_of(signal) == chain && matrix->pins[signal].line >= 0)
				fprintf(out, " %s=%d", signals[signal].name,
					matrix->pins[signal].line);
		fputc('\n', out);
	}
}
