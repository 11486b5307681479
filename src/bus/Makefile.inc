# SPDX-License-Identifier: MIT
libledsign_a_SOURCES += \
	src/bus/bcm.c \
	src/bus/bcm.h \
	src/bus/board.c \
	src/bus/board.h \
	src/bus/gpio.c \
	src/bus/gpio.h \
	src/bus/gpio_api.h \
	src/bus/matrix_bcm.c \
	src/bus/matrix_buses.c \
	src/bus/matrix_buses.h \
	src/bus/matrix_gpiod.c \
	src/bus/matrix_rp1.c \
	src/bus/mmio.h \
	src/bus/realtime.c \
	src/bus/realtime.h \
	src/bus/rp1.h \
	src/bus/sysfile.c \
	src/bus/sysfile.h \
	src/daemon/doctor.c \
	src/daemon/doctor.h

if HAVE_GPIOD_V2
libledsign_a_SOURCES += src/bus/gpio_v2.c
else
libledsign_a_SOURCES += src/bus/gpio_v1.c
endif

check_PROGRAMS += tests/unit/bus/test_board tests/unit/bus/test_doctor tests/unit/bus/test_examples
tests_unit_bus_test_examples_SOURCES = \
	docs/examples/ascii.c \
	docs/examples/one_register.c \
	tests/unit/bus/test_examples.c

include tests/hardware/Makefile.inc
