// SPDX-License-Identifier: MIT
#include "datagrams.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	return fuzz_datagrams(&e131_protocol, data, size);
}
