// SPDX-License-Identifier: MIT
#include "scan/10lol/10lol.h"
#include "scan/backend.h"
#include "scan/dmd/dmd.h"
#include "scan/hub75/hub75.h"

extern const struct scan_backend ddp_backend;

static const struct scan_backend *const backends[] = {
	&hub75_backend,
	&dmd_backend,
	&lol_backend,
	&ddp_backend,
};

const struct scan_backend *scan_backend_at(size_t index)
{
	return index < ARRAY_SIZE(backends) ? backends[index] : NULL;
}
