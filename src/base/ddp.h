/* SPDX-License-Identifier: MIT */
/* What senders and the receiver of the Distributed Display Protocol have in common. */
#pragma once

#include <arpa/inet.h>
#include <stdint.h>

enum {
	DDP_PORT = 4048,
	DDP_MAX_DATA = 1440, /* whole pixels, in one Ethernet frame */

	DDP_VERSION_1 = 0x40,
	DDP_PUSH = 0x01,
	DDP_TYPE_RGB_8 = 0x0b,
	DDP_ID_DISPLAY = 1,
};

struct ddp_header {
	uint8_t flags, sequence, type, id;
	uint32_t offset; /* big-endian, like the length */
	uint16_t length;
} __attribute__((packed));

/* For @length bytes of RGB pixels from byte @offset of the display. */
static inline struct ddp_header ddp_pixel_header(uint8_t flags, uint32_t offset, uint16_t length)
{
	return (struct ddp_header){
		.flags = DDP_VERSION_1 | flags,
		.type = DDP_TYPE_RGB_8,
		.id = DDP_ID_DISPLAY,
		.offset = htonl(offset),
		.length = htons(length),
	};
}
