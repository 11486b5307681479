// SPDX-License-Identifier: MIT
#include "scan/10lol/commands.h"

#include <string.h>

static void put(struct lol_batch *batch, uint8_t command, uint8_t d0, uint8_t d1, uint8_t d2)
{
	memcpy(batch->bytes + batch->size, (uint8_t[]){ command, d0, d1, d2 }, LOL_COMMAND_SIZE);
	batch->size += LOL_COMMAND_SIZE;
}

static void put_connect(struct lol_batch *batch)
{
	put(batch, 0xe0, 0xf0, 0xf1, 0xf2);
}

static void put_nibbles(struct lol_batch *batch, uint8_t command, uint8_t key, uint8_t value)
{
	put(batch, command, key, 0xf0 | value >> 4, 0xf0 | value);
}

void lol_connect(struct lol_batch *batch)
{
	put(batch, 0xff, 0xff, 0xff, 0xff);
	put_connect(batch);
}

void lol_select(struct lol_batch *batch, int address)
{
	put(batch, batch->protocol == 1 ? 0x80 : 0xe1, address, 0, 0);
}

void lol_pixel(struct lol_batch *batch, int number, const uint8_t rgb[3])
{
	put(batch, number, rgb[0], rgb[1], rgb[2]);
}

void lol_balance(struct lol_batch *batch, const uint8_t rgb[3])
{
	put(batch, batch->protocol == 1 ? 0x82 : 0xc0, rgb[0], rgb[1], rgb[2]);
}

void lol_pages(struct lol_batch *batch, int shown, int written)
{
	if (batch->protocol == 1) {
		put(batch, 0x81, LOL_ALL, shown, written);
	} else {
		lol_select(batch, LOL_ALL);
		put(batch, 0x80, 0, shown, written);
	}
}

void lol_address(struct lol_batch *batch, int address)
{
	lol_connect(batch);
	if (batch->protocol == 1) {
		put_nibbles(batch, 0xe1, 0xf5, address);
		put_connect(batch);
		put_nibbles(batch, 0xe1, 0xfa, ~address);
	} else {
		/* Until it has seen a select, a board takes an address whatever SDA says. */
		lol_select(batch, LOL_ALL);
		lol_connect(batch);
		put_nibbles(batch, 0xd0, 0xf5, address);
	}
}
