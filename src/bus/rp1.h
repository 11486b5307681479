/* SPDX-License-Identifier: MIT */
/*
 * The PIO block of the Raspberry Pi 5's RP1 chip: the interface of /dev/pio0, whose header only the
 * Pi's own kernel ships, and the instruction set, which is the RP2040's.
 */
#pragma once

#include <stdint.h>
#include <sys/ioctl.h>

enum {
	PIO_CYCLE_NS = 5,
	PIO_INSTRUCTIONS = 32,
	PIO_FUNCTION = 7,	 /* of a pin */
	PIO_BUFFER_BYTES = 65532 /* the most that one request can carry */
};

struct pio_buffers {
	uint16_t machine, direction, size, count;
};

struct pio_transfer {
	uint16_t machine, direction, size, reserved;
	const void *data;
};

struct pio_span {
	uint16_t count, origin;
};

struct pio_program {
	struct pio_span span;
	uint16_t code[PIO_INSTRUCTIONS];
};

struct pio_init {
	uint16_t machine, start;
	uint32_t clkdiv, execctrl, shiftctrl, pinctrl;
};

struct pio_exec {
	uint16_t machine, instruction;
	uint8_t blocking, reserved;
};

struct pio_pins {
	uint16_t machine, reserved;
	uint32_t values, mask;
};

struct pio_enable {
	uint16_t machines;
	uint8_t enable, reserved;
};

struct pio_function {
	uint16_t line, function;
};

#define PIO_REQUEST(number, type) _IOW(102, number, type)
#define PIO_SET_BUFFERS PIO_REQUEST(0, struct pio_buffers)
#define PIO_TRANSFER PIO_REQUEST(1, struct pio_transfer)
#define PIO_ADD_PROGRAM PIO_REQUEST(11, struct pio_program)
#define PIO_REMOVE_PROGRAM PIO_REQUEST(12, struct pio_span)
#define PIO_CLAIM PIO_REQUEST(20, uint16_t)
#define PIO_UNCLAIM PIO_REQUEST(21, uint16_t)
#define PIO_INIT PIO_REQUEST(30, struct pio_init)
#define PIO_EXEC PIO_REQUEST(32, struct pio_exec)
#define PIO_CLEAR_FIFOS PIO_REQUEST(33, uint16_t)
#define PIO_SET_LEVELS PIO_REQUEST(35, struct pio_pins)
#define PIO_SET_DIRECTIONS PIO_REQUEST(36, struct pio_pins)
#define PIO_ENABLE PIO_REQUEST(37, struct pio_enable)
#define PIO_SET_FUNCTION PIO_REQUEST(51, struct pio_function)

/* Fields of struct pio_init. */
#define PIO_DIVIDE_BY(whole) ((uint32_t)(whole) << 16)
#define PIO_OPTIONAL_SIDE (1U << 30)
#define PIO_WRAP(first, last) ((last) << 12 | (first) << 7)
#define PIO_JOIN_FIFOS (1U << 30)
#define PIO_SHIFT_RIGHT (3U << 18)
#define PIO_AUTOPULL (1U << 17)
#define PIO_SIDE_PIN(line) (2U << 29 | (line) << 10) /* one pin, and the bit that enables it */
#define PIO_OUT_PINS(count) ((count) << 20)

/* Instructions, of one cycle each unless they stall. An OUT takes a whole word from the FIFO. */
#define PIO_JUMP_IF_X_IS_0(address) (0x0020 | (address))
#define PIO_LOOP_X(address) (0x0040 | (address)) /* jumps unless X is 0, and decrements it */
#define PIO_LOOP_Y(address) (0x0080 | (address))
#define PIO_TAKE_FLAG(flag) (0x20c0 | (flag)) /* waits for it, and clears it */
#define PIO_OUT_TO_PINS 0x6000
#define PIO_OUT_TO_X 0x6020
#define PIO_OUT_TO_Y 0x6040
#define PIO_RAISE_FLAG(flag) (0xc000 | (flag))
#define PIO_CLEAR_FLAG(flag) (0xc040 | (flag))
#define PIO_SIDE(level) (0x1000 | (level) << 11) /* added to one, it drives the side pin */
