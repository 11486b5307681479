/* SPDX-License-Identifier: MIT */
/* Freetronics DMD and other single-colour P10 (HUB12) panels. */
#pragma once

#include "scan/backend.h"

extern const struct scan_backend dmd_backend;
