// SPDX-License-Identifier: MIT
#include "daemon/options.h"

#include <getopt.h>
#include <string.h>

#include "base/names.h"
#include "daemon/paths.h"

enum {
	OPTION_SIMULATE = 256,
	OPTION_LISTEN,
	OPTION_STATE_DIR,
	OPTION_CHECK,
	OPTION_DOCTOR
};

static const struct option known[] = {
	{ "config", required_argument, NULL, 'c' },
	{ "simulate", no_argument, NULL, OPTION_SIMULATE },
	{ "listen", required_argument, NULL, OPTION_LISTEN },
	{ "state-dir", required_argument, NULL, OPTION_STATE_DIR },
	{ "check", no_argument, NULL, OPTION_CHECK },
	{ "doctor", no_argument, NULL, OPTION_DOCTOR },
	{ "help", no_argument, NULL, 'h' },
	{ "version", no_argument, NULL, 'V' },
	{ NULL, 0, NULL, 0 },
};

void options_print_help(FILE *out)
{
	fputs("Usage: ledsignd [-c FILE] [--simulate] [--listen ADDR:PORT] [--state-dir DIR] [--check]\n"
	      "Drive an LED sign from messages and pixel streams.\n"
	      "\n"
	      "Options:\n"
	      "  -c, --config FILE       the configuration; default " PATHS_CONFIG "\n"
	      "      --simulate          drive panel models; with no -c, a demonstration sign\n"
	      "      --listen ADDR:PORT  serve HTTP there; port 0 picks a free one\n"
	      "      --state-dir DIR     keep messages, images and tokens there\n"
	      "      --check             print the canvas and the wiring, and exit\n"
	      "      --doctor            look for what usually goes wrong on a board, and exit\n"
	      "  -h, --help              print this, and exit\n"
	      "  -V, --version           print the version, and exit\n"
	      "\n"
	      "It stays in the foreground and logs to standard error. SIGHUP reloads the\n"
	      "configuration. SIGTERM and SIGINT darken the panels and end it. The exit status\n"
	      "is 0 when done, 1 on failure, and 2 for wrong usage or configuration.\n"
	      "\n"
	      "Examples:\n"
	      "  ledsignd --simulate\n"
	      "  ledsignd -c wall.conf --check\n",
	      out);
}

static int refuse(const char *word, struct error *err)
{
	const struct names names = { known, ARRAY_SIZE(known) - 1, sizeof(*known) };
	const char *nearest = names_nearest(names, word + strspn(word, "-"));

	if (nearest)
		return error_set(err, EINVAL, "unknown option %s; did you mean --%s?", word,
				 nearest);
	return error_set(err, EINVAL, "unknown option %s; see ledsignd --help", word);
}

int options_parse(struct options *options, int argc, char **argv, struct error *err)
{
	*options = (struct options){ 0 };
	for (;;) {
		const char *word = argv[optind];

		switch (getopt_long(argc, argv, "+:c:hV", known, NULL)) {
		case -1:
			if (optind == argc)
				return 0;
			return error_set(err, EINVAL,
					 "unexpected \"%s\"; a configuration follows -c",
					 argv[optind]);
		case 'c':
			options->config = optarg;
			break;
		case OPTION_SIMULATE:
			options->simulate = true;
			break;
		case OPTION_LISTEN:
			options->listen = optarg;
			break;
		case OPTION_STATE_DIR:
			options->state_dir = optarg;
			break;
		case OPTION_CHECK:
			options->action = ACTION_CHECK;
			break;
		case OPTION_DOCTOR:
			options->action = ACTION_DOCTOR;
			break;
		case 'h':
			options->action = ACTION_HELP;
			break;
		case 'V':
			options->action = ACTION_VERSION;
			break;
		case ':':
			return error_set(err, EINVAL, "%s needs a value; see ledsignd --help",
					 word);
		default:
			return refuse(word, err);
		}
	}
}
