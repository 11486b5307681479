// SPDX-License-Identifier: MIT
#include "base/gamma.h"

#include <math.h>

double gamma_to_light(double gamma, uint8_t value)
{
	const double lightness = value * 100.0 / 255;

	if (gamma != GAMMA_CIE1931)
		return pow(value / 255.0, gamma);
	return lightness <= 8 ? lightness / 903.3 : pow((lightness + 16) / 116, 3);
}

void gamma_fill_table(double gamma, double full, uint16_t table[256])
{
	for (int value = 0; value < 256; value++)
		table[value] = lround(gamma_to_light(gamma, value) * full);
}
