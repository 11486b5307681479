/* SPDX-License-Identifier: MIT */
/* The inside of an encoder, for its kernels. */
#pragma once

#include "scan/hub75/encoder.h"

enum {
	HUB75_MAX_LANES = 2 * MATRIX_MAX_CHAINS,
	HUB75_HIGH_LEVELS = 1 << (HUB75_MAX_DEPTH - 8),
	HUB75_WIDEST_VECTOR = 32, /* in columns */
};

/*
 * Consecutive columns whose pixels lie on the canvas in evenly spaced pairs. Most runs are a plain
 * row, but some panels take turns between two. Distances are in bytes.
 */
struct hub75_run {
	int count;
	int start; /* at address 0 */
	int step;  /* from the first pixel of a pair to the second */
	int pair_step;
	int down; /* to the next row of the panel */
};

/* The three colour lines of the top or bottom half of a chain. */
struct hub75_lane {
	uint8_t bits[3];  /* in a GPIO word, of the canvas's R, G and B */
	int first_column; /* those before it are beyond the end of this chain */
	int run_count;
	struct hub75_run *runs;
	uint8_t *line; /* room for a pixel a column, and IMAGE_SLACK; black before @first_column */
};

struct hub75_encoder {
	const struct hub75_kernel *kernel;
	int addresses, depth, columns;
	uint32_t colors; /* the bits of all colour lines */
	bool inverted;
	int lane_count;
	struct hub75_lane lanes[HUB75_MAX_LANES];
	int rows[MATRIX_MAX_ADDRESSES]; /* how far below those of address 0 an address's rows are */

	uint16_t curve[256];
	uint8_t low[256]; /* its low byte */
	/* Before each rise of the other bits, the last value less 128; then room for wide loads. */
	int8_t rises[32];
	/* Each 16 of @low, exclusive-or the 16 before them in the same half. */
	uint8_t low_changes[256];
};

/* Where pixel @index of @run is, for an address whose rows are @row lower than those of 0. */
static inline int hub75_run_offset(const struct hub75_run *run, int row, int index)
{
	return run->start + row * run->down + index / 2 * run->pair_step + index % 2 * run->step;
}

#if defined(__x86_64__) || defined(__aarch64__) || (defined(__arm__) && defined(__ARM_FP))
#define HUB75_HAVE_VECTOR_KERNEL
/* AVX2 or NEON. It needs at least HUB75_WIDEST_VECTOR columns. */
extern const struct hub75_kernel hub75_vector_kernel;
#endif
