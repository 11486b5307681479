// SPDX-License-Identifier: MIT
#include <inttypes.h>
#include <malloc.h>
#include <signal.h>
#include <stdlib.h>

#include <systemd/sd-daemon.h>

#include "base/clock.h"
#include "base/log.h"
#include "daemon/daemon.h"
#include "daemon/doctor.h"
#include "daemon/fatal.h"

enum {
	EXIT_USAGE = 2
};

static int fail(int status, const struct error *err)
{
	log_error("%s", err->text);
	return status;
}

static void reload(struct daemon *daemon)
{
	struct error err;

	sd_notifyf(0, "RELOADING=1\nMONOTONIC_USEC=%" PRId64, clock_ns() / NS_PER_US);
	if (daemon_reload(daemon, &err) < 0)
		log_error("configuration not applied, the old one runs on: %s", err.text);
	else
		log_info("configuration applied");
	sd_notify(0, "READY=1");
}

/* Returns when told to stop. Feeds systemd's watchdog only while the sign makes progress. */
static void serve(struct daemon *daemon, const sigset_t *signals)
{
	uint64_t watchdog_us = 0;
	const bool watched = sd_watchdog_enabled(0, &watchdog_us) > 0;
	const struct timespec period = clock_timespec(watchdog_us * NS_PER_US / 3);

	sd_notify(0, "READY=1");
	for (;;) {
		const int number = sigtimedwait(signals, NULL, watched ? &period : NULL);

		if (number == SIGTERM || number == SIGINT)
			break;
		if (number == SIGHUP)
			reload(daemon);
		if (watched && daemon_is_alive(daemon))
			sd_notify(0, "WATCHDOG=1");
	}
	sd_notify(0, "STOPPING=1");
}

static int run(const struct options *options, struct setup *setup)
{
	struct daemon *daemon;
	struct error err;
	sigset_t signals;

	/* Before any thread starts, so that all inherit the mask. */
	sigemptyset(&signals);
	sigaddset(&signals, SIGTERM);
	sigaddset(&signals, SIGINT);
	sigaddset(&signals, SIGHUP);
	pthread_sigmask(SIG_BLOCK, &signals, NULL);
	fatal_catch_signals();

#ifdef M_MMAP_THRESHOLD
	/* Left to itself, glibc keeps the memory of a large upload, and a heap for each thread. */
	mallopt(M_MMAP_THRESHOLD, 1 << 20);
	mallopt(M_ARENA_MAX, 4);
#endif

	daemon = daemon_create(options, setup, &err);
	if (!daemon)
		return fail(EXIT_FAILURE, &err);
	serve(daemon, &signals);
	daemon_destroy(daemon);
	return EXIT_SUCCESS;
}

int main(int argc, char **argv)
{
	struct setup setup = { 0 };
	struct options options;
	struct error err;
	int problems = 0;

	if (options_parse(&options, argc, argv, &err) < 0)
		return fail(EXIT_USAGE, &err);
	if (options.action == ACTION_HELP) {
		options_print_help(stdout);
		return EXIT_SUCCESS;
	}
	if (options.action == ACTION_VERSION) {
		puts("ledsignd " PACKAGE_VERSION);
		return EXIT_SUCCESS;
	}

	/* The doctor is of use before there is any configuration. */
	if (setup_load(&setup, &options, &err) < 0 &&
	    (options.action != ACTION_DOCTOR || options.config || err.code != ENOENT))
		return fail(EXIT_USAGE, &err);
	if (options.action == ACTION_RUN)
		return run(&options, &setup);
	if (options.action == ACTION_CHECK)
		configuration_print(setup.config, stdout);
	else
		problems = doctor_run(setup.config ? &setup.config->display : NULL, stdout);
	setup_finish(&setup);
	return problems ? EXIT_FAILURE : EXIT_SUCCESS;
}
