// SPDX-License-Identifier: MIT
#include "daemon/fatal.h"

#include <signal.h>

static const int fatal_signals[] = {
	SIGSEGV, SIGBUS,  SIGILL,  SIGFPE,  SIGABRT,   SIGTRAP, SIGSYS, SIGQUIT,
	SIGXCPU, SIGUSR1, SIGUSR2, SIGALRM, SIGVTALRM, SIGPROF, SIGIO,	SIGPWR,
};

/* The program's only mutable global: a signal handler has no other way to its data. */
static struct {
	_Atomic(struct display *) display;
	struct sigaction previous[NSIG]; /* the default, or a sanitizer's */
} guard;

static void on_fatal_signal(int number)
{
	struct display *display = guard.display;

	for (int i = 0; display && display_output(display, i); i++)
		output_halt(display_output(display, i));
	sigaction(number, &guard.previous[number], NULL);
	raise(number);
}

void fatal_catch_signals(void)
{
	const struct sigaction action = { .sa_handler = on_fatal_signal };

	for (size_t i = 0; i < ARRAY_SIZE(fatal_signals); i++)
		sigaction(fatal_signals[i], &action, &guard.previous[fatal_signals[i]]);
	/* These become errors of the call that caused them. */
	signal(SIGPIPE, SIG_IGN);
	signal(SIGXFSZ, SIG_IGN);
}

void fatal_guard(struct display *display)
{
	bool scanning = false;

	guard.display = display;
	/* Ctrl-Z would stop the scanning with a row lit. */
	for (int i = 0; display && display_output(display, i); i++)
		scanning |= output_is_realtime(display_output(display, i));
	signal(SIGTSTP, scanning ? SIG_IGN : SIG_DFL);
}
