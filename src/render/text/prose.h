/* SPDX-License-Identifier: MIT */
/* What Unicode says about a look's text, whatever the font: clusters, order, joining, breaks. */
#pragma once

#include <fribidi.h>

#include "render/look.h"

/* Each array has one entry for a character, in the order of writing. Accents are composed. */
struct prose {
	int count;
	uint32_t *codes;
	uint32_t *forms; /* joined and mirrored, for fonts that have no rules to do it */
	uint16_t *spans; /* for look_span() */
	FriBidiCharType *types;
	FriBidiLevel *levels;
	char *starts_cluster; /* a cluster is what a reader takes for one character */
	char *breaks;	      /* UC_BREAK_POSSIBLE where a line may start */

	int clusters;
	int paragraphs;
	bool right_to_left; /* by its first letter */
	bool intricate;	    /* it has a script or an emoji that needs 16 rows */
};

/* prose_finish() frees it, after a failure too. */
int prose_init(struct prose *prose, const struct look *look, struct error *err);
void prose_finish(struct prose *prose);

int prose_cluster_end(const struct prose *prose, int start);
/* Whether the cluster at @start is meant as a picture, and not as a letter or a symbol. */
bool prose_is_emoji(const struct prose *prose, int start);
/* Fills @order[@start] to @order[@end - 1] with the characters of a line, from left to right. */
int prose_order_line(const struct prose *prose, int start, int end, FriBidiStrIndex *order,
		     struct error *err);
