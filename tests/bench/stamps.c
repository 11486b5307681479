// SPDX-License-Identifier: MIT
/*
 * Linked into the daemon's own objects with --wrap=output_submit. It writes the time at which each
 * waveform is ready to the file that LEDSIGN_STAMPS names, as 64-bit nanoseconds.
 */
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/clock.h"
#include "scan/output.h"

typeof(output_submit) __real_output_submit, __wrap_output_submit;

enum {
	STAMPS_FD = 900
};

__attribute__((constructor)) static void open_stamps(void)
{
	const char *path = getenv("LEDSIGN_STAMPS");

	if (!path || dup2(open(path, O_WRONLY | O_CREAT | O_APPEND, 0600), STAMPS_FD) < 0)
		abort();
}

void __wrap_output_submit(struct output *output, const struct image *canvas, double brightness)
{
	int64_t ready_ns;

	__real_output_submit(output, canvas, brightness);
	ready_ns = clock_ns();
	if (write(STAMPS_FD, &ready_ns, sizeof(ready_ns)) < 0)
		abort();
}
