# SPDX-License-Identifier: MIT
libledsign_a_SOURCES += \
	src/content/assets.c \
	src/content/backup.c \
	src/content/brightness.c \
	src/content/calendar.c \
	src/content/calendar.h \
	src/content/config.c \
	src/content/content.c \
	src/content/content.h \
	src/content/dimmer.c \
	src/content/dimmer.h \
	src/content/entry.c \
	src/content/entry.h \
	src/content/fields.c \
	src/content/fields.h \
	src/content/history.c \
	src/content/history.h \
	src/content/identity.c \
	src/content/identity.h \
	src/content/internal.h \
	src/content/keeper.c \
	src/content/lane.c \
	src/content/lane.h \
	src/content/library.c \
	src/content/library.h \
	src/content/lifetime.c \
	src/content/lifetime.h \
	src/content/message.c \
	src/content/message.h \
	src/content/messages.c \
	src/content/player.c \
	src/content/player.h \
	src/content/playlist.c \
	src/content/preview.c \
	src/content/reports.c \
	src/content/requests.h \
	src/content/schedule.c \
	src/content/schedule.h \
	src/content/stage.c \
	src/content/stage.h \
	src/content/store.c \
	src/content/store.h \
	src/content/table.c \
	src/content/table.h \
	src/content/takes.c \
	src/content/template.c \
	src/content/template.h \
	src/content/variables.c \
	src/content/worker.c \
	src/content/worker.h

check_PROGRAMS += \
	tests/unit/content/test_calendar \
	tests/unit/content/test_clock \
	tests/unit/content/test_input \
	tests/unit/content/test_rotation \
	tests/unit/content/test_store \
	tests/unit/content/test_threads

check_PROGRAMS += \
	tests/fuzz/fuzz_date \
	tests/fuzz/fuzz_message \
	tests/fuzz/fuzz_schedule \
	tests/fuzz/fuzz_template
