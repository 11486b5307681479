/* SPDX-License-Identifier: MIT */
/* Darkens the panels when a signal is about to end the process. A row left lit can burn out. */
#pragma once

#include "display/display.h"

void fatal_catch_signals(void);

/* Says which display to darken. It may be NULL. */
void fatal_guard(struct display *display);

/*
 * Call it before that display is destroyed. It first stops the scanning, as the destruction waits
 * for threads that may be stuck, and no signal could darken a row by then.
 */
void fatal_release(void);
