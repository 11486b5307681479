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
typedef int8_t signed_t __attribute__((vector_size(sizeof(bytes_t))));

enum {
	WIDTH = sizeof(bytes_t),
	WORD_BYTES = sizeof(uint32_t),
	WORD_BITS = 8 * WORD_BYTES,
};

struct work {
	bytes_t low[WORD_BITS], high[WORD_BITS]; /* by GPIO bit; 0 unless it is a colour line */
	bytes_t planes[HUB75_MAX_DEPTH][WORD_BYTES];
};

/* It may read and write a little past the run, which the slack of canvas and line allows. */
VECTOR_INLINE void copy_run(uint8_t *to, const uint8_t *from, struct hub75_run run)
{
	static const uint8_t five_reversed[16] = {
		12, 13, 14, 9, 10, 11, 6, 7, 8, 3, 4, 5, 0, 1, 2
	};
	const uint8_t *end = to + 3 * run.count;

	if (run.step == 3 && run.pair_step == 6) {
		for (; to < end; to += 32, from += 32)
			memcpy(to, from, 32);
	} else if (run.step == -3 && run.pair_step == -6) {
		for (; to < end; to += 15, from -= 15)
			vector_copy_shuffled(to, from - 12, five_reversed);
	} else {
		ptrdiff_t at = 0;

		for (; to + 3 < end; to += 6, at += run.pair_step) {
			memcpy(to, from + at, 4);
			memcpy(to + 3, from + at + run.step, 4);
		}
		if (to < end)
			memcpy(to, from + at, 4);
	}
}

/* A lane's pixels in the order of the columns: on the canvas if they lie so there. */
VECTOR_INLINE const uint8_t *line_up(const struct hub75_encoder *encoder,
				     const struct hub75_lane *lane, const uint8_t *pixels,
				     int address)
{
	const struct hub75_run *run = lane->runs, *end = run + lane->run_count;
	const int row = encoder->rows[address];
	uint8_t *to = lane->line + 3 * lane->first_column;

	if (run->count == encoder->columns && run->step == 3 && run->pair_step == 6)
		return pixels + hub75_run_offset(run, row, 0);
	for (; run < end; to += 3 * run++->count)
		copy_run(to, pixels + hub75_run_offset(run, row, 0), *run);
	return lane->line;
}

/* All ones where @values have passed the rise that @index picks. AVX2 compares only with a sign. */
VECTOR_INLINE bytes_t passed(bytes_t values, const int8_t *rises, bytes_t index)
{
	return (bytes_t)((signed_t)(values ^ 128) >
			 (signed_t)vector_look_up_16((const uint8_t *)rises, index));
}

/* The curve never falls, so its three high bits come from a binary search among its rises. */
VECTOR_INLINE bytes_t high_bits(const int8_t *rises, bytes_t values)
{
	bytes_t high = passed(values, rises + 3, (bytes_t){ 0 }) & 4;

	high |= passed(values, rises + 1, high) & 2;
	return high - passed(values, rises, high);
}

VECTOR_INLINE void fill_slots(const struct hub75_encoder *encoder, const struct hub75_lane *lane,
			      const uint8_t *pixels, struct work *work)
{
	bytes_t values[3], low[3], high[3];

	vector_load_rgb(pixels, values);
	vector_look_up_256(encoder, values, low);
#pragma GCC unroll 3
	for (int i = 0; i < 3; i++)
		high[i] = high_bits(encoder->rises, values[i]);
#pragma GCC unroll 3
	for (int i = 0; i < 3; i++) {
		const size_t bit = lane->bits[i];

		work->low[bit] = low[i];
		work->high[bit] = high[i];
	}
}

VECTOR_INLINE void invert(struct work *work, uint32_t colors)
{
	for (int byte = 0; byte < WORD_BYTES; byte++)
		for (int plane = 0; plane < HUB75_MAX_DEPTH; plane++)
			work->planes[plane][byte] ^= (uint8_t)(colors >> 8 * byte);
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

/* The high slots hold only three bits, so their first stage is a mere shift. */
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
		if (encoder->inverted)
			invert(work, encoder->colors);
		for (int plane = 0; plane < depth; plane++)
			vector_store_words(words + plane * columns + column, work->planes[plane]);
	}
}

VECTOR_TARGET static void encode_vector(const struct hub75_encoder *encoder, const uint8_t *pixels,
					uint32_t *words)
{
	struct work work = { 0 };

	for (int address = 0; address < encoder->addresses; address++)
		encode_address(encoder, pixels, address, &work,
			       words + address * encoder->depth * encoder->columns);
}

const struct hub75_kernel hub75_vector_kernel = { VECTOR_NAME, vector_usable, encode_vector };
#endif
