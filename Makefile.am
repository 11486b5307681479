# SPDX-License-Identifier: MIT
# One non-recursive build. Each folder adds its own files in a Makefile.inc.

AM_CPPFLAGS = -include autoconf.h -I$(srcdir)/src -I$(srcdir)/tests/unit \
	-DPKGDATADIR='"$(pkgdatadir)"' -DLOCALSTATEDIR='"$(localstatedir)"' \
	-DSOURCEDIR='"$(srcdir)"' -DSYSCONFDIR='"$(sysconfdir)"' -DTEST_DATA_DIR='"$(srcdir)/tests/data"' \
	$(patsubst -I%,-isystem %,$(DEPS_CFLAGS) $(MQTT_CFLAGS) $(SIGNCTL_CFLAGS) $(CMOCKA_CFLAGS))
AM_CFLAGS = -std=gnu11 -pthread -Wall -Wextra -Wshadow -Wformat=2 -Wundef -Wvla \
	-Wmissing-prototypes -Wstrict-prototypes -Wwrite-strings -Wno-unused-parameter $(WERROR)
AM_LDFLAGS = -pthread -Wl,--as-needed

ARFLAGS = cr

bin_PROGRAMS =
check_PROGRAMS =
EXTRA_PROGRAMS =
noinst_LIBRARIES = libledsign.a
libledsign_a_SOURCES =
LEDSIGN_LIBS = libledsign.a $(DEPS_LIBS) $(MQTT_LIBS)
# Folders that are built in go file by file: a whole folder would take the build's objects along.
EXTRA_DIST = LICENSE README.md docs/images tests/data .clang-format .clang-tidy .flake8 \
	$(shell find $(srcdir)/docs $(srcdir)/tests -path '*/tests/data' -prune -o \
		-regex '.*\.\(md\|c\|h\|py\|sh\|m?js\|json\)' -print) \
	$(filter-out %/js %/signctl,$(wildcard $(srcdir)/tools/*)) $(wildcard $(srcdir)/tools/js/*.js*)
CLEANFILES =

# A unit test is one line, "check_PROGRAMS += tests/unit/FOLDER/test_NAME".
LDADD = $(LEDSIGN_LIBS) $(CMOCKA_LIBS)
TESTS = $(check_PROGRAMS)

include src/base/Makefile.inc
include src/bus/Makefile.inc
include src/sim/Makefile.inc
include src/scan/Makefile.inc
include src/scan/hub75/Makefile.inc
include src/scan/dmd/Makefile.inc
include src/scan/10lol/Makefile.inc
include src/layout/Makefile.inc
include src/render/Makefile.inc
include src/stream/Makefile.inc
include src/content/Makefile.inc
include src/display/Makefile.inc
include src/api/Makefile.inc
include src/api/content/Makefile.inc
include src/config/Makefile.inc
include src/daemon/Makefile.inc
include tools/signctl/Makefile.inc
include web/Makefile.inc
include etc/Makefile.inc

# For tools/lint, which runs in the source folder.
print-lint-flags:
	$(info -I$(abs_builddir) $(subst $(srcdir)/,$(abs_srcdir)/,$(AM_CPPFLAGS)) -std=gnu11)
print-lint-skipped:
	@echo src/bus/gpio_$(if $(filter 1.%,$(shell $(PKG_CONFIG) --modversion libgpiod)),v2,v1).c
