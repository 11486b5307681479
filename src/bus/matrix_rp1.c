// SPDX-License-Identifier: MIT
/*
 * The matrix bus of the Raspberry Pi 5: two PIO state machines, each fed by DMA. The shifter moves
 * every line but OE, and the pulser times OE. DMA is slower than the pixel clock and stops when the
 * daemon does, but the pulser has all of a pulse's numbers before it lights anything. So a late
 * feed lengthens only dark time.
 *
 * For each step the shifter takes: columns - 1, a GPIO word for each column, states - 1, and for
 * each state a GPIO word and a delay. The pulser takes: lit cycles - 1 (0 for none), dark cycles.
 */
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/clock.h"
#include "bus/matrix_buses.h"
#include "bus/rp1.h"

#define DEVICE "/dev/pio0"

enum {
	BUFFER_WORDS = PIO_BUFFER_BYTES / 4,
	BUFFERS = 3,
	/* What DMA is reported to sustain since August 2025; older kernels reach 2.7 million. */
	FEED_WORDS_PER_S = 6750000,
	STATE_CYCLES = 4, /* that a state lasts with no delay */
};

/*
 * The shifter's words cover OE too, always as dark. Where two machines write a pin in one cycle the
 * higher wins, and the pulser writes OE in every cycle of a pulse.
 */
enum machine {
	SHIFTER,
	PULSER,
	BOTH_MACHINES = 1 << SHIFTER | 1 << PULSER
};

enum flag {
	FLAG_DARK = 4,
	FLAG_LATCHED = 5,
};

enum label {
	SHIFTER_FIRST = 0,
	COLUMN = 1,
	STATE = 5,
	DELAY = 7,
	SHIFTER_LAST = 9,
	PULSER_FIRST = 10,
	LIT = 15,
	DARK = 16,
	PULSER_LAST = 16,
};

struct rp1_bus {
	struct matrix_bus bus;
	const struct matrix_config *config;
	struct matrix_claim claim;
	int fd;
	bool claimed, loaded;
	uint32_t half_clock_ns; /* one cycle of the shifter */
	uint32_t rest;		/* the lines between steps, with the row that is selected */
	int failure;		/* an errno value, or 0 */
	enum machine machine;	/* that the buffer is for */
	int length;
	uint32_t buffer[BUFFER_WORDS];
};

static struct rp1_bus *to_rp1(struct matrix_bus *bus)
{
	return container_of(bus, struct rp1_bus, bus);
}

static struct pio_program assemble(const struct matrix_config *config)
{
	const uint16_t idle = PIO_SIDE(config->invert_clock);
	const uint16_t edge = PIO_SIDE(!config->invert_clock);
	const uint16_t lit = PIO_SIDE(config->invert_oe), dark = PIO_SIDE(!config->invert_oe);
	const struct pio_program program = {
		.span = { .count = PULSER_LAST + 1, .origin = 0 },
		.code = {
			[SHIFTER_FIRST] = PIO_OUT_TO_X,
			[COLUMN] = PIO_OUT_TO_PINS | idle,
			PIO_LOOP_X(COLUMN) | edge,
			PIO_TAKE_FLAG(FLAG_DARK) | idle,
			PIO_OUT_TO_X,
			[STATE] = PIO_OUT_TO_PINS,
			PIO_OUT_TO_Y,
			[DELAY] = PIO_LOOP_Y(DELAY),
			PIO_LOOP_X(STATE),
			[SHIFTER_LAST] = PIO_RAISE_FLAG(FLAG_LATCHED),

			[PULSER_FIRST] = PIO_RAISE_FLAG(FLAG_DARK),
			PIO_OUT_TO_X,
			PIO_OUT_TO_Y,
			PIO_TAKE_FLAG(FLAG_LATCHED),
			PIO_JUMP_IF_X_IS_0(DARK),
			[LIT] = PIO_LOOP_X(LIT) | lit,
			[DARK] = PIO_LOOP_Y(DARK) | dark,
		},
	};

	return program;
}

/* After one failure it does nothing, so that a sequence needs one check at its end. */
static void request(struct rp1_bus *self, unsigned long number, void *argument)
{
	if (!self->failure && TEMP_FAILURE_RETRY(ioctl(self->fd, number, argument)) < 0)
		self->failure = errno;
}

/* The kernel copies the words, and blocks while all its buffers are full. */
static void flush(struct rp1_bus *self)
{
	if (self->length)
		request(self, PIO_TRANSFER,
			&(struct pio_transfer){ .machine = self->machine,
						.size = 4 * self->length,
						.data = self->buffer });
	self->length = 0;
}

