# SPDX-License-Identifier: MIT
libledsign_a_SOURCES += \
	src/api/content/messages.c \
	src/api/content/named.c \
	src/api/content/routes.c \
	src/api/content/routes.h
