/* SPDX-License-Identifier: MIT */
/* The sign's status, gathered from every part. */
#pragma once

#include "api/route.h"

struct status_cache;

struct status_cache *status_cache_create(struct error *err);
void status_cache_destroy(struct status_cache *cache);

/* A new object, or NULL for a lack of memory. */
json_t *status_gather(struct api *api, const struct sign *sign);
