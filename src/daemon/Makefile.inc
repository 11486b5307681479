# SPDX-License-Identifier: MIT
bin_PROGRAMS += ledsignd
ledsignd_LDADD = $(LEDSIGN_LIBS)
ledsignd_SOURCES = \
	src/daemon/account.c \
	src/daemon/account.h \
	src/daemon/daemon.c \
	src/daemon/daemon.h \
	src/daemon/fatal.c \
	src/daemon/fatal.h \
	src/daemon/main.c \
	src/daemon/options.c \
	src/daemon/options.h \
	src/daemon/paths.c \
	src/daemon/paths.h \
	src/daemon/setup.c \
	src/daemon/setup.h

EXTRA_PROGRAMS += tests/bench/ledsignd_stamped
tests_bench_ledsignd_stamped_SOURCES = $(ledsignd_SOURCES) tests/bench/stamps.c
tests_bench_ledsignd_stamped_LDADD = $(ledsignd_LDADD)
tests_bench_ledsignd_stamped_LDFLAGS = $(AM_LDFLAGS) -Wl,--wrap=output_submit
