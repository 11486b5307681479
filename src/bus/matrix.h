/* SPDX-License-Identifier: MIT */
/*
 * The ways to a HUB75 connector. A matrix bus plays whole waveforms. A matrix device only moves
 * pins, and matrix_player_create() makes a bus of it: that is all that a new board needs.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/error.h"

struct board;

enum {
	MATRIX_MAX_CHAINS = 3,
	MATRIX_MAX_ADDRESSES = 32,
	MATRIX_ADDRESS_LINES = 5,
	MATRIX_COLOR_LINES = 6, /* of one chain */
	MATRIX_MAX_SELECT = 2 * MATRIX_MAX_ADDRESSES + 2,
	MATRIX_GUARD_NS = 100, /* the width of LAT, and the dark time on each side of it */
	MATRIX_MIN_PULSE_NS = 50,
};

enum matrix_signal {
	MATRIX_R1,
	MATRIX_G1,
	MATRIX_B1,
	MATRIX_R2,
	MATRIX_G2,
	MATRIX_B2,
	MATRIX_A,
	MATRIX_B,
	MATRIX_C,
	MATRIX_D,
	MATRIX_E,
	MATRIX_CLK,
	MATRIX_LAT,
	MATRIX_OE,
	MATRIX_MORE_COLORS, /* R1 to B2 of chain 1, then of chain 2 */
	MATRIX_SIGNALS = MATRIX_MORE_COLORS + (MATRIX_MAX_CHAINS - 1) * MATRIX_COLOR_LINES
};

/* The signal that is @color, MATRIX_R1 to MATRIX_B2, on @chain. */
static inline int matrix_color_signal(int chain, int color)
{
	return chain ? MATRIX_MORE_COLORS + (chain - 1) * MATRIX_COLOR_LINES + color : color;
}

struct matrix_pin {
	int line; /* on the GPIO chip; -1 for a signal that is not used, and must be left alone */
	/* Its bit in a GPIO word, 0 if not used. It is 1 << line unless some line is above 31. */
	uint32_t bit;
};

struct matrix_config {
	struct matrix_pin pins[MATRIX_SIGNALS];
	const char *gpio_chip; /* NULL for the board's header */
	int tied_line;	       /* soldered to OE's line, so it must be made an input first; or -1 */
	bool invert_oe;	       /* high is lit */
	bool invert_clock;     /* idles high, and data is taken on the falling edge */

	int chains;
	int columns; /* clocks in one shift */
	int clock_hz;
	int blank_ns;  /* dark time after a row change */
	int select_ns; /* how long each state of a struct matrix_select is held; may be 0 */
	int max_steps; /* of any waveform, for a bus that needs a buffer */
};

/* The states that the address lines go through to reach one row. Bit 0 is A, and 1 is high. */
struct matrix_select {
	int count;
	uint8_t states[MATRIX_MAX_SELECT];
};

/*
 * One row of one bit plane, or a command to the driver chips. To play it:
 *
 *  1. Clock in all but the last @latch_clocks words. The step before may still be lit.
 *  2. Wait until that step's lit_ns and dark_ns are over, then MATRIX_GUARD_NS.
 *  3. With @select, go through its states. The last one stays on the lines.
 *  4. Raise LAT. Clock in the remaining words, or with none wait MATRIX_GUARD_NS. Lower LAT.
 *  5. Wait MATRIX_GUARD_NS, or blank_ns if that is longer and there was a @select.
 *  6. Light for @lit_ns, unless it is 0, and stay dark for @dark_ns.
 */
struct matrix_step {
	const struct matrix_select *select; /* NULL while the row stays the same */
	uint32_t first_word;		    /* where its config.columns words begin */
	int latch_clocks;
	uint32_t lit_ns;
	uint32_t dark_ns; /* what dimming took from lit_ns, so that the refresh rate stays */
};

struct matrix_waveform {
	/* The levels of the colour lines, inversion included, at each clock. Other bits are 0. */
	const uint32_t *words;
	const struct matrix_step *steps;
	int count;
};

/* What a bus or device really achieves. The backend plans its waveforms by it. */
struct matrix_speed {
	int clock_hz;	  /* sustained over a shift */
	int tick_ns;	  /* every lit_ns will be a multiple of this, which is at least 1 */
	int min_pulse_ns; /* and no shorter than this */
	bool overlaps;	  /* it shifts while the step before is lit */
};

struct matrix_bus;

struct matrix_bus_ops {
	/*
	 * Plays every step, with no lock, allocation or log call. Returns once the last is over, or
	 * is queued in hardware that will end dark. Unless @fresh, it is the waveform played last.
	 */
	int (*play)(struct matrix_bus *bus, const struct matrix_waveform *waveform, bool fresh,
		    struct error *err);
	/* Turns OE off for good. Async-signal-safe, and may interrupt play(). */
	void (*darken)(struct matrix_bus *bus);
	/* Follows darken(), and frees the bus. */
	void (*close)(struct matrix_bus *bus);
};

/* Buses embed this. They open dark, with CLK idle and LAT low. */
struct matrix_bus {
	const struct matrix_bus_ops *ops;
	const char *name;
	struct matrix_speed speed;
	bool keeps_time; /* play() only queues, so its thread can do without real time */
};

/* Opens "gpiod", "bcm", "rp1", or with "auto" the best for @board. @config outlives the bus. */
struct matrix_bus *matrix_bus_open(const char *name, const struct matrix_config *config,
				   struct board *board, struct error *err);

/* The GPIO word for a state of the address lines. */
static inline uint32_t matrix_address_word(const struct matrix_config *config, unsigned int state)
{
	uint32_t word = 0;

	for (int line = 0; line < MATRIX_ADDRESS_LINES; line++)
		if (state >> line & 1)
			word |= config->pins[MATRIX_A + line].bit;
	return word;
}

struct matrix_device;

/* A set bit is a high level. The device itself minds config.invert_oe and config.invert_clock. */
struct matrix_device_ops {
	/* Sets the address lines; bit 0 is A. */
	void (*select)(struct matrix_device *device, unsigned int state);
	/* Give R, G and B for the next clock() in bits 0 to 2; chain n has them 3 * n higher. */
	void (*write_top)(struct matrix_device *device, unsigned int colors);
	void (*write_bottom)(struct matrix_device *device, unsigned int colors);
	/* One pulse of CLK, after the colour lines have settled. */
	void (*clock)(struct matrix_device *device);
	void (*latch)(struct matrix_device *device, bool high);
	/*
	 * Lights the row for @lit_ns, which is not 0, and stays dark for @dark_ns. A device that
	 * can time this by itself returns at once, and sets speed.overlaps.
	 */
	void (*enable)(struct matrix_device *device, uint32_t lit_ns, uint32_t dark_ns);
	/* Waits until enable() is over, and then at least @ns. */
	void (*pause)(struct matrix_device *device, uint32_t ns);
	/* Optional: called after each waveform, to report a call that failed during it. */
	int (*check)(struct matrix_device *device, struct error *err);
	/* As for a bus. */
	void (*darken)(struct matrix_device *device);
	void (*close)(struct matrix_device *device);
};

/* Devices embed this. They open as buses do. */
struct matrix_device {
	const struct matrix_device_ops *ops;
	const char *name;
	struct matrix_speed speed;
};

/* The bus owns @device, which is closed on failure too. @config outlives it. */
struct matrix_bus *matrix_player_create(struct matrix_device *device,
					const struct matrix_config *config, struct error *err);
