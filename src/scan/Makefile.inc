# SPDX-License-Identifier: MIT
libledsign_a_SOURCES += \
	src/scan/backend.h \
	src/scan/backends.c \
	src/scan/ddp.c \
	src/scan/output.c \
	src/scan/output.h \
	src/scan/pace.c \
	src/scan/pace.h

check_PROGRAMS += \
	tests/unit/scan/test_pace
