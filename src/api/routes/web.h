/* SPDX-License-Identifier: MIT */
/* The console's files. They are listed once, and a URL only ever picks from that list. */
#pragma once

#include "base/error.h"

struct web;

/* A missing folder is only a warning: the API works without a console. */
struct web *web_create(const char *dir, struct error *err);
void web_destroy(struct web *web);
