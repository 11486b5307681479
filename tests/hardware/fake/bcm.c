// SPDX-License-Identifier: MIT
/*
 * The GPIO block, the PWM's clock and PWM channel 1 of a Raspberry Pi 0 to 4, after Broadcom's
 * manual. The files peripherals and plld_mhz describe the chip. A store takes store_ns, and an
 * interrupt of stall_ns comes now and then.
 */
#include <inttypes.h>

#include "bus/mmio.h"
#include "fake.h"

enum {
	BLOCK_SIZE = 4096,
	READ_NS = 60,
	STORES_PER_STALL = 2999,
	FIFO_WORDS = 16,
	SYNC_TICKS = 2, /* for a write to cross into the PWM's clock domain */
};

enum {
	CLOCK_CONTROL = 0x1010a0,
	CLOCK_DIVISOR = 0x1010a4,
	GPIO_FUNCTIONS = 0x200000,
	GPIO_SET = 0x20001c,
	GPIO_CLEAR = 0x200028,
	GPIO_LEVEL = 0x200034,
	PWM_CONTROL = 0x20c000,
	PWM_STATUS = 0x20c004,
	PWM_RANGE = 0x20c010,
	PWM_FIFO = 0x20c018,
};

enum {
	PWEN = 0x01,
	MODE = 0x02,
	SBIT = 0x08,
	POLA = 0x10,
	USEF = 0x20,
	CLRF = 0x40,
	MSEN = 0x80
};

static struct mapping {
	const volatile char *start;
	int64_t offset;
} mappings[8];
static size_t mapping_count;
static uint32_t functions[3];
static long stores, store_ns, stall_ns;

static struct {
	uint32_t source, divisor;
	int64_t tick_ns; /* 0 while it stands */
} clock;

static struct {
	uint32_t control, range, word;
	uint32_t fifo[FIFO_WORDS];
	unsigned int head, tail;
	bool mark;
	int64_t mark_end_ns, period_end_ns, control_written_ns;
} pwm;

static void require(bool condition, const char *complaint)
{
	if (!condition)
		fake_log("X %s\n", complaint);
}

void fake_bcm_mapped(void *block, int64_t address)
{
	const int64_t offset = address - fake_number("peripherals", 0);

	require(offset >= 0 && offset < 0x1000000, "memory that is no peripheral was mapped");
	mappings[mapping_count++ % ARRAY_SIZE(mappings)] = (struct mapping){ block, offset };
}

static int64_t offset_of(const volatile void *reg)
{
	for (size_t i = 0; i < ARRAY_SIZE(mappings); i++) {
		const uintptr_t offset = (uintptr_t)reg - (uintptr_t)mappings[i].start;

		if (offset < BLOCK_SIZE)
			return mappings[i].offset + offset;
	}
	return -1;
}

bool fake_pwm_level(void)
{
	return (pwm.control & PWEN ? pwm.mark : !!(pwm.control & SBIT)) != !!(pwm.control & POLA);
}

/* With the FIFO empty, the last word repeats. */
static void start_period(void)
{
	if (pwm.head != pwm.tail)
		pwm.word = pwm.fifo[pwm.tail++ % FIFO_WORDS];
	require(pwm.control & MSEN || !pwm.word || pwm.word >= pwm.range,
		"without MSEN, a part of a period is cut into many pulses");
	pwm.mark = pwm.word > 0;
	pwm.mark_end_ns = fake_now_ns + MIN(pwm.word, pwm.range) * clock.tick_ns;
	pwm.period_end_ns = fake_now_ns + MAX(pwm.range, 1) * clock.tick_ns;
}

void fake_bcm_run(int64_t until_ns)
{
	while (pwm.control & PWEN && clock.tick_ns) {
		const int64_t next_ns = pwm.mark ? pwm.mark_end_ns : pwm.period_end_ns;

		if (next_ns > until_ns)
			break;
		fake_now_ns = MAX(fake_now_ns, next_ns);
		if (next_ns == pwm.period_end_ns)
			start_period();
		else
			pwm.mark = false;
		fake_show_lines();
	}
	fake_now_ns = until_ns;
}

static void write_pwm_control(uint32_t value)
{
	require(fake_now_ns - pwm.control_written_ns >= SYNC_TICKS * clock.tick_ns,
		"the PWM's control register was written again before it had settled");
	pwm.control_written_ns = fake_now_ns;
	if (value & CLRF)
		pwm.tail = pwm.head;
	if (value & PWEN && !(pwm.control & PWEN)) {
		require((value & (USEF | MODE)) == USEF, "the PWM is not in FIFO mode");
		require(pwm.range >= 2, "a PWM range below 2 does not work");
		pwm.mark = false;
		pwm.period_end_ns = fake_now_ns + SYNC_TICKS * clock.tick_ns;
	}
	pwm.control = value;
}

