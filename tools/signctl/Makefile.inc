# SPDX-License-Identifier: MIT
bin_PROGRAMS += signctl
signctl_LDADD = libledsign.a $(SIGNCTL_LIBS)
signctl_SOURCES = \
	tools/signctl/actions.c \
	tools/signctl/actions.h \
	tools/signctl/assets.c \
	tools/signctl/client.c \
	tools/signctl/client.h \
	tools/signctl/command.h \
	tools/signctl/discover.c \
	tools/signctl/display.c \
	tools/signctl/file.c \
	tools/signctl/file.h \
	tools/signctl/main.c \
	tools/signctl/messages.c \
	tools/signctl/options.c \
	tools/signctl/print.c \
	tools/signctl/print.h \
	tools/signctl/profile.c \
	tools/signctl/profile.h \
	tools/signctl/sign.c \
	tools/signctl/status.c \
	tools/signctl/stream.c \
	tools/signctl/watch.c

dist_man_MANS = docs/signctl.1 docs/ledsignd.8

completiondir = $(datadir)/bash-completion/completions
dist_completion_DATA = tools/signctl/completion/signctl
