# SPDX-License-Identifier: MIT
libledsign_a_SOURCES += \
	src/content/content.h \
	src/content/player.h
