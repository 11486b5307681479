/* SPDX-License-Identifier: MIT */
/* The ways in which panels take a row address. */
#pragma once

#include "base/names.h"
#include "bus/matrix.h"
#include "sim/hub75.h"

struct hub75_rows {
	const char *name;
	enum hub75_sim_rows model;
	int max_addresses;
	bool clocked; /* the address is shifted in, so each state must last a while */
	void (*select)(int row, int addresses, struct matrix_select *select);
};

/* In the order of rpi-rgb-led-matrix's --led-row-addr-type. */
struct names hub75_rows_names(void);
const struct hub75_rows *hub75_rows_at(int index);

/* The address lines that it needs; bit 0 is A. */
unsigned int hub75_rows_lines(const struct hub75_rows *rows, int addresses);
