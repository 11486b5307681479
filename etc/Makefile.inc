# SPDX-License-Identifier: MIT
# systemd and udev look in lib, whatever libdir is.
systemdunitdir = $(prefix)/lib/systemd/system
sysusersdir = $(prefix)/lib/sysusers.d
udevrulesdir = $(prefix)/lib/udev/rules.d
examplesdir = $(docdir)/examples

systemdunit_DATA = etc/ledsign.service
dist_udevrules_DATA = etc/60-ledsign.rules
examples_DATA = etc/pwm-timing.service.conf
dist_examples_DATA = \
	etc/examples/10lol-serial.conf \
	etc/examples/10lol-spi.conf \
	etc/examples/dmd-shop-ticker.conf \
	etc/examples/dmd-wall.conf \
	etc/examples/hub75-adafruit-hat.conf \
	etc/examples/hub75-outdoor.conf \
	etc/examples/hub75-three-chains.conf \
	etc/examples/hub75-wall.conf \
	etc/examples/lighting-fixture.conf \
	etc/examples/mqtt-fleet.conf

EXTRA_DIST += debian etc/ledsign.avahi etc/ledsign.conf etc/ledsign.service.in \
	etc/ledsign.sysusers etc/pwm-timing.service.conf.in tools/build-package
CLEANFILES += $(systemdunit_DATA) $(examples_DATA)

$(systemdunit_DATA) $(examples_DATA): %: %.in Makefile
	$(AM_V_GEN)$(MKDIR_P) etc && sed 's|@bindir[@]|$(bindir)|g' $< >$@

# FROM:TO. The owner edits these, so one that was changed is neither replaced nor removed.
owned_files = \
	etc/ledsign.conf:$(sysconfdir)/ledsign/ledsign.conf \
	etc/ledsign.avahi:$(sysconfdir)/avahi/services/ledsign.service

install-data-local:
	$(INSTALL_DATA) -D $(srcdir)/etc/ledsign.sysusers "$(DESTDIR)$(sysusersdir)/ledsign.conf"
	for pair in $(owned_files); do \
		to="$(DESTDIR)$${pair#*:}"; \
		test -e "$$to" || $(INSTALL_DATA) -D "$(srcdir)/$${pair%%:*}" "$$to" || exit; \
	done

uninstall-local:
	rm -f "$(DESTDIR)$(sysusersdir)/ledsign.conf"
	for pair in $(owned_files); do \
		to="$(DESTDIR)$${pair#*:}"; \
		if cmp -s "$(srcdir)/$${pair%%:*}" "$$to"; then rm "$$to"; fi; \
	done
