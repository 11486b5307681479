# SPDX-License-Identifier: MIT
libledsign_a_SOURCES += \
	src/scan/10lol/10lol.c \
	src/scan/10lol/10lol.h \
	src/scan/10lol/commands.c \
	src/scan/10lol/commands.h \
	src/sim/10lol.c \
	src/sim/10lol.h

check_PROGRAMS += tests/unit/scan/test_10lol
