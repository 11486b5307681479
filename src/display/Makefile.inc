# SPDX-License-Identifier: MIT
libledsign_a_SOURCES += \
	src/display/display.c \
	src/display/display.h \
	src/display/pattern.c \
	src/display/pattern.h \
	src/display/power.c \
	src/display/power.h \
	src/display/wall_picture.c
