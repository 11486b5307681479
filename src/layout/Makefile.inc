# SPDX-License-Identifier: MIT
libledsign_a_SOURCES += \
	src/layout/diagram.c \
	src/layout/layout.h \
	src/layout/project.c \
	src/layout/read.c

check_PROGRAMS += \
	tests/unit/layout/test_layout
