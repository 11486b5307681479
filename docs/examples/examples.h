/* SPDX-License-Identifier: MIT */
/* The examples of extending.md. */
#pragma once

#include "bus/matrix.h"
#include "scan/backend.h"

extern const struct scan_backend ascii_backend;

struct matrix_bus *one_register_open(const struct matrix_config *config, struct board *board,
				     struct error *err);

/* What that device needs of its board. Bit n of @levels is enum matrix_signal n. */
void connector_write(uint32_t levels);
void connector_wait(uint32_t ns);
