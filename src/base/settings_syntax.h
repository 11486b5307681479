/* SPDX-License-Identifier: MIT */
/* libconfig's parser, made forgiving of how people save files and clear about their slips. */
#pragma once

#include <libconfig.h>

#include "base/error.h"

/* Parses UTF-8 @text into @tree. Errors begin with "ORIGIN:LINE: ". */
int settings_syntax_parse(config_t *tree, const char *text, const char *origin, struct error *err);
