// SPDX-License-Identifier: MIT
/*
 * The vector kernel. A vector holds one byte for each of many columns. Every colour line gets two,
 * its curve value's low byte and the rest, in the slot of its GPIO bit. Eight slots are an 8 x 8
 * matrix of bits in each column, and its transpose is one byte of the words of eight planes.
 */
#include <string.h>

#include "scan/hub75/kernel.h"

#ifdef HUB75_HAVE_VECTOR_KERNEL
#ifdef __x86_64__
#include "scan/hub75/vector_avx2.h"
#else
#include "scan/hub75/vector_neon.h"
#endif

/* For shifts, as AVX2 has none on bytes. A mask drops what crosses between them. */
typedef uint16_t pairs_t __attribute__((vector_size(sizeof(bytes_t))));

enum {
	WIDTH = sizeof(bytes_t),
	WORD_BYTES = sizeof(uint32_t),
	WORD_BITS = 8 * WORD_BYTES,
};

struct work {
	bytes_t rises[HUB75_HIGH_LEVELS - 1];
	bytes_t inverted;
	bytes_t low[WORD_BITS], high[WORD_BITS]; /* by GPIO bit; 0 unless it is a colour line */
	bytes_t planes[HUB75_MAX_DEPTH][WORD_BYTES];
};

/* It may read and write a little past the run, which the slack of canvas and line allows. */
VECTOR_INLINE void copy_run(uint8_t *to, const uint8_t *from, int count, int step)
{
	static const uint8_t five_reversed[16] = {
		12, 13, 14, 9, 10, 11, 6, 7, 8, 3, 4, 5, 0, 1, 2
	};

	if (step == 3)
		for (int i = 0; i < 3 * count; i += 32)
			memcpy(to + i, from + i, 32);
	else if (step == -3)
		for (int i = 0; i < 3 * count; i += 15)
			vector_copy_shuffled(to + i, from - i - 12, five_reversed);
	else
		for (int i = 0; i < count; i++)
			memcpy(to + 3 * i, from + i * step, 4);
}

/* A lane's pixels in the order of the columns: on the canvas if they lie so there. */
VECTOR_INLINE const uint8_t *line_up(const struct hub75_encoder *encoder,
				     const struct hub75_lane *lane, const uint8_t *pixels,
				     int address)
{
	const struct hub75_run *run = lane->runs, *end = run + lane->run_count;
	const int row = encoder->rows[address];
	uint8_t *to = lane->line + 3 * lane->first_column;

	if (run->count == encoder->columns && run->step == 3)
		return hub75_run_start(run, pixels, row);
	for (; run < end; run++) {
		const int count = run->count;

		copy_run(to, hub75_run_start(run, pixels, row), count, run->step);
		to += 3 * count;
	}
	return lane->line;
}

VECTOR_INLINE void fill_slots(const struct hub75_encoder *encoder, const struct hub75_lane *lane,
			      const uint8_t *pixels, struct work *work)
{
	bytes_t values[3], low[3], high[3] = { 0 };

	vector_load_rgb(pixels, values);
	vector_look_up(encoder, values, low);
#pragma GCC unroll 7
	for (int rise = 0; rise < HUB75_HIGH_LEVELS - 1; rise++)
#pragma GCC unroll 3
		for (int i = 0; i < 3; i++)
			high[i] -= vector_greater(values[i], work->rises[rise]);
#pragma GCC unroll 3
	for (int i = 0; i < 3; i++) {
		work->low[lane->bits[i]] = low[i] ^ work->inverted;
		work->high[lane->bits[i]] = high[i] ^ (work->inverted & (HUB75_HIGH_LEVELS - 1));
	}
}

/* One stage of the transpose: swaps the off-diagonal squares of @size bits, which @mask picks. */
VECTOR_INLINE void swap_squares(bytes_t *rows, int count, int size, uint8_t mask)
{
#pragma GCC unroll 8
	for (int i = 0; i < count; i++) {
		if (!(i & size)) {
			const bytes_t differ =
				((bytes_t)((pairs_t)rows[i] >> size) ^ rows[i + size]) & mask;

			rows[i + size] ^= differ;
			rows[i] ^= (bytes_t)((pairs_t)differ << size);
		}
	}
}

VECTOR_INLINE void transpose(struct work *work, int byte)
{
	const bytes_t *low = &work->low[8 * byte], *high = &work->high[8 * byte];
	bytes_t rows[8];

#pragma GCC unroll 8
	for (int i = 0; i < 8; i++)
		rows[i] = low[i];
	swap_squares(rows, 8, 4, 0x0f);
	swap_squares(rows, 8, 2, 0x33);
	swap_squares(rows, 8, 1, 0x55);
#pragma GCC unroll 8
	for (int i = 0; i < 8; i++)
		work->planes[i][byte] = rows[i];

		/* The rest has only three bits, so its first stage is a shift. */
#pragma GCC unroll 4
	for (int i = 0; i < 4; i++)
		rows[i] = high[i] | (bytes_t)((pairs_t)high[i + 4] << 4);
	swap_squares(rows, 4, 2, 0x33);
	swap_squares(rows, 4, 1, 0x55);
#pragma GCC unroll 3
	for (int i = 8; i < HUB75_MAX_DEPTH; i++)
		work->planes[i][byte] = rows[i - 8];
}

VECTOR_INLINE void encode_address(const struct hub75_encoder *encoder, const uint8_t *pixels,
				  int address, struct work *work, uint32_t *words)
{
	const int columns = encoder->columns, depth = encoder->depth, lanes = encoder->lane_count;
	const uint8_t *lines[HUB75_MAX_LANES];

	for (int lane = 0; lane < lanes; lane++)
		lines[lane] = line_up(encoder, &encoder->lanes[lane], pixels, address);

	for (int next = 0; next < columns; next += WIDTH) {
		/* A last vector that would not be full overlaps the one before. */
		const int column = MIN(next, columns - WIDTH);

		for (int lane = 0; lane < lanes; lane++)
			fill_slots(encoder, &encoder->lanes[lane], lines[lane] + 3 * column, work);
		for (int byte = 0; byte < WORD_BYTES; byte++)
			if (encoder->colors >> 8 * byte & 0xff)
				transpose(work, byte);
		for (int plane = 0; plane < depth; plane++)
			vector_store_words(words + plane * columns + column, work->planes[plane]);
	}
}

VECTOR_TARGET static void encode_vector(const struct hub75_encoder *encoder, const uint8_t *pixels,
					uint32_t *words)
{
	const bytes_t zero = { 0 };
	struct work work = { .inverted = encoder->inverted ? ~zero : zero };

	for (int rise = 0; rise < HUB75_HIGH_LEVELS - 1; rise++)
		work.rises[rise] = zero + encoder->rises[rise];
	for (int address = 0; address < encoder->addresses; address++)
		encode_address(encoder, pixels, address, &work,
			       words + address * encoder->depth * encoder->columns);
}

const struct hub75_kernel hub75_vector_kernel = { VECTOR_NAME, vector_usable, encode_vector };
#endif
