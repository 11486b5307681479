// SPDX-License-Identifier: MIT
/*
 * The matrix bus of the Raspberry Pi 0 to 4: the CPU stores to the GPIO registers. Short waits are
 * made of stores that change nothing, as only those keep their place in the queue to the pins.
 */
#include <stdatomic.h>
#include <stdlib.h>

#include "base/clock.h"
#include "base/log.h"
#include "bus/bcm.h"
#include "bus/matrix_buses.h"
#include "bus/realtime.h"

enum {
	TIMED_STORES = 1024,
	TRIALS_AT_START = 16,
	PLAYS_PER_TRIAL = 64,
	SHORTEST_HALF_CLOCK_NS = 20,
	LONGEST_PADDED_NS = 10000, /* longer waits go by the clock */
};

/* A line that is made active by a store of @bit to @on, and idle by one to @off. */
struct strobe {
	volatile uint32_t *on, *off;
	uint32_t bit;
};

struct bcm_bus {
	struct matrix_bus bus;
	const struct matrix_config *config;
	struct board *board;
	struct matrix_claim claim;
	struct bcm *bcm;
	struct bcm_pulser pulser;
	struct strobe clock, latch, oe;
	uint32_t color_bits, address_bits;

	int64_t fastest_trial_ns, fastest_clock_ns;
	uint32_t stores_per_ms;
	uint32_t setup_pads, hold_pads; /* before and after the clock's active edge */
	uint32_t shift_ns;
	unsigned int plays;

	bool lit;
	int64_t lit_until_ns, free_ns;
	atomic_bool darkened;
};

static struct bcm_bus *to_bcm(struct matrix_bus *bus)
{
	return container_of(bus, struct bcm_bus, bus);
}

static inline void pad(volatile uint32_t *gpio, uint32_t stores)
{
	while (stores--)
		mmio_write(gpio + BCM_GPIO_CLEAR, 0);
}

static void drain(const struct bcm_bus *self)
{
	bcm_drain(self->bcm->gpio + BCM_GPIO_LEVEL);
}

/* At least one. */
static uint32_t stores_in(const struct bcm_bus *self, uint32_t ns)
{
	return MAX(1, DIV_ROUND_UP((int64_t)ns * self->stores_per_ms, NS_PER_MS));
}

/* The next store reaches the pins at least @ns after the last. */
static void hold(const struct bcm_bus *self, uint32_t ns)
{
	if (ns <= LONGEST_PADDED_NS) {
		pad(self->bcm->gpio, stores_in(self, ns) - 1);
	} else {
		drain(self);
		realtime_wait_until(clock_ns() + ns);
	}
}

static void set_lines(const struct bcm_bus *self, uint32_t mask, uint32_t levels)
{
	mmio_write(self->bcm->gpio + BCM_GPIO_CLEAR, mask & ~levels);
	mmio_write(self->bcm->gpio + BCM_GPIO_SET, mask & levels);
}

/* Shares the stores of one clock period between its halves. A column needs three of its own. */
static void set_slowdown(struct bcm_bus *self)
{
	const uint32_t period = stores_in(self, NS_PER_S / self->config->clock_hz);
	const uint32_t shortest = stores_in(self, SHORTEST_HALF_CLOCK_NS);
	const uint32_t active = MAX(period / 2, shortest);
	const uint32_t idle = MAX(period - period / 2, shortest + 1);

	self->hold_pads = active - 1;
	self->setup_pads = idle - 2;
	self->shift_ns = self->config->columns * (active + idle) * NS_PER_MS / self->stores_per_ms;
}

/*
 * Times the stores. The fastest trial ever counts, since interrupts slow some down and the
 * governor may speed the chip up later: the pixel clock may fall short of clock_hz, not exceed it.
 */
