# SPDX-License-Identifier: MIT
# What the system tests of the hardware paths need. They make these themselves.
EXTRA_PROGRAMS += \
	tests/hardware/replay \
	tests/hardware/ledsignd-gpiod1 \
	tests/hardware/ledsignd-gpiod2 \
	tests/hardware/ledsignd-registers
CLEANFILES += $(filter tests/hardware/%,$(EXTRA_PROGRAMS)) tests/hardware/fake.so

# The daemon, with objects that take the place of some in libledsign.a.
# GPIOD is a folder from tools/sysroot.
GPIOD_LIBS = $(wildcard $(GPIOD)/usr/lib/*/libgpiod.a)
tests_hardware_ledsignd_gpiod1_SOURCES = src/bus/gpio_v1.c
tests_hardware_ledsignd_gpiod1_CPPFLAGS = -I$(GPIOD)/usr/include $(AM_CPPFLAGS)
tests_hardware_ledsignd_gpiod1_LDADD = $(ledsignd_OBJECTS) libledsign.a $(GPIOD_LIBS) $(LEDSIGN_LIBS)
tests_hardware_ledsignd_gpiod1_DEPENDENCIES = $(ledsignd_OBJECTS) libledsign.a
tests_hardware_ledsignd_gpiod2_SOURCES = src/bus/gpio_v2.c
tests_hardware_ledsignd_gpiod2_CPPFLAGS = $(tests_hardware_ledsignd_gpiod1_CPPFLAGS)
tests_hardware_ledsignd_gpiod2_LDADD = $(tests_hardware_ledsignd_gpiod1_LDADD)
tests_hardware_ledsignd_gpiod2_DEPENDENCIES = $(ledsignd_OBJECTS) libledsign.a

tests_hardware_ledsignd_registers_SOURCES = src/bus/bcm.c src/bus/matrix_bcm.c
tests_hardware_ledsignd_registers_CPPFLAGS = -I$(srcdir)/tests/hardware/fake $(AM_CPPFLAGS)
tests_hardware_ledsignd_registers_LDADD = $(ledsignd_OBJECTS) $(LEDSIGN_LIBS)
tests_hardware_ledsignd_registers_DEPENDENCIES = $(ledsignd_OBJECTS) libledsign.a

# Without $(CFLAGS): a library that is preloaded cannot have sanitizers.
tests/hardware/fake.so: $(wildcard $(srcdir)/tests/hardware/fake/*.[ch])
	@$(MKDIR_P) $(@D)
	$(AM_V_CCLD)$(CC) -I. $(AM_CPPFLAGS) $(AM_CFLAGS) -O2 -g -shared -fPIC -o $@ \
		$(filter %.c,$^)
