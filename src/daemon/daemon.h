/* SPDX-License-Identifier: MIT */
/* The running sign: makes its parts in order, and remakes them when the configuration changes. */
#pragma once

#include <stdbool.h>

#include "daemon/setup.h"

struct daemon;

/* Takes over @setup, even on failure. @options outlive it. */
struct daemon *daemon_create(const struct options *options, struct setup *setup, struct error *err);
void daemon_destroy(struct daemon *daemon);

/* Reads the file again. On failure the old configuration runs on. */
int daemon_reload(struct daemon *daemon, struct error *err);

/* False if rendering or scanning is stuck. */
bool daemon_is_alive(struct daemon *daemon);