static void calibrate(struct bcm_bus *self)
{
	int64_t times_ns[3];

	times_ns[0] = clock_ns();
	drain(self);
	times_ns[1] = clock_ns();
	pad(self->bcm->gpio, TIMED_STORES);
	drain(self);
	times_ns[2] = clock_ns();

	self->fastest_clock_ns = MIN(self->fastest_clock_ns, times_ns[1] - times_ns[0]);
	self->fastest_trial_ns = MIN(self->fastest_trial_ns, times_ns[2] - times_ns[1]);
	self->stores_per_ms =
		DIV_ROUND_UP(TIMED_STORES * NS_PER_MS,
			     MAX(self->fastest_trial_ns - self->fastest_clock_ns, TIMED_STORES));
	set_slowdown(self);
}

/* The store that ends one clock pulse also gives the next column's colours of the same level. */
static void shift(const struct bcm_bus *self, const uint32_t *words, int count)
{
	volatile uint32_t *gpio = self->bcm->gpio;
	const struct strobe clock = self->clock;
	const uint32_t flip = self->config->invert_clock ? self->color_bits : 0;
	const uint32_t setup_pads = self->setup_pads, hold_pads = self->hold_pads;
	const uint32_t all = self->color_bits | clock.bit;

	for (int i = 0; i < count; i++) {
		const uint32_t with_edge = words[i] ^ flip;

		mmio_write(clock.off, all ^ with_edge);
		mmio_write(clock.on, with_edge);
		pad(gpio, setup_pads);
		mmio_write(clock.on, clock.bit);
		pad(gpio, hold_pads);
	}
	mmio_write(clock.off, clock.bit);
}

/* The division comes first: on a 32-bit board it takes as long as the shortest pulse. */
static void flash(const struct bcm_bus *self, uint32_t ns)
{
	const uint32_t pads = stores_in(self, ns) - 1;

	mmio_write(self->oe.on, self->oe.bit);
	if (ns <= LONGEST_PADDED_NS)
		pad(self->bcm->gpio, pads);
	else
		realtime_wait_until(self->lit_until_ns);
	mmio_write(self->oe.off, self->oe.bit);
}

/* Without the PWM block, only a pulse that safely outlasts the next shift can run beside it. */
static void start_pulse(struct bcm_bus *self, const struct matrix_step *step)
{
	if (!step->lit_ns || self->darkened)
		return;
	drain(self);
	self->lit_until_ns = clock_ns() + step->lit_ns;
	self->free_ns = self->lit_until_ns + step->dark_ns;
	self->lit = self->pulser.bcm || step->lit_ns > self->shift_ns + self->shift_ns / 2;

	if (self->pulser.bcm) {
		self->free_ns = bcm_pulser_start(&self->pulser, step->lit_ns, step->dark_ns);
	} else if (self->lit) {
		mmio_write(self->oe.on, self->oe.bit);
	} else {
		flash(self, step->lit_ns);
	}
}

static void end_pulse(struct bcm_bus *self)
{
	drain(self);
	if (self->lit && self->pulser.bcm) {
		bcm_pulser_wait(&self->pulser);
	} else if (self->lit) {
		realtime_wait_until(self->lit_until_ns);
		mmio_write(self->oe.off, self->oe.bit);
	}
	self->lit = false;
	realtime_wait_until(self->free_ns);
}

static void play_step(struct bcm_bus *self, const struct matrix_step *step, const uint32_t *words)
{
	const struct matrix_config *config = self->config;
	const int early = config->columns - step->latch_clocks;

	shift(self, words, early);
	end_pulse(self);
	hold(self, MATRIX_GUARD_NS);

	for (int i = 0; step->select && i < step->select->count; i++) {
		set_lines(self, self->address_bits,
			  matrix_address_word(config, step->select->states[i]));
		hold(self, config->select_ns);
	}

	mmio_write(self->latch.on, self->latch.bit);
	if (step->latch_clocks)
		shift(self, words + early, step->latch_clocks);
	else
		hold(self, MATRIX_GUARD_NS);
	mmio_write(self->latch.off, self->latch.bit);

	hold(self, MAX(MATRIX_GUARD_NS, step->select ? config->blank_ns : 0));
	start_pulse(self, step);
}

