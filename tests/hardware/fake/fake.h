/* SPDX-License-Identifier: MIT */
/*
 * A fake kernel and board, preloaded into the real daemon. The files under $FAKE_ROOT stand in for
 * devices, and all that reaches a pin goes to $FAKE_ROOT/events:
 *
 *   L TIME LEVELS KNOWN           the GPIO lines, and those that have ever been set up, in hex
 *   S TIME PATH MODE HZ BYTES     an SPI message
 *   P NUMBER ARGUMENT DATA        a request to /dev/pio0
 *   Z LENGTH                      a sleep
 *   C CORE                        a thread took that core
 *   X TEXT                        something that real hardware would not forgive
 *
 * A thread that has opened a device lives in virtual time, so that its pulses are exact on a busy
 * machine. All of these functions are called with one lock held.
 */
#pragma once

#include <dlfcn.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/util.h"

#define REAL(function) ((__typeof__(function) *)dlsym(RTLD_NEXT, #function))

enum {
	FAKE_LINES = 54
};

enum fake_function {
	FAKE_INPUT,
	FAKE_OUTPUT,
	FAKE_PWM,
};

struct fake_line {
	enum fake_function function;
	bool known, level, pulled_up;
};

extern struct fake_line fake_lines[FAKE_LINES];
extern int64_t fake_now_ns;

void fake_enter_virtual_time(void);
void fake_lock(void);
void fake_unlock(void);
void fake_log(const char *format, ...) PRINTF_LIKE(1);
void fake_log_hex(const void *bytes, size_t size, char end);
/* The number in the file $FAKE_ROOT/@name. */
long fake_number(const char *name, long fallback);
/* Reads the first line of the file $FAKE_ROOT/@name. */
bool fake_text(const char *name, char *text, size_t size);
/* Lets virtual time pass. */
void fake_spend(int64_t ns);
/* Lets real time pass, as a blocking call does. */
void fake_block(int64_t ns);
/* Logs the lines if they have changed. */
void fake_show_lines(void);

/* These return a result, or minus an errno value. */
int fake_chip_ioctl(const char *path, unsigned long number, void *argument);
bool fake_is_request(int fd);
int fake_request_ioctl(int fd, unsigned long number, void *argument);
void fake_request_close(int fd);
int fake_spi_ioctl(const char *path, unsigned long number, void *argument);
int fake_pio_ioctl(unsigned long request, void *argument);

void fake_bcm_mapped(void *block, int64_t address);
/* Moves fake_now_ns to @until_ns, through whatever the PWM block does meanwhile. */
void fake_bcm_run(int64_t until_ns);
bool fake_pwm_level(void);
