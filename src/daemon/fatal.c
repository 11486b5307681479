// SPDX-License-Identifier: MIT
#include "daemon/fatal.h"

#include <signal.h>

/* Every other signal ends a process unless it is caught. */
static const int harmless_signals[] = { SIGCHLD, SIGCONT, SIGTSTP, SIGTTIN,
					SIGTTOU, SIGURG,  SIGWINCH };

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

static bool is_harmless(int number)
{
	for (size_t i = 0; i < ARRAY_SIZE(harmless_signals); i++)
		if (harmless_signals[i] == number)
			return true;
	return false;
}

void fatal_catch_signals(void)
{
	const struct sigaction action = { .sa_handler = on_fatal_signal };

	/* These become errors of the call that caused them. */
	signal(SIGPIPE, SIG_IGN);
	signal(SIGXFSZ, SIG_IGN);
	/* One that is ignored stays so, or the daemon would live on with its outputs halted. */
	for (int number = 1; number < NSIG; number++)
		if (!is_harmless(number) && sigaction(number, NULL, &guard.previous[number]) == 0 &&
		    guard.previous[number].sa_handler != SIG_IGN)
			sigaction(number, &action, NULL);
}

void fatal_guard(struct display *display)
{
	struct output *output;

	guard.display = display;
	/* Ctrl-Z would stop the scanning with a row lit. */
	for (int i = 0; display && (output = display_output(display, i)); i++)
		if (!output_is_simulated(output))
			signal(SIGTSTP, SIG_IGN);
}

void fatal_release(void)
{
	struct display *display = guard.display;
	struct output *output;

	for (int i = 0; display && (output = display_output(display, i)); i++)
		output_stop(output);
	guard.display = NULL;
}
