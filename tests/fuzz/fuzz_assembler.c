// SPDX-License-Identifier: MIT
/*
 * The input is the picture's size and the part size, then four bytes for each piece: its offset,
 * span, size, and bits for the time before it, its step, waiting and a sync after it. Whatever the
 * order, nothing may be lost: in the end the frame is all that was sent.
 */
#include "base/clock.h"
#include "fuzz.h"
#include "stream/assembler.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static const int64_t gaps_us[8] = { 0, 10, 100, 3000, 9000, 25000, 110000, 3000000 };
	struct assembler_counts counts = { 0 };
	uint8_t sent[256] = { 0 }, values[256];
	struct assembler *assembler;
	int64_t now_ns = 1;
	struct error err;
	int picture_size;

	if (size < 2)
		return 0;
	picture_size = data[0] + 1;
	assembler = assembler_create(picture_size, data[1] + 1, &counts, &err);
	fuzz_check(assembler);

	for (const uint8_t *at = data + 2; at + 4 <= data + size; at += 4) {
		struct piece piece = { .offset = at[0] % picture_size, .data = values };

		now_ns += gaps_us[at[3] & 7] * NS_PER_US;
		piece.span = 1 + at[1] % (picture_size - piece.offset);
		piece.size = MIN(at[2], piece.span);
		piece.step = 1 + (at[3] >> 3 & 3);
		piece.wait_ns = at[3] & 0x20 ? now_ns + NS_PER_S : 0;
		memset(values, (int)(at - data), sizeof(values));
		memcpy(sent + piece.offset, values, piece.size);

		assembler_add(assembler, &piece, now_ns);
		if (at[3] & 0x40)
			assembler_sync(assembler);
		fuzz_check(assembler_deadline(assembler) > now_ns);
		fuzz_check(!assembler_forecast(assembler) ||
			   assembler_forecast(assembler) >= now_ns);
	}
	assembler_advance(assembler, now_ns + NS_PER_S);
	fuzz_check(assembler_deadline(assembler) == TIME_NEVER);
	fuzz_check(memcmp(assembler_frame(assembler), sent, picture_size) == 0);
	assembler_destroy(assembler);
	return 0;
}
