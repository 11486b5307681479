# SPDX-License-Identifier: MIT
libledsign_a_SOURCES += \
	src/bus/board.h \
	src/bus/gpio.h \
	src/bus/realtime.h \
	src/daemon/doctor.h