static void put(struct rp1_bus *self, uint32_t word)
{
	self->buffer[self->length++] = word;
	if (self->length == BUFFER_WORDS)
		flush(self);
}

static void put_state(struct rp1_bus *self, uint32_t word, uint32_t ns)
{
	put(self, word);
	put(self, MAX(DIV_ROUND_UP(ns, self->half_clock_ns), STATE_CYCLES) - STATE_CYCLES);
}

static void put_step(struct rp1_bus *self, const struct matrix_step *step, const uint32_t *words)
{
	const struct matrix_config *config = self->config;
	const uint32_t clock = config->pins[MATRIX_CLK].bit, latch = config->pins[MATRIX_LAT].bit;
	const int early = MAX(config->columns - step->latch_clocks, 1);
	const int selects = step->select ? step->select->count : 0;

	put(self, early - 1);
	for (int i = 0; i < early; i++)
		put(self, self->rest | words[i]);

	put(self, selects + 2 * (config->columns - early) + 3 - 1);
	put_state(self, self->rest, MATRIX_GUARD_NS);
	for (int i = 0; i < selects; i++) {
		self->rest = matrix_idle_word(config) |
			     matrix_address_word(config, step->select->states[i]);
		put_state(self, self->rest, config->select_ns);
	}
	for (int i = early; i < config->columns; i++) {
		put_state(self, self->rest | latch | words[i], 0);
		put_state(self, (self->rest | latch | words[i]) ^ clock, 0);
	}
	put_state(self, self->rest | latch, MATRIX_GUARD_NS);
	put_state(self, self->rest, MAX(MATRIX_GUARD_NS, selects ? config->blank_ns : 0));
}

/* The pulses go first, and fit in one buffer: neither machine can finish without the other. */
static int rp1_play(struct matrix_bus *bus, const struct matrix_waveform *waveform, bool fresh,
		    struct error *err)
{
	const struct matrix_step *end = waveform->steps + waveform->count;
	struct rp1_bus *self = to_rp1(bus);

	self->machine = PULSER;
	for (const struct matrix_step *step = waveform->steps; step < end; step++) {
		put(self, step->lit_ns ? step->lit_ns / PIO_CYCLE_NS - 1 : 0);
		put(self, step->dark_ns / PIO_CYCLE_NS);
	}
	flush(self);

	self->machine = SHIFTER;
	for (const struct matrix_step *step = waveform->steps; step < end; step++)
		put_step(self, step, waveform->words + step->first_word);
	flush(self);

	errno = self->failure;
	return errno ? error_errno(err, "cannot feed " DEVICE) : 0;
}

/* Stopped machines leave their pins as they are. */
static void rp1_darken(struct matrix_bus *bus)
{
	const struct rp1_bus *self = to_rp1(bus);

	ioctl(self->fd, PIO_ENABLE, &(struct pio_enable){ .machines = BOTH_MACHINES, .enable = 0 });
	ioctl(self->fd, PIO_SET_LEVELS,
	      &(struct pio_pins){ .machine = PULSER,
				  .values = matrix_idle_word(self->config),
				  .mask = self->config->pins[MATRIX_OE].bit });
}

/* Closing would give everything back, but the board may keep the device open. */
static void rp1_close(struct matrix_bus *bus)
{
	struct rp1_bus *self = to_rp1(bus);

	if (self->loaded)
		ioctl(self->fd, PIO_REMOVE_PROGRAM, &(struct pio_span){ .count = PULSER_LAST + 1 });
	if (self->claimed)
		ioctl(self->fd, PIO_UNCLAIM, &(uint16_t){ BOTH_MACHINES });
	if (self->fd >= 0)
		close(self->fd);
	matrix_claim_finish(&self->claim);
	free(self);
}

static const struct matrix_bus_ops rp1_ops = {
	.play = rp1_play,
	.darken = rp1_darken,
	.close = rp1_close,
};

static int load_program(struct rp1_bus *self, struct error *err)
{
	struct pio_program program = assemble(self->config);

	/* The driver writes back as many bytes as its result, which may be a machine's index. */
	request(self, PIO_CLAIM, (uint16_t[4]){ BOTH_MACHINES });
	self->claimed = !self->failure;
	request(self, PIO_ADD_PROGRAM, &program);
	self->loaded = !self->failure;
	if (!self->loaded)
		return error_set(err, EBUSY,
				 DEVICE
				 " is in use by another output, program or overlay; stop that");
	return 0;
}

