/* SPDX-License-Identifier: MIT */
/* Estimates what the panels draw, from their draw at full white. */
#pragma once

#include "display/display.h"

struct power_meter;

/* @config outlives it. */
struct power_meter *power_meter_create(const struct display_config *config, struct error *err);
void power_meter_destroy(struct power_meter *meter);

/* The watts that @canvas would draw at full brightness. */
double power_meter_read(const struct power_meter *meter, const struct image *canvas);
