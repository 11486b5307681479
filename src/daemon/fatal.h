/* SPDX-License-Identifier: MIT */
/* Darkens the panels when a signal is about to end the process. A row left lit can burn out. */
#pragma once

#include "display/display.h"

void fatal_catch_signals(void);

/* Says which display to darken, or NULL for none. */
void fatal_guard(struct display *display);
