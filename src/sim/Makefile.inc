# SPDX-License-Identifier: MIT
libledsign_a_SOURCES += \
	src/sim/sim.c \
	src/sim/sim.h \
	src/sim/vcd.c \
	src/sim/vcd.h
