/* SPDX-License-Identifier: MIT */
/* The commands of both 10LOL protocols. Each function appends to a batch that has room for it. */
#pragma once

#include <stddef.h>
#include <stdint.h>

enum {
	LOL_COMMAND_SIZE = 4,
	LOL_PIXELS = 64,
	LOL_ALL = 0xff, /* as an address */
};

struct lol_batch {
	int protocol;
	uint8_t *bytes;
	size_t size;
};

/* Brings every board into step, whatever it had half received, and selects none. */
void lol_connect(struct lol_batch *batch);
void lol_select(struct lol_batch *batch, int address);
/* These two go to the selected boards. */
void lol_pixel(struct lol_batch *batch, int number, const uint8_t rgb[3]);
void lol_balance(struct lol_batch *batch, const uint8_t rgb[3]);
/* Sets the displayed and the written page of every board at once. Select again afterwards. */
void lol_pages(struct lol_batch *batch, int shown, int written);
/* Gives @address to the board whose SDA pin is held low. */
void lol_address(struct lol_batch *batch, int address);
