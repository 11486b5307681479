# SPDX-License-Identifier: MIT
libledsign_a_SOURCES += \
	src/bus/matrix.h \
	src/bus/matrix_player.c \
	src/scan/hub75/hub75.h \
	src/sim/hub75.h
