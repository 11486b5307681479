// SPDX-License-Identifier: MIT
#include "sim/hub75_rows.h"

static uint32_t decode(const struct hub75_row_driver *driver)
{
	unsigned int outputs = 1;

	/* The decoder has no more inputs than it needs. */
	while (outputs < (unsigned int)driver->count)
		outputs *= 2;
	return 1U << driver->lines % outputs;
}

static uint32_t outputs(struct hub75_row_driver *driver, bool clocked)
{
	const bool b = driver->lines & 2, c = driver->lines & 4;

	switch (driver->type) {
	case HUB75_SIM_BINARY:
		return decode(driver);
	case HUB75_SIM_DIRECT:
		return ~driver->lines & 0xf;
	case HUB75_SIM_AB_SHIFT:
		if (clocked) {
			driver->stored = driver->shifted;
			driver->shifted = driver->shifted << 1 | !b;
		}
		return driver->stored;
	case HUB75_SIM_SM5266:
		if (clocked && c)
			driver->shifted = (driver->shifted << 1 | b) & 0xff;
		return driver->shifted << 8 * (driver->lines >> 3);
	case HUB75_SIM_ABC_SHIFT:
	case HUB75_SIM_SM5368:
		if (clocked && (b || driver->type == HUB75_SIM_ABC_SHIFT))
			driver->shifted = driver->shifted << 1 | c;
		return driver->shifted;
	}
	return 0;
}

uint32_t hub75_row_driver_set(struct hub75_row_driver *driver, unsigned int lines)
{
	const bool clocked = lines & ~driver->lines & 1;

	driver->lines = lines;
	return outputs(driver, clocked) & UINT32_MAX >> (32 - driver->count);
}
