/* SPDX-License-Identifier: MIT */
/*
 * Turns a canvas into bit planes of GPIO words. Layout, multiplexing, colour order and pins are
 * folded into runs of pixels at the start; a kernel then does the work of each frame.
 */
#pragma once

#include "scan/hub75/config.h"

struct hub75_encoder;

struct hub75_kernel {
	const char *name;
	bool (*usable)(void); /* on this processor */
	void (*encode)(const struct hub75_encoder *encoder, const uint8_t *pixels, uint32_t *words);
};

/* The reference, which every other kernel must equal. */
extern const struct hub75_kernel hub75_plain_kernel;
/* The fastest that this processor runs. */
const struct hub75_kernel *hub75_kernel_best(void);

struct hub75_encoder *hub75_encoder_create(const struct hub75_config *config,
					   const struct wall *wall,
					   const struct hub75_kernel *kernel, struct error *err);
void hub75_encoder_destroy(struct hub75_encoder *encoder);

/* @curve starts at 0, never falls, and fits the planes. */
void hub75_encoder_set_curve(struct hub75_encoder *encoder, const uint16_t curve[256]);

/* Fills @words in the order [address][plane][column]. @canvas comes from image_init(). */
void hub75_encoder_run(struct hub75_encoder *encoder, const struct image *canvas, uint32_t *words);
