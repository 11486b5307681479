// SPDX-License-Identifier: MIT
/* /dev/pio0. It checks requests as the driver does, and logs them for pio.mjs to carry out. */
#include <errno.h>
#include <string.h>
#include <sys/ioctl.h>

#include "base/clock.h"
#include "fake.h"

enum {
	SET_BUFFERS = 0,
	TRANSFER = 1,
	ADD_PROGRAM = 11,
	REMOVE_PROGRAM = 12,
	CLAIM = 20,
	UNCLAIM = 21,
	MACHINES = 4,
};

/* Of each request's argument, from rp1_pio_if.h in the Pi's kernel. */
static const unsigned int sizes[256] = {
	[0] = 8,   [1] = 8 + sizeof(void *),
	[11] = 68, [12] = 4,
	[20] = 2,  [21] = 2,
	[30] = 20, [32] = 6,
	[33] = 2,  [35] = 12,
	[36] = 12, [37] = 4,
	[51] = 4,
};

static unsigned int claimed, programs;
static bool has_buffers[MACHINES];

static int check(int number, const uint16_t *fields)
{
	switch (number) {
	case SET_BUFFERS:
		if (fields[0] >= MACHINES || !fields[2] || fields[2] % 4 || !fields[3] ||
		    fields[3] > 4)
			return -EINVAL;
		has_buffers[fields[0]] = fields[1] == 0;
		return 0;
	case TRANSFER:
		return fields[0] < MACHINES && has_buffers[fields[0]] && !fields[1] && fields[2] ?
			       0 :
			       -EINVAL;
	case ADD_PROGRAM:
		if (programs++)
			fake_log("X a program was left loaded\n");
		return fields[0] + fields[1] <= 32 ? fields[1] : -EINVAL;
	case REMOVE_PROGRAM:
		return programs-- ? 0 : -ENODEV;
	case CLAIM:
		if (fields[0] & (claimed | fake_number("pio_claimed", 0)))
			return -EBUSY;
		claimed |= fields[0];
		return 0;
	case UNCLAIM:
		claimed &= ~fields[0];
		return 0;
	default:
		return 0;
	}
}

int fake_pio_ioctl(unsigned long request, void *argument)
{
	const int number = _IOC_NR(request);
	const uint16_t *fields = argument;
	const void *data = NULL;
	int result;

	if (!sizes[number] || request != _IOC(_IOC_WRITE, 102, number, sizes[number]))
		return -EINVAL;
	result = check(number, fields);
	if (result < 0)
		return result;
	if (number == TRANSFER) {
		memcpy(&data, fields + 4, sizeof(data));
		fake_block(20 * NS_PER_MS);
	}
	fake_log("P %d ", number);
	fake_log_hex(argument, sizes[number], ' ');
	fake_log_hex(data, data ? fields[2] : 0, '\n');
	return result;
}
