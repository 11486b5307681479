# SPDX-License-Identifier: MIT
libledsign_a_SOURCES += \
	src/base/bell.c \
	src/base/bell.h \
	src/base/clock.c \
	src/base/clock.h \
	src/base/ddp.h \
	src/base/error.c \
	src/base/error.h \
	src/base/feed.c \
	src/base/feed.h \
	src/base/gamma.c \
	src/base/gamma.h \
	src/base/image.c \
	src/base/image.h \
	src/base/log.c \
	src/base/log.h \
	src/base/names.c \
	src/base/names.h \
	src/base/settings.c \
	src/base/settings.h \
	src/base/settings_syntax.c \
	src/base/settings_syntax.h \
	src/base/surface.h \
	src/base/text.c \
	src/base/text.h \
	src/base/thread.c \
	src/base/thread.h \
	src/base/triple.h \
	src/base/util.h \
	src/base/wall.h

check_PROGRAMS += \
	tests/unit/base/test_handover \
	tests/unit/base/test_settings \
	tests/unit/base/test_text
