# SPDX-License-Identifier: MIT
libledsign_a_SOURCES += \
	src/scan/dmd/dmd.c \
	src/scan/dmd/dmd.h \
	src/sim/dmd.c \
	src/sim/dmd.h

# The port, which 10LOL shares.
libledsign_a_SOURCES += \
	src/bus/bitbang.c \
	src/bus/port.c \
	src/bus/port.h \
	src/bus/port_config.c \
	src/bus/port_device.h \
	src/bus/serial.c \
	src/bus/spidev.c \
	src/scan/port.c \
	src/scan/port.h \
	src/sim/port.c \
	src/sim/port.h

check_PROGRAMS += tests/unit/scan/test_dmd
