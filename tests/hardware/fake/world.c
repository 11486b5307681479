// SPDX-License-Identifier: MIT
/* The fake kernel's time, pins and log. */
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <linux/futex.h>
#include <signal.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "base/clock.h"
#include "fake.h"

enum {
	CLOCK_READ_NS = 30,
	WAKE_LATENCY_NS = 20000,
	CHANGES_PER_MS = 200, /* of real time, which keeps the log small */
	CRASH_AT_CHANGE = 10,
	HANG = -1, /* in place of a signal */
	HANG_S = 60,
};

struct fake_line fake_lines[FAKE_LINES];
int64_t fake_now_ns;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static __thread bool is_virtual;
static __thread int64_t owed_ns;
static __thread int owed_signal;
static FILE *events;
static atomic_int skipped_s; /* how far the other threads' clock is ahead */

static int64_t real_now_ns(void)
{
	struct timespec now;

	REAL(clock_gettime)(CLOCK_MONOTONIC, &now);
	return now.tv_sec * NS_PER_S + now.tv_nsec;
}

void fake_enter_virtual_time(void)
{
	is_virtual = true;
}

void fake_lock(void)
{
	pthread_mutex_lock(&lock);
	if (!fake_now_ns)
		fake_now_ns = real_now_ns();
}

/* The thread never returns. To the others, that was long ago at once. */
static void hang(void)
{
	skipped_s = HANG_S;
	for (;;)
		pause();
}

void fake_unlock(void)
{
	const struct timespec sleep = clock_timespec(owed_ns);
	const int signal = owed_signal;

	if (events)
		fflush(events);
	pthread_mutex_unlock(&lock);
	if (owed_ns >= NS_PER_MS) {
		owed_ns = 0;
		nanosleep(&sleep, NULL);
	}
	owed_signal = 0;
	if (signal == HANG)
		hang();
	if (signal)
		raise(signal);
}

static FILE *open_in_root(const char *name, const char *mode)
{
	char path[PATH_MAX];

	snprintf(path, sizeof(path), "%s/%s", getenv("FAKE_ROOT"), name);
	return fopen(path, mode);
}

void fake_log(const char *format, ...)
{
	va_list args;

	if (!events)
		events = open_in_root("events", "ae");
	va_start(args, format);
	vfprintf(events, format, args);
	va_end(args);
}

void fake_log_hex(const void *bytes, size_t size, char end)
{
	for (size_t i = 0; i < size; i++)
		fake_log("%02x", ((const uint8_t *)bytes)[i]);
	fake_log("%c", end);
}

bool fake_text(const char *name, char *text, size_t size)
{
	FILE *file = open_in_root(name, "re");
	const bool found = file && fgets(text, size, file);

	if (file)
		fclose(file);
	return found;
}

long fake_number(const char *name, long fallback)
{
	char text[32];

	return fake_text(name, text, sizeof(text)) ? strtol(text, NULL, 0) : fallback;
}

void fake_spend(int64_t ns)
{
	fake_bcm_run(fake_now_ns + ns);
}

void fake_block(int64_t ns)
{
	owed_ns += ns;
}

/* By the files crash_line, crash_level and crash_signal, a signal comes as a line gets a level. */
static void maybe_crash(uint64_t changed, uint64_t levels)
{
	static long line = -2, count;

	if (line == -2)
		line = fake_number("crash_line", -1);
	if (line >= 0 && changed >> line & 1 &&
	    (long)(levels >> line & 1) == fake_number("crash_level", 0) &&
	    ++count == CRASH_AT_CHANGE)
		owed_signal = fake_number("crash_signal", 0);
}

void fake_show_lines(void)
{
	static uint64_t shown_levels, shown_known;
	uint64_t levels = 0, known = 0;

	for (int i = 0; i < FAKE_LINES; i++) {
		const struct fake_line *line = &fake_lines[i];
		const bool level = line->function == FAKE_INPUT ? line->pulled_up :
				   line->function == FAKE_PWM	? fake_pwm_level() :
								  line->level;

		levels |= (uint64_t)level << i;
		known |= (uint64_t)line->known << i;
	}
	if (levels == shown_levels && known == shown_known)
		return;
	fake_log("L %" PRId64 " %" PRIx64 " %" PRIx64 "\n", fake_now_ns, levels, known);
	fake_block(NS_PER_MS / CHANGES_PER_MS);
	maybe_crash(levels ^ shown_levels, levels);
	shown_levels = levels;
	shown_known = known;
}

/* Moves virtual time on to at least @deadline_ns, and returns it. */
static int64_t pass_time(int64_t deadline_ns)
{
	int64_t now_ns;

	fake_lock();
	fake_spend(MAX(deadline_ns - fake_now_ns, CLOCK_READ_NS));
	now_ns = fake_now_ns;
	fake_unlock();
	return now_ns;
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name) */

int clock_gettime(clockid_t clock, struct timespec *now)
{
	if (clock != CLOCK_MONOTONIC)
		return REAL(clock_gettime)(clock, now);
	*now = clock_timespec(is_virtual ? pass_time(0) : real_now_ns() + skipped_s * NS_PER_S);
	return 0;
}

int clock_nanosleep(clockid_t clock, int flags, const struct timespec *until, struct timespec *left)
{
	const int64_t deadline_ns = until->tv_sec * NS_PER_S + until->tv_nsec;
	const struct timespec real_until = { until->tv_sec - skipped_s, until->tv_nsec };

	if (flags != TIMER_ABSTIME)
		return REAL(clock_nanosleep)(clock, flags, until, left);
	if (!is_virtual)
		return REAL(clock_nanosleep)(clock, flags, &real_until, left);
	fake_block(MAX(deadline_ns - pass_time(0), 0));
	fake_lock();
	fake_log("Z %" PRId64 "\n", deadline_ns + WAKE_LATENCY_NS - fake_now_ns);
	fake_unlock();
	pass_time(deadline_ns + WAKE_LATENCY_NS);
	return 0;
}

/* A futex wait with a virtual deadline lasts as long in real time. */
long syscall(long number, ...)
{
	const struct timespec *until;
	struct timespec real_until;
	int64_t deadline_ns;
	long words[6], result;
	va_list args;

	va_start(args, number);
	for (int i = 0; i < 6; i++)
		words[i] = va_arg(args, long);
	va_end(args);
	memcpy(&until, &words[3], sizeof(words[3]));
	if (!is_virtual || number != SYS_futex || (int)words[1] != FUTEX_WAIT_BITSET_PRIVATE ||
	    !until)
		return REAL(syscall)(number, words[0], words[1], words[2], words[3], words[4],
				     words[5]);

	deadline_ns = until->tv_sec * NS_PER_S + until->tv_nsec;
	real_until = clock_timespec(real_now_ns() + deadline_ns - pass_time(0));
	result = REAL(syscall)(number, words[0], words[1], words[2], &real_until, words[4],
			       words[5]);
	if (result < 0 && errno == ETIMEDOUT)
		pass_time(deadline_ns);
	return result;
}

/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
