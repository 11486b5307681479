// SPDX-License-Identifier: MIT
#include "bus/bcm.h"

#include <fcntl.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/clock.h"
#include "bus/realtime.h"
#include "bus/sysfile.h"

/* Offsets from the base of the peripherals. */
enum {
	CLOCKS_BLOCK = 0x101000,
	GPIO_BLOCK = 0x200000,
	PWM_BLOCK = 0x20c000,
	BLOCK_SIZE = 4096,
};

enum function {
	FUNCTION_OUTPUT = 1,
	FUNCTION_ALT5 = 2,
	FUNCTION_ALT0 = 4,
};

enum {
	PWM_CONTROL = 0x00 / 4,
	PWM_STATUS = 0x04 / 4,
	PWM_RANGE = 0x10 / 4,
	PWM_FIFO = 0x18 / 4,

	PWM_ENABLE = 0x01,
	PWM_INVERT = 0x10,
	PWM_USE_FIFO = 0x20,
	PWM_CLEAR_FIFO = 0x40,
	PWM_MARK_SPACE = 0x80,
	PWM_STATUS_EMPTY = 0x02,
};

enum {
	CLOCK_CONTROL = 0xa0 / 4,
	CLOCK_DIVISOR = 0xa4 / 4,

	CLOCK_PASSWORD = 0x5a000000,
	CLOCK_FROM_PLLD = 6,
	CLOCK_ENABLE = 0x10,
	CLOCK_KILL = 0x20,
	CLOCK_BUSY = 0x80,
	CLOCK_DIVISOR_SHIFT = 12,
};

enum {
	PULSE_WORDS = 8,
	PULSE_SLACK_NS = 1000, /* far more than the few ticks that the block needs to start */
	SETTLE_NS = 10000,     /* for a register that lives in the PWM's clock domain */
	PATIENCE_NS = 2000000,
};

static volatile uint32_t *map_block(int fd, off_t address)
{
	void *block = mmap(NULL, BLOCK_SIZE, PROT_READ | PROT_WRITE, MAP_SHARED, fd, address);

	return block == MAP_FAILED ? NULL : block;
}

static void unmap_block(volatile uint32_t *block)
{
	if (block)
		munmap((void *)block, BLOCK_SIZE);
}

static void release_bcm(void *object)
{
	struct bcm *bcm = object;

	unmap_block(bcm->gpio);
	unmap_block(bcm->pwm);
	unmap_block(bcm->clocks);
	free(bcm);
}

/* The descriptor is not kept: it would give all of memory to a daemon that is no longer root. */
static int map_all(struct bcm *bcm, off_t base, struct error *err)
{
	const int fd = open("/dev/mem", O_RDWR | O_SYNC | O_CLOEXEC);

	if (fd < 0)
		return board_device_error("/dev/mem", err);
	bcm->gpio = map_block(fd, base + GPIO_BLOCK);
	if (bcm->gpio) {
		bcm->pwm = map_block(fd, base + PWM_BLOCK);
		bcm->clocks = map_block(fd, base + CLOCKS_BLOCK);
	} else {
		error_format(err, errno,
			     "the kernel will not map the GPIO registers from /dev/mem; add "
			     "iomem=relaxed to its command line, then reboot");
	}
	close(fd);
	return bcm->gpio ? 0 : -1;
}

/* /dev/gpiomem needs no root, but has only the GPIO block. Where it is missing, @err stays. */
static int map_gpio(struct bcm *bcm, struct error *err)
{
	const int fd = open("/dev/gpiomem", O_RDWR | O_SYNC | O_CLOEXEC);

	if (fd < 0)
		return errno == ENOENT ? -1 : board_device_error("/dev/gpiomem", err);
	bcm->gpio = map_block(fd, 0);
	if (!bcm->gpio)
		error_format_errno(err, "cannot map /dev/gpiomem");
	close(fd);
	return bcm->gpio ? 0 : -1;
}

static struct bcm *map_registers(const struct board_model *model, struct error *err)
{
	struct bcm *bcm = calloc(1, sizeof(*bcm));

	if (!bcm) {
		error_no_memory(err);
		return NULL;
	}
	bcm->plld_hz = model->plld_hz;
	if (map_all(bcm, model->peripherals, err) == 0 || map_gpio(bcm, err) == 0)
		return bcm;
	free(bcm);
	return NULL;
}

struct bcm *bcm_get(struct board *board, struct error *err)
{
	struct bcm *bcm;

	board_lock(board);
	bcm = board_find(board, "registers");
	if (!bcm) {
		bcm = map_registers(board_model(board), err);
		if (bcm && board_keep(board, "registers", bcm, release_bcm, err) < 0)
			bcm = NULL;
	}
	board_unlock(board);
	return bcm;
}

static void set_function(struct bcm *bcm, int line, enum function function)
{
	volatile uint32_t *reg = bcm->gpio + line / 10;
	const int shift = 3 * (line % 10);

	mmio_write(reg, (mmio_read(reg) & ~(7U << shift)) | (uint32_t)function << shift);
	bcm_drain(reg);
}

void bcm_set_outputs(struct bcm *bcm, uint32_t lines)
{
	for (int line = 0; line < 32; line++)
		if (lines >> line & 1)
			set_function(bcm, line, FUNCTION_OUTPUT);
}

