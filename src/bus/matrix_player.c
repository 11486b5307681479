// SPDX-License-Identifier: MIT
/* Walks waveforms through a matrix device, pin by pin. */
#include <stdlib.h>

#include "bus/matrix.h"

enum {
	BOTTOM_SHIFT = 3 * MATRIX_MAX_CHAINS
};

struct player {
	struct matrix_bus bus;
	struct matrix_device *device;
	const struct matrix_config *config;
	/* For each byte of a GPIO word: its colours for the top, and above them for the bottom. */
	uint32_t colors[4][256];
};

static struct player *to_player(struct matrix_bus *bus)
{
	return container_of(bus, struct player, bus);
}

static uint32_t colors_of_word(const struct matrix_config *config, uint32_t word)
{
	uint32_t colors = 0;

	for (int chain = 0; chain < config->chains; chain++)
		for (int color = 0; color < MATRIX_COLOR_LINES; color++)
			if (word & config->pins[matrix_color_signal(chain, color)].bit)
				colors |= 1U << (color / 3 * BOTTOM_SHIFT + 3 * chain + color % 3);
	return colors;
}

static void shift(const struct player *player, const uint32_t *words, int count)
{
	struct matrix_device *device = player->device;
	const struct matrix_device_ops *ops = device->ops;

	for (int i = 0; i < count; i++) {
		uint32_t colors = 0;

		for (int byte = 0; byte < 4; byte++)
			colors |= player->colors[byte][words[i] >> 8 * byte & 0xff];
		ops->write_top(device, colors & ((1U << BOTTOM_SHIFT) - 1));
		ops->write_bottom(device, colors >> BOTTOM_SHIFT);
		ops->clock(device);
	}
}

static void play_step(const struct player *player, const struct matrix_step *step,
		      const uint32_t *words)
{
	const struct matrix_config *config = player->config;
	struct matrix_device *device = player->device;
	const struct matrix_device_ops *ops = device->ops;
	const int early = config->columns - step->latch_clocks;

	shift(player, words, early);
	ops->pause(device, MATRIX_GUARD_NS);

	for (int i = 0; step->select && i < step->select->count; i++) {
		ops->select(device, step->select->states[i]);
		ops->pause(device, config->select_ns);
	}

	ops->latch(device, true);
	if (step->latch_clocks)
		shift(player, words + early, step->latch_clocks);
	else
		ops->pause(device, MATRIX_GUARD_NS);
	ops->latch(device, false);

	ops->pause(device, MAX(MATRIX_GUARD_NS, step->select ? config->blank_ns : 0));
	if (step->lit_ns)
		ops->enable(device, step->lit_ns, step->dark_ns);
}

static int player_play(struct matrix_bus *bus, const struct matrix_waveform *waveform, bool fresh,
		       struct error *err)
{
	const struct player *player = to_player(bus);
	struct matrix_device *device = player->device;

	for (int i = 0; i < waveform->count; i++)
		play_step(player, &waveform->steps[i],
			  waveform->words + waveform->steps[i].first_word);
	device->ops->pause(device, 0);
	return device->ops->check ? device->ops->check(device, err) : 0;
}

static void player_darken(struct matrix_bus *bus)
{
	struct matrix_device *device = to_player(bus)->device;

	device->ops->darken(device);
}

static void player_close(struct matrix_bus *bus)
{
	struct player *player = to_player(bus);

	player->device->ops->close(player->device);
	free(player);
}

static const struct matrix_bus_ops player_ops = {
	.play = player_play,
	.darken = player_darken,
	.close = player_close,
};

struct matrix_bus *matrix_player_create(struct matrix_device *device,
					const struct matrix_config *config, struct error *err)
{
	struct player *player = calloc(1, sizeof(*player));

	if (!player) {
		device->ops->darken(device);
		device->ops->close(device);
		error_no_memory(err);
		return NULL;
	}
	player->bus = (struct matrix_bus){ .ops = &player_ops,
					   .name = device->name,
					   .speed = device->speed };
	player->device = device;
	player->config = config;
	for (int byte = 0; byte < 4; byte++)
		for (uint32_t value = 0; value < 256; value++)
			player->colors[byte][value] = colors_of_word(config, value << 8 * byte);
	return &player->bus;
}
