# SPDX-License-Identifier: MIT
# Here each target replays its corpus; see fuzz.h.
check_PROGRAMS += \
	tests/fuzz/fuzz_artnet \
	tests/fuzz/fuzz_assembler \
	tests/fuzz/fuzz_ddp \
	tests/fuzz/fuzz_e131
