// SPDX-License-Identifier: MIT
// clang-format off
/* The yardstick for HUB75 encoding: the plain scalar way to make 11 bit planes of GPIO words.
 * Build it in its own translation unit with -O2 -fno-tree-vectorize, and leave its form alone.
 * out is [address][plane][column]; pin[n] holds the R, G and B pins of the n-th band of `scan` rows. */
#include "textbook.h"

#include <stdint.h>
#include <string.h>

enum { PLANES = 11 };

void textbook_encode(uint32_t *out, const uint8_t *rgb, int width, int height, int scan,
		     const uint16_t lut[256], const uint8_t pin[][3])
{
	memset(out, 0, sizeof *out * (size_t)scan * PLANES * width);
	for (int y = 0; y < height; y++) {
		const int pr = pin[y / scan][0], pg = pin[y / scan][1], pb = pin[y / scan][2];
		uint32_t *row = out + (size_t)(y % scan) * PLANES * width;

		for (int x = 0; x < width; x++, rgb += 3) {
			const uint32_t r = lut[rgb[0]], g = lut[rgb[1]], b = lut[rgb[2]];

			for (int p = 0; p < PLANES; p++)
				row[p * width + x] |= (r >> p & 1) << pr | (g >> p & 1) << pg | (b >> p & 1) << pb;
		}
	}
}
