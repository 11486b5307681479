/* SPDX-License-Identifier: MIT */
/* 10LOL boards: 8 x 8 RGB LEDs with a memory and an address each, on one SPI bus. */
#pragma once

#include "scan/backend.h"

extern const struct scan_backend lol_backend;
