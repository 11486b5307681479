/* SPDX-License-Identifier: MIT */
/* The luminance curve, from pixel values to light. */
#pragma once

#include <stdint.h>

/* A gamma is an exponent, or this for the CIE 1931 lightness curve. */
#define GAMMA_CIE1931 0.0

/* The share of full light, 0 to 1, that @value stands for. */
double gamma_to_light(double gamma, uint8_t value);

/* Fills @table with each value's light, scaled so that 255 gives @full, and rounded. */
void gamma_fill_table(double gamma, double full, uint16_t table[256]);
