/* SPDX-License-Identifier: MIT */
/* Every access to a mapped register, so that the tests can put a model of the chip here. */
#pragma once

#include <stdint.h>

static inline uint32_t mmio_read(const volatile uint32_t *reg)
{
	return *reg;
}

static inline void mmio_write(volatile uint32_t *reg, uint32_t value)
{
	*reg = value;
}
