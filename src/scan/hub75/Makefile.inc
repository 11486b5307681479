# SPDX-License-Identifier: MIT
libledsign_a_SOURCES += \
	src/bus/matrix.h \
	src/bus/matrix_player.c \
	src/scan/hub75/chips.c \
	src/scan/hub75/chips.h \
	src/scan/hub75/config.c \
	src/scan/hub75/config.h \
	src/scan/hub75/encoder.c \
	src/scan/hub75/encoder.h \
	src/scan/hub75/hub75.c \
	src/scan/hub75/hub75.h \
	src/scan/hub75/kernel.h \
	src/scan/hub75/multiplex.c \
	src/scan/hub75/multiplex.h \
	src/scan/hub75/pins.c \
	src/scan/hub75/pins.h \
	src/scan/hub75/plan.c \
	src/scan/hub75/plan.h \
	src/scan/hub75/rows.c \
	src/scan/hub75/rows.h \
	src/scan/hub75/vector.c \
	src/scan/hub75/vector_avx2.h \
	src/scan/hub75/vector_neon.h \
	src/sim/hub75.c \
	src/sim/hub75.h \
	src/sim/hub75_board.c \
	src/sim/hub75_board.h \
	src/sim/hub75_device.c

check_PROGRAMS += \
	tests/unit/scan/test_hub75 \
	tests/unit/scan/test_hub75_config \
	tests/unit/scan/test_hub75_encoder \
	tests/unit/scan/test_hub75_plan \
	tests/unit/sim/test_hub75_model

EXTRA_PROGRAMS += tests/bench/encode
tests_bench_encode_SOURCES = tests/bench/encode.c tests/bench/textbook.h
tests_bench_encode_LDADD = tests/bench/textbook.o $(LEDSIGN_LIBS)
CLEANFILES += tests/bench/encode

# The yardstick's flags come last, so that CFLAGS cannot move it.
tests/bench/textbook.o: tests/bench/textbook.c tests/bench/textbook.h
	$(AM_V_CC)$(MKDIR_P) $(@D) && $(COMPILE) -O2 -fno-tree-vectorize -c -o $@ $<
