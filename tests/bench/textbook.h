/* SPDX-License-Identifier: MIT */
#pragma once

#include <stdint.h>

void textbook_encode(uint32_t *out, const uint8_t *rgb, int width, int height, int scan,
		     const uint16_t lut[256], const uint8_t pin[][3]);
