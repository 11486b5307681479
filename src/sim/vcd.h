/* SPDX-License-Identifier: MIT */
/* Writes 1-bit wires as a value change dump, in nanoseconds. */
#pragma once

#include <stdint.h>
#include <stdio.h>

#include "base/names.h"

struct vcd {
	FILE *file;
	int wires;
	uint32_t levels;
	int64_t time_ns;
};

/* Wire n, of at most 32, is bit n of @levels. With a NULL @file every call does nothing. */
void vcd_begin(struct vcd *vcd, FILE *file, const char *scope, struct names wires, uint32_t levels);
/* Time must not run backwards. */
void vcd_set(struct vcd *vcd, int64_t time_ns, uint32_t levels);
/* Marks the last moment. The caller closes the file. */
void vcd_end(struct vcd *vcd, int64_t time_ns);
