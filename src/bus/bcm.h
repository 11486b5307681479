/* SPDX-License-Identifier: MIT */
/* The GPIO and PWM blocks of the Raspberry Pi 0 to 4, after Broadcom's peripherals manual. */
#pragma once

#include <stdbool.h>

#include "bus/board.h"
#include "bus/mmio.h"

/* Registers of the GPIO block, counted in words. Bit n is GPIO n, and a 0 changes nothing. */
enum {
	BCM_GPIO_SET = 0x1c / 4,
	BCM_GPIO_CLEAR = 0x28 / 4,
	BCM_GPIO_LEVEL = 0x34 / 4,
};

/* The board keeps this. Hold its lock for bcm_set_outputs(), and to take or give back the PWM. */
struct bcm {
	volatile uint32_t *gpio;
	volatile uint32_t *pwm, *clocks; /* NULL without root */
	uint32_t plld_hz;
	bool pwm_taken;
};

/* Maps the registers on first use. @board must be of the family BOARD_BCM. */
struct bcm *bcm_get(struct board *board, struct error *err);

void bcm_set_outputs(struct bcm *bcm, uint32_t lines);

/*
 * Stores are queued on their way to a block, and accesses to two blocks may overtake each other.
 * This returns once all that was stored in the block of @reg has arrived.
 */
static inline void bcm_drain(const volatile uint32_t *reg)
{
	mmio_read(reg);
	__sync_synchronize();
}

/* The PWM block as a one-shot timer: a pulse keeps its length whatever the CPU does meanwhile. */
enum {
	BCM_PULSE_TICK_NS = 20
};

struct bcm_pulser {
	struct bcm *bcm; /* NULL unless it has the block */
	uint32_t mode;
	int line;
	int64_t end_ns; /* of the pulse in progress */
};

/* Connects the block to @line, which stays idle. The error says why pulses cannot be had. */
int bcm_pulser_init(struct bcm_pulser *pulser, struct bcm *bcm, int line, bool active_high,
		    struct error *err);
/* Makes the line a plain output again. */
void bcm_pulser_finish(struct bcm_pulser *pulser);

/*
 * @ns is at least two ticks. Returns the time by which bcm_pulser_wait() would have seen the end of
 * a pulse that was longer by @dark_ns.
 */
int64_t bcm_pulser_start(struct bcm_pulser *pulser, uint32_t ns, uint32_t dark_ns);
/* Waits for the end of the pulse, asleep if that is far off. It must follow each start. */
void bcm_pulser_wait(struct bcm_pulser *pulser);
/* Ends the pulse at once. Async-signal-safe. */
void bcm_pulser_stop(struct bcm_pulser *pulser);
