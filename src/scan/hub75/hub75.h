/* SPDX-License-Identifier: MIT */
/* HUB75 RGB panels, scanned with binary code modulation. */
#pragma once

#include "scan/backend.h"

extern const struct scan_backend hub75_backend;
