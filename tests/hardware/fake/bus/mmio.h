/* SPDX-License-Identifier: MIT */
/* Hides src/bus/mmio.h, and sends every register access to the model in the fake kernel. */
#pragma once

#include <stdint.h>

__attribute__((weak)) uint32_t mmio_read(const volatile uint32_t *reg);
__attribute__((weak)) void mmio_write(volatile uint32_t *reg, uint32_t value);