static void write_clock(int64_t offset, uint32_t value)
{
	const bool enable = value & 0x10 && !(value & 0x20);
	const long plld_mhz = fake_number("plld_mhz", 0);

	require(value >> 24 == 0x5a, "the clock manager was written without its password");
	if (offset == CLOCK_DIVISOR) {
		require(!clock.tick_ns, "the divisor of a running clock was changed");
		clock.divisor = value >> 12 & 0xfff;
		return;
	}
	require(!enable || (value & 0xf) == clock.source,
		"the clock's source changed as it started");
	clock.source = value & 0xf;
	clock.tick_ns = enable && clock.source == 6 ? clock.divisor * 1000 / plld_mhz : 0;
	require(!enable || clock.tick_ns >= 10, "the PWM's clock is not PLLD at 100 MHz or less");
}

static void write_functions(int index, uint32_t value)
{
	for (int i = 0; i < 10; i++) {
		const int line = 10 * index + i;
		const uint32_t code = value >> 3 * i & 7;
		const bool is_pwm = (line == 12 && code == 4) || (line == 18 && code == 2);

		if (code == (functions[index] >> 3 * i & 7))
			continue;
		require(code <= 1 || is_pwm, "a pin was given a function that is not the PWM");
		fake_lines[line].known = true;
		fake_lines[line].function = is_pwm ? FAKE_PWM : code ? FAKE_OUTPUT : FAKE_INPUT;
	}
	functions[index] = value;
}

/* The kernel changes functions too. */
static uint32_t read_functions(int index)
{
	functions[index] = 0;
	for (int i = 0; i < 10; i++) {
		const int line = 10 * index + i;
		const uint32_t codes[] = { [FAKE_OUTPUT] = 1, [FAKE_PWM] = line == 12 ? 4 : 2 };

		functions[index] |= codes[fake_lines[line].function] << 3 * i;
	}
	return functions[index];
}

static void write_register(int64_t offset, uint32_t value)
{
	switch (offset) {
	case GPIO_SET:
	case GPIO_CLEAR:
		for (; value; value &= value - 1)
			fake_lines[__builtin_ctz(value)].level = offset == GPIO_SET;
		break;
	case GPIO_FUNCTIONS ... GPIO_FUNCTIONS + 8:
		write_functions((offset - GPIO_FUNCTIONS) / 4, value);
		break;
	case CLOCK_CONTROL:
	case CLOCK_DIVISOR:
		write_clock(offset, value);
		break;
	case PWM_CONTROL:
		write_pwm_control(value);
		break;
	case PWM_RANGE:
		require(!(pwm.control & PWEN), "the range changed during a pulse");
		pwm.range = value;
		break;
	case PWM_FIFO:
		require(pwm.head - pwm.tail < FIFO_WORDS, "the PWM's FIFO overflowed");
		pwm.fifo[pwm.head++ % FIFO_WORDS] = value;
		break;
	default:
		fake_log("X a store to the unknown register %" PRIx64 "\n", offset);
	}
}

void mmio_write(volatile uint32_t *reg, uint32_t value)
{
	const int64_t offset = offset_of(reg);

	fake_lock();
	if (stores++ % STORES_PER_STALL == 0) {
		store_ns = fake_number("store_ns", 8);
		stall_ns = fake_number("stall_ns", 0);
		fake_spend(stall_ns);
	}
	fake_spend(store_ns);
	if (value || offset != GPIO_CLEAR) {
		write_register(offset, value);
		fake_show_lines();
	}
	fake_unlock();
}

uint32_t mmio_read(const volatile uint32_t *reg)
{
	const int64_t offset = offset_of(reg);
	uint32_t value = 0;

	fake_lock();
	fake_spend(READ_NS);
	if (offset >= GPIO_FUNCTIONS && offset <= GPIO_FUNCTIONS + 8)
		value = read_functions((offset - GPIO_FUNCTIONS) / 4);
	else if (offset == PWM_STATUS)
		value = (pwm.head == pwm.tail) << 1;
	else if (offset == CLOCK_CONTROL)
		value = (clock.tick_ns != 0) << 7;
	else if (offset != GPIO_LEVEL && offset != CLOCK_DIVISOR)
		fake_log("X a read of the unknown register %" PRIx64 "\n", offset);
	fake_unlock();
	return value;
}
