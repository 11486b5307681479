/* SPDX-License-Identifier: MIT */
/*
 * How the shift register of a panel winds through its LEDs. Where one address lights several rows
 * of a lane, each row is in a band, and the register takes a block from each band in some order.
 */
#pragma once

#include <stdbool.h>

#include "base/settings.h"

enum {
	HUB75_MAX_ORDER = 64
};

struct hub75_preset {
	const char *name;
	int block;	   /* in pixels, or 0 */
	int width_parts;   /* without @block: it is the panel's width divided by this */
	const char *order; /* bands; an "r" after one reverses its block */
	bool rot180;
	int lanes;
	int tile; /* the most rows in a band; 0 for as many as there are addresses */
};

/* Preset number @index + 1, or NULL past the last. */
const struct hub75_preset *hub75_preset_at(size_t index);

/* A plain panel has one band, and one block as wide as itself. */
struct hub75_multiplex {
	const char *name;
	int width, height;
	int addresses;
	int lanes; /* 2, or 1 if R2, G2 and B2 lead nowhere */
	int bands;
	int tile; /* rows in a band, before the next one begins */
	int block;
	bool rot180;
	int order_count;
	struct hub75_order {
		int band;
		bool reversed;
	} order[HUB75_MAX_ORDER];
};

/* Reads "scan" and "multiplex". After a mistake, @mux is only good for dropping. */
void hub75_multiplex_read(struct settings *output, int width, int height,
			  struct hub75_multiplex *mux);

struct hub75_place {
	int lane, address;
	int position; /* 0 is the first bit clocked for this panel */
};

/* Where the LED in column @x and row @y of the upright panel is. */
struct hub75_place hub75_multiplex_place(const struct hub75_multiplex *mux, int x, int y);

static inline int hub75_multiplex_clocks(const struct hub75_multiplex *mux)
{
	return mux->width * mux->bands;
}
