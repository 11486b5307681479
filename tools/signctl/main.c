// SPDX-License-Identifier: MIT
#include <stdlib.h>

#include "client.h"

enum {
	EXIT_USAGE = 2
};

static int run(struct call *call, struct error *err)
{
	struct profile profile;
	int result = profile_init(&profile, call, err);

	if (result == 0) {
		call->client = client_create(&profile, err);
		result = call->client ? call->command->run(call, err) : -1;
	}
	client_destroy(call->client);
	profile_finish(&profile);
	return result;
}

static int dispatch(struct call *call, struct error *err)
{
	if (call_flag(call, "version"))
		puts("signctl " PACKAGE_VERSION);
	else if (call_flag(call, "help"))
		print_help(call->command, stdout);
	else if (!call->command)
		return error_set(err, EUSAGE, "usage: signctl COMMAND; see signctl --help");
	else if (run(call, err) < 0)
		return -1;
	return fflush(stdout) || ferror(stdout) ? error_errno(err, "cannot write the output") : 0;
}

int main(int argc, char **argv)
{
	struct error err;
	struct call call;
	const bool failed = call_parse(&call, argc, argv, &err) < 0 || dispatch(&call, &err) < 0;

	json_decref(call.options);
	if (!failed)
		return EXIT_SUCCESS;
	fprintf(stderr, "signctl: %s\n", err.text);
	return err.code == EUSAGE ? EXIT_USAGE : EXIT_FAILURE;
}