/* Whether the bits of @mask came to be @wanted by the deadline. */
static bool poll_until(const volatile uint32_t *reg, uint32_t mask, uint32_t wanted,
		       int64_t deadline_ns)
{
	bool late;

	do {
		late = clock_ns() >= deadline_ns;
		if ((mmio_read(reg) & mask) == wanted)
			return true;
	} while (!late);
	return false;
}

static void write_clock(struct bcm *bcm, int reg, uint32_t value)
{
	mmio_write(bcm->clocks + reg, CLOCK_PASSWORD | value);
	bcm_drain(bcm->clocks + reg);
	realtime_wait_until(clock_ns() + SETTLE_NS);
}

/* The source and divisor may change only while the clock stands, and not as it is enabled. */
static void start_clock(struct bcm *bcm)
{
	const uint32_t divisor = (int64_t)bcm->plld_hz * BCM_PULSE_TICK_NS / NS_PER_S;

	write_clock(bcm, CLOCK_CONTROL, CLOCK_KILL);
	poll_until(bcm->clocks + CLOCK_CONTROL, CLOCK_BUSY, 0, clock_ns() + PATIENCE_NS);
	write_clock(bcm, CLOCK_CONTROL, CLOCK_FROM_PLLD);
	write_clock(bcm, CLOCK_DIVISOR, divisor << CLOCK_DIVISOR_SHIFT);
	write_clock(bcm, CLOCK_CONTROL, CLOCK_FROM_PLLD | CLOCK_ENABLE);
}

/*
 * Each word of the FIFO is the number of active ticks in one period. A 0 ends the pulse, as the
 * last word repeats, and a second 0 makes "empty" mean "over". That idle period is short because
 * the pulse is cut into several.
 */
int64_t bcm_pulser_start(struct bcm_pulser *pulser, uint32_t ns, uint32_t dark_ns)
{
	volatile uint32_t *pwm = pulser->bcm->pwm;
	uint32_t ticks = ns / BCM_PULSE_TICK_NS;
	const uint32_t period = ticks < 2 * PULSE_WORDS ? ticks : DIV_ROUND_UP(ticks, PULSE_WORDS);

	mmio_write(pwm + PWM_RANGE, period);
	for (; ticks > period; ticks -= period)
		mmio_write(pwm + PWM_FIFO, period);
	mmio_write(pwm + PWM_FIFO, ticks);
	mmio_write(pwm + PWM_FIFO, 0);
	mmio_write(pwm + PWM_FIFO, 0);
	mmio_write(pwm + PWM_CONTROL, pulser->mode | PWM_ENABLE);
	bcm_drain(pwm + PWM_STATUS);
	pulser->end_ns = clock_ns() + ns;
	return pulser->end_ns + dark_ns + MIN((ns + dark_ns) / PULSE_WORDS, PULSE_SLACK_NS);
}

void bcm_pulser_stop(struct bcm_pulser *pulser)
{
	mmio_write(pulser->bcm->pwm + PWM_CONTROL, pulser->mode | PWM_CLEAR_FIFO);
	bcm_drain(pulser->bcm->pwm + PWM_STATUS);
}

static bool wait_for_empty(struct bcm_pulser *pulser, int64_t slack_ns)
{
	bool empty;

	realtime_wait_until(pulser->end_ns);
	empty = poll_until(pulser->bcm->pwm + PWM_STATUS, PWM_STATUS_EMPTY, PWM_STATUS_EMPTY,
			   pulser->end_ns + slack_ns);
	bcm_pulser_stop(pulser);
	return empty;
}

/* There is no need to sit out the idle period of a long pulse. */
void bcm_pulser_wait(struct bcm_pulser *pulser)
{
	wait_for_empty(pulser, PULSE_SLACK_NS);
}

/* Tries a pulse before the block is connected to a pin. */
static bool block_works(struct bcm_pulser *pulser)
{
	start_clock(pulser->bcm);
	bcm_pulser_stop(pulser);
	realtime_wait_until(clock_ns() + SETTLE_NS);
	bcm_pulser_start(pulser, SETTLE_NS, 0);
	return wait_for_empty(pulser, PATIENCE_NS);
}

int bcm_pulser_init(struct bcm_pulser *pulser, struct bcm *bcm, int line, bool active_high,
		    struct error *err)
{
	struct bcm_pulser trial = {
		.bcm = bcm,
		.mode = PWM_USE_FIFO | PWM_MARK_SPACE | (active_high ? 0 : PWM_INVERT),
		.line = line,
	};

	if (line != 12 && line != 18)
		return error_set(err, ENOTSUP, "the PWM block reaches only GPIO 12 and 18");
	if (!bcm->pwm || !bcm->clocks)
		return error_set(err, EACCES, "the PWM block needs /dev/mem; %s",
				 board_device_cure("/dev/mem", EACCES));
	if (bcm->pwm_taken)
		return error_set(err, EBUSY, "another output has the PWM block");
	if (sysfile_has_module("", "snd_bcm2835"))
		return error_set(err, EBUSY,
				 "the sound driver has the PWM block; see ledsignd --doctor");
	if (!block_works(&trial))
		return error_set(err, EIO, "the PWM block does not answer");

	*pulser = trial;
	bcm->pwm_taken = true;
	set_function(bcm, line, line == 12 ? FUNCTION_ALT0 : FUNCTION_ALT5);
	return 0;
}

void bcm_pulser_finish(struct bcm_pulser *pulser)
{
	if (!pulser->bcm)
		return;
	set_function(pulser->bcm, pulser->line, FUNCTION_OUTPUT);
	pulser->bcm->pwm_taken = false;
}
