# SPDX-License-Identifier: MIT
libledsign_a_SOURCES += \
	src/stream/address.c \
	src/stream/address.h \
	src/stream/artnet.c \
	src/stream/assembler.c \
	src/stream/assembler.h \
	src/stream/config.c \
	src/stream/config.h \
	src/stream/coverage.c \
	src/stream/coverage.h \
	src/stream/ddp.c \
	src/stream/e131.c \
	src/stream/hints.c \
	src/stream/mixer.c \
	src/stream/mixer.h \
	src/stream/multicast.c \
	src/stream/multicast.h \
	src/stream/protocol.h \
	src/stream/receiver.c \
	src/stream/receiver.h \
	src/stream/source.c \
	src/stream/source.h \
	src/stream/status.h \
	src/stream/stream.c \
	src/stream/stream.h \
	src/stream/udp.c \
	src/stream/udp.h

check_PROGRAMS += \
	tests/unit/stream/test_frames \
	tests/unit/stream/test_hints \
	tests/unit/stream/test_protocols \
	tests/unit/stream/test_sources

include tests/bench/Makefile.inc
include tests/fuzz/Makefile.inc
