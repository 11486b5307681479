/* SPDX-License-Identifier: MIT */
/*
 * Turns one sender's packets into whole frames, whatever the protocol.
 *
 * The picture is cut into parts. A frame ends at a sync if the sender gives them, else when every
 * part has come, when one comes again, or after a quiet time. A frame that lacks parts is either
 * damaged or from a sender that skips what has not changed. It is held back, as showing it would
 * mix two frames, until the sender has proved to be of the second kind or has fallen silent.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/error.h"

/* What one packet brings. It lies within the picture. */
struct piece {
	int offset;
	int span; /* the bytes that it stands for; those past @size keep their values */
	const uint8_t *data;
	int size;
	int step;	 /* frames since its last packet, by the sequence; 1 if unknown */
	int64_t wait_ns; /* it waits for a sync until then */
};

struct assembler_counts {
	uint64_t frames;
	uint64_t incomplete; /* held back, and overtaken by the next */
};

struct assembler;

/* For pictures of @size bytes, which start black. It adds to @counts, which outlives it. */
struct assembler *assembler_create(int size, int part_size, struct assembler_counts *counts,
				   struct error *err);
void assembler_destroy(struct assembler *assembler);

/* Each of these may complete frames. Times are above 0, and never go back. */
void assembler_add(struct assembler *assembler, const struct piece *piece, int64_t now_ns);
void assembler_sync(struct assembler *assembler);
void assembler_advance(struct assembler *assembler, int64_t now_ns);

/* When assembler_advance() has something to do, or TIME_NEVER. */
int64_t assembler_deadline(const struct assembler *assembler);
/* When the frame under way will be whole at its pace so far, or 0 if there is no telling. */
int64_t assembler_forecast(const struct assembler *assembler);

/* The last frame completed. */
const uint8_t *assembler_frame(const struct assembler *assembler);
/* The time of the last completed frame that brought part @index, or 0. */
int64_t assembler_part_time(const struct assembler *assembler, int index);