static int bcm_play(struct matrix_bus *bus, const struct matrix_waveform *waveform, bool fresh,
		    struct error *err)
{
	struct bcm_bus *self = to_bcm(bus);

	if (self->plays++ % PLAYS_PER_TRIAL == 0)
		calibrate(self);
	for (int i = 0; i < waveform->count; i++)
		play_step(self, &waveform->steps[i],
			  waveform->words + waveform->steps[i].first_word);
	end_pulse(self);
	return 0;
}

static void bcm_darken(struct matrix_bus *bus)
{
	struct bcm_bus *self = to_bcm(bus);

	self->darkened = true;
	mmio_write(self->oe.off, self->oe.bit);
	drain(self);
	if (self->pulser.bcm)
		bcm_pulser_stop(&self->pulser);
}

static void bcm_close(struct matrix_bus *bus)
{
	struct bcm_bus *self = to_bcm(bus);

	board_lock(self->board);
	bcm_pulser_finish(&self->pulser);
	board_unlock(self->board);
	matrix_claim_finish(&self->claim);
	free(self);
}

static const struct matrix_bus_ops bcm_ops = {
	.play = bcm_play,
	.darken = bcm_darken,
	.close = bcm_close,
};

static struct strobe strobe_of(const struct bcm_bus *self, int signal, bool active_high)
{
	volatile uint32_t *set = self->bcm->gpio + BCM_GPIO_SET;
	volatile uint32_t *clear = self->bcm->gpio + BCM_GPIO_CLEAR;

	return (struct strobe){ active_high ? set : clear, active_high ? clear : set,
				self->config->pins[signal].bit };
}

static void take_pins(struct bcm_bus *self)
{
	const struct matrix_config *config = self->config;
	const uint32_t used = matrix_used_word(config);
	struct error why;

	self->clock = strobe_of(self, MATRIX_CLK, !config->invert_clock);
	self->latch = strobe_of(self, MATRIX_LAT, true);
	self->oe = strobe_of(self, MATRIX_OE, config->invert_oe);
	self->address_bits = matrix_address_word(config, ~0U);
	self->color_bits =
		used & ~(self->address_bits | self->clock.bit | self->latch.bit | self->oe.bit);

	set_lines(self, used, matrix_idle_word(config));
	board_lock(self->board);
	bcm_set_outputs(self->bcm, used);
	if (bcm_pulser_init(&self->pulser, self->bcm, config->pins[MATRIX_OE].line,
			    config->invert_oe, &why) < 0)
		log_warning("the CPU times OE, so dim colours may flicker: %s", why.text);
	board_unlock(self->board);
}

static void measure_speed(struct bcm_bus *self)
{
	self->fastest_trial_ns = self->fastest_clock_ns = NS_PER_S;
	for (int i = 0; i < TRIALS_AT_START; i++)
		calibrate(self);
	self->bus.speed = (struct matrix_speed){
		.clock_hz = MAX(1, self->config->columns * NS_PER_S / self->shift_ns),
		.tick_ns = self->pulser.bcm ? BCM_PULSE_TICK_NS :
					      MAX(1, NS_PER_MS / self->stores_per_ms),
		.overlaps = true,
	};
	self->bus.speed.min_pulse_ns = DIV_ROUND_UP(MATRIX_MIN_PULSE_NS, self->bus.speed.tick_ns) *
				       self->bus.speed.tick_ns;
}

struct matrix_bus *matrix_bcm_open(const struct matrix_config *config, struct board *board,
				   struct error *err)
{
	struct bcm_bus *self = calloc(1, sizeof(*self));

	if (!self) {
		error_no_memory(err);
		return NULL;
	}
	self->bus = (struct matrix_bus){ .ops = &bcm_ops, .name = "bcm" };
	self->config = config;
	self->board = board;
	self->bcm = bcm_get(board, err);
	if (!self->bcm || matrix_claim_init(&self->claim, config, board, err) < 0) {
		bcm_close(&self->bus);
		return NULL;
	}
	take_pins(self);
	measure_speed(self);
	return &self->bus;
}
