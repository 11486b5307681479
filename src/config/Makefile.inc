# SPDX-License-Identifier: MIT
libledsign_a_SOURCES += \
	src/config/config.c \
	src/config/config.h \
	src/config/demonstration.c \
	src/config/outputs.c \
	src/config/outputs.h \
	src/config/print.c

check_PROGRAMS += tests/fuzz/fuzz_configuration
