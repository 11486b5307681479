/* SPDX-License-Identifier: MIT */
/* What vector.c needs of NEON, on 64-bit and 32-bit ARM. */
#pragma once

#include <sys/auxv.h>

#include "scan/hub75/kernel.h"

#define VECTOR_NAME "neon"
#define VECTOR_TARGET
#define VECTOR_INLINE static inline __attribute__((always_inline))

static inline bool vector_usable(void)
{
#ifdef __aarch64__
	return true;
#else
	return getauxval(AT_HWCAP) & HWCAP_ARM_NEON;
#endif
}

/* The Pi 1 and Zero lack NEON, so a 32-bit build may use it only from here on. */
#ifndef __ARM_NEON
#pragma GCC target("fpu=neon")
#endif

#include <arm_neon.h>

/* A byte for each of 16 columns. */
typedef uint8x16_t bytes_t;

VECTOR_INLINE void vector_load_rgb(const uint8_t *pixels, bytes_t rgb[3])
{
	const uint8x16x3_t loaded = vld3q_u8(pixels);

	rgb[0] = loaded.val[0];
	rgb[1] = loaded.val[1];
	rgb[2] = loaded.val[2];
}

#ifdef __aarch64__
enum {
	TABLE_BYTES = 64
};

/* Leaves alone the bytes of @found whose index is past the table. */
VECTOR_INLINE bytes_t look_up_part(bytes_t found, const uint8_t *table, bytes_t index)
{
	return vqtbx4q_u8(found, vld1q_u8_x4(table), index);
}

VECTOR_INLINE bytes_t vector_look_up_16(const uint8_t *table, bytes_t index)
{
	return vqtbl1q_u8(vld1q_u8(table), index);
}
#else
enum {
	TABLE_BYTES = 32
};

VECTOR_INLINE bytes_t look_up_part(bytes_t found, const uint8_t *table, bytes_t index)
{
	const uint8x8x4_t part = { { vld1_u8(table), vld1_u8(table + 8), vld1_u8(table + 16),
				     vld1_u8(table + 24) } };

	return vcombine_u8(vtbx4_u8(vget_low_u8(found), part, vget_low_u8(index)),
			   vtbx4_u8(vget_high_u8(found), part, vget_high_u8(index)));
}

VECTOR_INLINE bytes_t vector_look_up_16(const uint8_t *table, bytes_t index)
{
	const uint8x8x2_t bytes = { { vld1_u8(table), vld1_u8(table + 8) } };

	return vcombine_u8(vtbl2_u8(bytes, vget_low_u8(index)),
			   vtbl2_u8(bytes, vget_high_u8(index)));
}
#endif

VECTOR_INLINE void vector_look_up_256(const struct hub75_encoder *encoder, const bytes_t values[3],
				      bytes_t low[3])
{
	low[0] = low[1] = low[2] = vdupq_n_u8(0);
#pragma GCC unroll 8
	for (int at = 0; at < 256; at += TABLE_BYTES)
#pragma GCC unroll 3
		for (int i = 0; i < 3; i++)
			low[i] = look_up_part(low[i], encoder->low + at, values[i] - (uint8_t)at);
}

VECTOR_INLINE void vector_store_words(uint32_t *words, const bytes_t bytes[4])
{
	vst4q_u8((uint8_t *)words, ((uint8x16x4_t){ { bytes[0], bytes[1], bytes[2], bytes[3] } }));
}

/* Byte i of the 16 at @to becomes byte order[i] of those at @from. */
VECTOR_INLINE void vector_copy_shuffled(uint8_t *to, const uint8_t *from, const uint8_t order[16])
{
	vst1q_u8(to, vector_look_up_16(from, vld1q_u8(order)));
}
