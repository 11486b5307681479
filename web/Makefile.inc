# SPDX-License-Identifier: MIT
nobase_dist_pkgdata_DATA = \
	web/css/base.css \
	web/css/controls.css \
	web/css/views.css \
	web/css/wizard.css \
	web/index.html \
	web/lib/api.js \
	web/lib/dom.js \
	web/lib/format.js \
	web/lib/frames.js \
	web/lib/geometry.js \
	web/lib/icons.js \
	web/lib/leds.js \
	web/lib/sign.js \
	web/lib/widgets.js \
	web/logo.svg \
	web/main.js \
	web/views/composer.js \
	web/views/display.js \
	web/views/health.js \
	web/views/library.js \
	web/views/live.js \
	web/views/message_form.js \
	web/views/messages.js \
	web/views/notices.js \
	web/views/preview.js \
	web/views/schedule.js \
	web/views/setup.js \
	web/views/sign_in.js \
	web/views/wizard.js \
	web/views/wizard_questions.js \
	web/wizard/bench.js \
	web/wizard/interview.js \
	web/wizard/layout.js \
	web/wizard/libconfig.js \
	web/wizard/multiplex.js \
	web/wizard/panel.js \
	web/wizard/picture.js

EXTRA_DIST += web/lib/types.d.ts web/package.json
