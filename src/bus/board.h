/* SPDX-License-Identifier: MIT */
/*
 * The computer that the daemon runs on. It keeps what only root could open, from first use to the
 * end of the process, so that outputs can be opened again after root was given up.
 */
#pragma once

#include <stdint.h>

#include "base/error.h"

enum board_family {
	BOARD_UNKNOWN,
	BOARD_BCM, /* Raspberry Pi 0 to 4 */
	BOARD_RP1, /* Raspberry Pi 5 */
};

struct board_model {
	enum board_family family;
	char name[80];
	uint32_t peripherals; /* BOARD_BCM: the physical address of the registers */
	uint32_t plld_hz;     /* BOARD_BCM: the clock that the PWM block divides */
};

struct board;

/* Works on any machine, and opens nothing. Any thread may use the result. */
struct board *board_create(struct error *err);
void board_destroy(struct board *board);

const struct board_model *board_model(const struct board *board);

/*
 * open() for a device, with an error that names the cure. If permission has been lost since an
 * earlier call, it returns a duplicate of that descriptor. The caller closes the result.
 */
int board_open(struct board *board, const char *path, int flags, struct error *err);

/* What to do when opening the device at @path gives the errno value @code. */
const char *board_device_cure(const char *path, int code);
/* Turns errno from opening the device at @path into an error with the cure. Returns -1. */
int board_device_error(const char *path, struct error *err);

/* For the buses: objects that the board keeps by name. Hold the lock to find, add or share one. */
void board_lock(struct board *board);
void board_unlock(struct board *board);
void *board_find(struct board *board, const char *name);
/* Calls @release when the board is destroyed, or at once on failure. */
int board_keep(struct board *board, const char *name, void *object, void (*release)(void *object),
	       struct error *err);

/* Reads the model from the files under @root, which is "" for this machine. */
void board_identify(const char *root, struct board_model *model);
