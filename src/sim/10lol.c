// SPDX-License-Identifier: MIT
/*
 * Each board parses the bus for itself, as the firmware does. A command takes effect when its last
 * byte arrives; the time that the firmware needs for it only decides when the FIFO overruns.
 */
#include "sim/10lol.h"

#include <stdlib.h>
#include <string.h>

#include "base/clock.h"

#define MAX_PAGES 6
#define FIFO_COMMANDS 16
/* The firmware just keeps up with 1.25 MHz. */
#define COMMAND_NS 25600
#define EEPROM_BYTE_NS (3300 * NS_PER_US)
#define OVERRUN_BLANK_NS (128 * NS_PER_MS)

/* What became of a byte. Of all the boards' outcomes, the greatest is reported. */
enum outcome {
	QUIET,
	PIXEL_IGNORED,
	PIXEL_TAKEN,
	UNKNOWN_COMMAND,
	OVERRUN,
};

static const char *const faults[] = {
	[PIXEL_IGNORED] = "no board took a pixel: wrong protocol or address, or no power",
	[UNKNOWN_COMMAND] = "an unknown command disconnected a board",
	[OVERRUN] = "a board's FIFO overran",
};

/* What a board loses with its power. */
struct board_state {
	uint8_t command[4];
	int received;
	bool connected, selected;
	bool was_selected;   /* any select command has been seen */
	int offered_address; /* protocol 1: one more than the first step's, or 0 */
	int shown, written;
	uint8_t pages[MAX_PAGES][64][3];

	int64_t free_ns;		 /* when the firmware will have caught up */
	int64_t taken_ns[FIFO_COMMANDS]; /* when each of the last commands leaves the FIFO */
	int oldest;
	int64_t blank_until_ns;
};

struct lol_board {
	struct lol_sim_memory memory;
	struct board_state state;
};

struct lol_sim {
	struct sim_connector connector;
	int protocol;
	uint8_t byte;
	int bits;
	struct lol_board boards[];
};

static const struct sim_wire wires[] = { { "MOSI", PORT_DATA }, { "SCK", PORT_CLOCK } };

static struct lol_sim *to_lol_sim(const struct sim *sim)
{
	return container_of(sim, struct lol_sim, connector.sim);
}

static bool is_addressed(const struct lol_board *board, uint8_t address)
{
	return address == 0xff || address == board->memory.address;
}

/* The firmware rewrites only the bytes that differ. */
static void write_eeprom(struct lol_board *board, uint8_t *cell, uint8_t value)
{
	board->state.free_ns += *cell == value ? 0 : EEPROM_BYTE_NS;
	*cell = value;
}

static void take_address(struct lol_board *board, int address)
{
	if (address != 0xff)
		write_eeprom(board, &board->memory.address, address);
}

static int join_nibbles(const uint8_t *args)
{
	return args[1] >= 0xf0 && args[2] >= 0xf0 ? (args[1] & 15) << 4 | (args[2] & 15) : 0xff;
}

static void flip(struct board_state *state, const uint8_t *args, int pages)
{
	state->shown = args[1] % pages;
	state->written = args[2] % pages;
}

static bool run_protocol_1(struct lol_board *board, uint8_t command, const uint8_t *args)
{
	struct board_state *state = &board->state;
	const int offered = state->offered_address - 1;

	state->offered_address = 0;
	switch (command) {
	case 0x80:
		state->selected = is_addressed(board, args[0]);
		return true;
	case 0x81:
		if (is_addressed(board, args[0]))
			flip(state, args, 2);
		return true;
	case 0x82:
		if (state->selected) {
			memcpy(board->memory.balance, args, 3);
			board->memory.balance_commands++;
		}
		return true;
	case 0xe1:
		state->connected = state->selected = false;
		if (args[0] == 0xf5)
			state->offered_address = join_nibbles(args) + 1;
		else if (args[0] != 0xfa)
			return false;
		else if (board->memory.sda_low && (join_nibbles(args) ^ 0xff) == offered)
			take_address(board, offered);
		return true;
	default:
		return false;
	}
}

static bool run_protocol_2(struct lol_board *board, uint8_t command, const uint8_t *args)
{
	struct board_state *state = &board->state;

	if (command < 0xd0 && !state->selected)
		return true;
	switch (command) {
	case 0x80:
		flip(state, args, MAX_PAGES);
		return true;
	case 0xc0:
		for (int color = 0; color < 3; color++)
			write_eeprom(board, &board->memory.balance[color], args[color]);
		board->memory.balance_commands++;
		return true;
	case 0xd0:
		/* Until its first select command, this firmware does not look at SDA. */
		if (args[0] == 0xf5 && (board->memory.sda_low || !state->was_selected))
			take_address(board, join_nibbles(args));
		return true;
	case 0xe1:
		state->selected = is_addressed(board, args[0]);
		state->was_selected = true;
		return true;
	default:
		return false;
	}
}

static enum outcome run_command(struct lol_board *board, int protocol)
{
	struct board_state *state = &board->state;
	const uint8_t command = state->command[0], *args = state->command + 1;

