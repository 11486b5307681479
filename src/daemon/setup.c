// SPDX-License-Identifier: MIT
#include "daemon/setup.h"

#include <stdlib.h>
#include <string.h>

#include "daemon/paths.h"

/* Makes @setup from @source, whose texts it copies. */
static int setup_init(struct setup *setup, const struct configuration_source *source,
		      struct error *err)
{
	bool copied;

	*setup = (struct setup){ .source = *source };
	setup->source.text = strdup(source->text);
	copied = setup->source.text;
	for (size_t i = 0; i < ARRAY_SIZE(source->trials); i++) {
		if (source->trials[i]) {
			setup->source.trials[i] = strdup(source->trials[i]);
			copied &= setup->source.trials[i] != NULL;
		}
	}
	if (copied)
		setup->config = configuration_create(&setup->source, err);
	else
		error_no_memory(err);
	if (setup->config)
		return 0;
	setup_finish(setup);
	return -1;
}

int setup_load(struct setup *setup, const struct options *options, struct error *err)
{
	struct configuration_source source = {
		.text = configuration_demonstration,
		.origin = options->config ?: PATHS_CONFIG,
		.simulate = options->simulate,
		.listen = options->listen,
	};
	char *text = NULL;
	int result;

	if (options->config || !options->simulate) {
		source.text = text = configuration_read_file(source.origin, err);
		if (!text && !options->config && err->code == ENOENT)
			error_set(err, ENOENT,
				  "there is no %s; name a file with -c, or try --simulate",
				  source.origin);
		if (!text)
			return -1;
	}
	result = setup_init(setup, &source, err);
	free(text);
	return result;
}

int setup_with_trial(struct setup *setup, const struct setup *old, int index, const char *trial,
		     struct error *err)
{
	struct configuration_source source = old->source;

	source.trials[index] = trial;
	return setup_init(setup, &source, err);
}

void setup_finish(struct setup *setup)
{
	configuration_destroy(setup->config);
	free((char *)setup->source.text);
	for (size_t i = 0; i < ARRAY_SIZE(setup->source.trials); i++)
		free((char *)setup->source.trials[i]);
	*setup = (struct setup){ 0 };
}