static void prepare_machine(struct rp1_bus *self, struct pio_init init)
{
	init.execctrl |= PIO_OPTIONAL_SIDE;
	init.shiftctrl = PIO_JOIN_FIFOS | PIO_SHIFT_RIGHT | PIO_AUTOPULL;
	request(self, PIO_SET_BUFFERS,
		&(struct pio_buffers){
			.machine = init.machine, .size = PIO_BUFFER_BYTES, .count = BUFFERS });
	request(self, PIO_CLEAR_FIFOS, &init.machine);
	request(self, PIO_INIT, &init);
}

static void prepare_machines(struct rp1_bus *self)
{
	const struct matrix_pin *pins = self->config->pins;

	prepare_machine(self, (struct pio_init){
				      .machine = SHIFTER,
				      .start = SHIFTER_FIRST,
				      .clkdiv = PIO_DIVIDE_BY(self->half_clock_ns / PIO_CYCLE_NS),
				      .execctrl = PIO_WRAP(SHIFTER_FIRST, SHIFTER_LAST),
				      .pinctrl = PIO_SIDE_PIN(pins[MATRIX_CLK].line) |
						 PIO_OUT_PINS(MATRIX_HEADER_LINES),
			      });
	prepare_machine(self, (struct pio_init){
				      .machine = PULSER,
				      .start = PULSER_FIRST,
				      .clkdiv = PIO_DIVIDE_BY(1),
				      .execctrl = PIO_WRAP(PULSER_FIRST, PULSER_LAST),
				      .pinctrl = PIO_SIDE_PIN(pins[MATRIX_OE].line),
			      });
	/* An earlier run may have been stopped with it raised. */
	request(self, PIO_EXEC,
		&(struct pio_exec){ .machine = PULSER,
				    .instruction = PIO_CLEAR_FLAG(FLAG_LATCHED) });
}

/* The pins get their levels before they are connected, so that nothing flashes. */
static int start_machines(struct rp1_bus *self, struct error *err)
{
	const uint32_t used = matrix_used_word(self->config);

	prepare_machines(self);
	request(self, PIO_SET_LEVELS, &(struct pio_pins){ .values = self->rest, .mask = used });
	request(self, PIO_SET_DIRECTIONS, &(struct pio_pins){ .values = used, .mask = used });
	for (int line = 0; line < MATRIX_HEADER_LINES; line++)
		if (used >> line & 1)
			request(self, PIO_SET_FUNCTION,
				&(struct pio_function){ line, PIO_FUNCTION });
	request(self, PIO_ENABLE, &(struct pio_enable){ .machines = BOTH_MACHINES, .enable = 1 });

	errno = self->failure;
	return errno ? error_errno(err, "cannot set up " DEVICE) : 0;
}

static int start(struct rp1_bus *self, struct board *board, struct error *err)
{
	if (2 * self->config->max_steps > BUFFER_WORDS)
		return error_set(err, EFBIG, "too many steps for bus \"rp1\"; lower spread");
	self->fd = board_open(board, DEVICE, O_RDWR, err);
	if (self->fd < 0 || matrix_claim_init(&self->claim, self->config, board, err) < 0 ||
	    load_program(self, err) < 0)
		return -1;
	return start_machines(self, err);
}

struct matrix_bus *matrix_rp1_open(const struct matrix_config *config, struct board *board,
				   struct error *err)
{
	const int64_t cycles = DIV_ROUND_UP(NS_PER_S / 2 / PIO_CYCLE_NS, config->clock_hz);
	struct rp1_bus *self = calloc(1, sizeof(*self));

	if (!self) {
		error_no_memory(err);
		return NULL;
	}
	self->config = config;
	self->fd = -1;
	self->half_clock_ns = PIO_CYCLE_NS * MIN(cycles, UINT16_MAX);
	self->rest = matrix_idle_word(config);
	self->bus = (struct matrix_bus){ .ops = &rp1_ops, .name = "rp1", .keeps_time = true };
	self->bus.speed = (struct matrix_speed){
		.clock_hz = MIN(NS_PER_S / 2 / self->half_clock_ns, FEED_WORDS_PER_S),
		.tick_ns = PIO_CYCLE_NS,
		.min_pulse_ns = MATRIX_MIN_PULSE_NS,
		.overlaps = true,
	};
	if (start(self, board, err) < 0) {
		rp1_close(&self->bus);
		return NULL;
	}
	return &self->bus;
}