	if (command == 0xe0) {
		state->connected = args[0] == 0xf0 && args[1] == 0xf1 && args[2] == 0xf2;
		state->selected = false;
		return QUIET;
	}
	if (command < 64) {
		if (!state->selected)
			return PIXEL_IGNORED;
		memcpy(state->pages[state->written][command], args, 3);
		return PIXEL_TAKEN;
	}
	if (!state->connected ||
	    (protocol == 1 ? run_protocol_1 : run_protocol_2)(board, command, args))
		return QUIET;
	state->connected = state->selected = false;
	return UNKNOWN_COMMAND;
}

static enum outcome receive(struct lol_board *board, int protocol, int64_t time_ns, uint8_t byte)
{
	struct board_state *state = &board->state;

	if (state->taken_ns[state->oldest] > time_ns) {
		state->blank_until_ns = time_ns + OVERRUN_BLANK_NS;
		return OVERRUN;
	}
	/* A disconnect is one byte long, which is how four of them realign a board. */
	if (state->received == 0 && byte >= (protocol == 1 ? 0xff : 0xf0)) {
		state->connected = state->selected = false;
		state->offered_address = 0;
		return QUIET;
	}
	state->command[state->received++] = byte;
	if (state->received < 4)
		return QUIET;

	state->received = 0;
	state->free_ns = MAX(state->free_ns, time_ns);
	state->taken_ns[state->oldest] = state->free_ns;
	state->oldest = (state->oldest + 1) % FIFO_COMMANDS;
	state->free_ns += COMMAND_NS;
	return run_command(board, protocol);
}

static void broadcast(struct lol_sim *lol, int64_t time_ns)
{
	struct sim *sim = &lol->connector.sim;
	enum outcome greatest = QUIET;

	for (int index = 0; index < sim->params.wall->count; index++) {
		const enum outcome outcome =
			receive(&lol->boards[index], lol->protocol, time_ns, lol->byte);

		greatest = MAX(greatest, outcome);
	}
	if (faults[greatest])
		sim_fault(sim, faults[greatest]);
}

static void lol_sim_change(struct sim_connector *connector, int64_t time_ns, uint32_t levels)
{
	struct lol_sim *lol = to_lol_sim(&connector->sim);

	if (levels & PORT_BIT(PORT_SELECT)) {
		lol->bits = 0;
	} else if (levels & ~connector->levels & PORT_BIT(PORT_CLOCK)) {
		lol->byte = lol->byte << 1 | (connector->levels >> PORT_DATA & 1);
		lol->bits = (lol->bits + 1) % 8;
		if (!lol->bits)
			broadcast(lol, time_ns);
	}
}

/* The boards refresh themselves, so their light does not depend on the exposure. */
static void lol_sim_expose(struct sim *sim)
{
}

/* The balance is left out: it is there to make full white what these shares are shares of. */
static void lol_sim_light(const struct sim *sim, int index, int u, int v, float light[3])
{
	const struct lol_sim *lol = to_lol_sim(sim);
	const struct board_state *state = &lol->boards[index].state;
	const bool blank = lol->connector.time_ns < state->blank_until_ns;

	for (int color = 0; color < 3; color++)
		light[color] = blank ? 0 : state->pages[state->shown][v * 8 + u][color] / 255.0F;
}

static void lol_sim_destroy(struct sim *sim)
{
	struct lol_sim *lol = to_lol_sim(sim);

	sim_connector_finish(&lol->connector);
	free(lol);
}

static const struct sim_ops lol_sim_ops = { lol_sim_expose, lol_sim_light, lol_sim_destroy };

struct sim *lol_sim_create(const struct sim_params *params, const struct lol_sim_boards *boards,
			   struct error *err)
{
	const struct wall *wall = params->wall;
	struct lol_sim *lol = calloc(1, sizeof(*lol) + wall->count * sizeof(lol->boards[0]));

	if (!lol) {
		error_no_memory(err);
		return NULL;
	}
	lol->protocol = boards->protocol;
	for (int index = 0; index < wall->count; index++)
		lol->boards[index].memory.address =
			boards->first_address + wall->panels[index].position;
	lol->connector.sim = (struct sim){ .ops = &lol_sim_ops, .params = *params };
	lol->connector.change = lol_sim_change;
	sim_connector_init(&lol->connector, "10lol", NAMES(wires), boards->pins,
			   PORT_BIT(PORT_CLOCK) | PORT_BIT(PORT_SELECT));
	return &lol->connector.sim;
}

struct lol_sim_memory *lol_sim_memory(struct sim *sim, int index)
{
	return &to_lol_sim(sim)->boards[index].memory;
}

void lol_sim_power_cycle(struct sim *sim, int index)
{
	struct lol_sim *lol = to_lol_sim(sim);
	struct lol_board *board = &lol->boards[index];

	memset(&board->state, 0, sizeof(board->state));
	if (lol->protocol == 1)
		memset(board->memory.balance, 0, sizeof(board->memory.balance));
}
