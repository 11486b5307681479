# SPDX-License-Identifier: MIT
libledsign_a_SOURCES += \
	src/api/api.h \
	src/api/route.h
