/* SPDX-License-Identifier: MIT */
/* What vector.c needs of AVX2. */
#pragma once

#include <immintrin.h>

#include "scan/hub75/kernel.h"

#define VECTOR_NAME "avx2"
#define VECTOR_TARGET __attribute__((target("avx2")))
#define VECTOR_INLINE static inline __attribute__((always_inline)) VECTOR_TARGET

/* A byte for each of 32 columns. AVX2 works in halves, so they take turns at four columns. */
typedef uint8_t bytes_t __attribute__((vector_size(32)));

static inline bool vector_usable(void)
{
	return __builtin_cpu_supports("avx2");
}

/* Four bytes of R, then of G, then of B, in each half. */
VECTOR_INLINE __m256i load_eight(const uint8_t *pixels)
{
	const __m128i sort = _mm_setr_epi8(0, 3, 6, 9, 1, 4, 7, 10, 2, 5, 8, 11, 0, 0, 0, 0);

	return _mm256_shuffle_epi8(
		_mm256_loadu2_m128i((const void *)(pixels + 12), (const void *)pixels),
		_mm256_broadcastsi128_si256(sort));
}

VECTOR_INLINE void vector_load_rgb(const uint8_t *pixels, bytes_t rgb[3])
{
	const __m256i a = load_eight(pixels), b = load_eight(pixels + 24);
	const __m256i c = load_eight(pixels + 48), d = load_eight(pixels + 72);
	const __m256i rg_ab = _mm256_unpacklo_epi32(a, b), rg_cd = _mm256_unpacklo_epi32(c, d);

	rgb[0] = (bytes_t)_mm256_unpacklo_epi64(rg_ab, rg_cd);
	rgb[1] = (bytes_t)_mm256_unpackhi_epi64(rg_ab, rg_cd);
	rgb[2] = (bytes_t)_mm256_unpacklo_epi64(_mm256_unpackhi_epi32(a, b),
						_mm256_unpackhi_epi32(c, d));
}

VECTOR_INLINE bytes_t vector_look_up_16(const uint8_t *table, bytes_t index)
{
	return (bytes_t)_mm256_shuffle_epi8(
		_mm256_broadcastsi128_si256(_mm_loadu_si128((const void *)table)), (__m256i)index);
}

/*
 * A shuffle knows 16 entries, and gives 0 for a negative index. So the changes from each 16 to the
 * next add up until the falling index has passed 0. That reaches 128 entries, and is done twice.
 */
VECTOR_INLINE void vector_look_up_256(const struct hub75_encoder *encoder, const bytes_t values[3],
				      bytes_t low[3])
{
	bytes_t index[3] = { values[0] & 127, values[1] & 127, values[2] & 127 };
	bytes_t first[3] = { 0 }, second[3] = { 0 };
	const uint8_t *changes = encoder->low_changes;

	/* Or the compiler loads the table before the caller's loop, and spills it. */
	__asm__ volatile("" : "+r"(changes));

#pragma GCC unroll 8
	for (int at = 0; at < 128; at += 16) {
#pragma GCC unroll 3
		for (int i = 0; i < 3; i++) {
			first[i] ^= vector_look_up_16(changes + at, index[i]);
			second[i] ^= vector_look_up_16(changes + 128 + at, index[i]);
			index[i] -= 16;
			/* Left free to reorder the sums, the compiler runs out of registers. */
			__asm__("" : "+x"(first[i]), "+x"(second[i]), "+x"(index[i]));
		}
	}
#pragma GCC unroll 3
	for (int i = 0; i < 3; i++)
		low[i] = (bytes_t)_mm256_blendv_epi8((__m256i)first[i], (__m256i)second[i],
						     (__m256i)values[i]);
}

VECTOR_INLINE void vector_store_words(uint32_t *words, const bytes_t bytes[4])
{
	const __m256i *in = (const __m256i *)bytes;
	const __m256i a = _mm256_unpacklo_epi8(in[0], in[1]),
		      b = _mm256_unpacklo_epi8(in[2], in[3]);
	const __m256i c = _mm256_unpackhi_epi8(in[0], in[1]),
		      d = _mm256_unpackhi_epi8(in[2], in[3]);

	_mm256_storeu_si256((void *)words, _mm256_unpacklo_epi16(a, b));
	_mm256_storeu_si256((void *)(words + 8), _mm256_unpackhi_epi16(a, b));
	_mm256_storeu_si256((void *)(words + 16), _mm256_unpacklo_epi16(c, d));
	_mm256_storeu_si256((void *)(words + 24), _mm256_unpackhi_epi16(c, d));
}

/* Byte i of the 16 at @to becomes byte order[i] of those at @from. */
VECTOR_INLINE void vector_copy_shuffled(uint8_t *to, const uint8_t *from, const uint8_t order[16])
{
	_mm_storeu_si128((void *)to, _mm_shuffle_epi8(_mm_loadu_si128((const void *)from),
						      _mm_loadu_si128((const void *)order)));
}
