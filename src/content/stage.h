/* SPDX-License-Identifier: MIT */
/* What follows from a configuration, with no pointer into it. */
#pragma once

#include "content/content.h"
#include "content/lane.h"

struct stage {
	struct surface surface;
	json_t *timezone; /* its name, or NULL if the system does not say */
	json_t *dimmer;	  /* the configured fields, or NULL */
	/* Each zone's rotation, then each zone's alerts, then the alerts of the whole sign. */
	struct lane *lanes;
	int zone_count, lane_count;
};

/* Call stage_finish() in any case. */
int stage_init(struct stage *stage, const struct content_config *config, struct error *err);
void stage_finish(struct stage *stage);
