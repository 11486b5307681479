/* SPDX-License-Identifier: MIT */
/* The curve of picture files (IEC 61966-2-1), between pixel values and light from 0 to 1. */
#pragma once

#include <math.h>
#include <stdint.h>

static inline void srgb_fill_table(float light[256])
{
	for (int i = 0; i < 256; i++) {
		const float value = i / 255.0F;

		light[i] =
			value <= 0.04045F ? value / 12.92F : powf((value + 0.055F) / 1.055F, 2.4F);
	}
}

static inline uint8_t srgb_from_light(float light)
{
	if (light >= 1)
		return 255;
	if (light <= 0.0031308F)
		return lrintf(255 * 12.92F * light);
	return lrintf(255 * (1.055F * powf(light, 1 / 2.4F) - 0.055F));
}
