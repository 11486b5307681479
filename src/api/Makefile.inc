# SPDX-License-Identifier: MIT
libledsign_a_SOURCES += \
	src/api/access.c \
	src/api/access.h \
	src/api/api.c \
	src/api/api.h \
	src/api/clients.c \
	src/api/clients.h \
	src/api/config.c \
	src/api/digest.c \
	src/api/digest.h \
	src/api/files.c \
	src/api/files.h \
	src/api/form.c \
	src/api/form.h \
	src/api/gate.c \
	src/api/gate.h \
	src/api/http.c \
	src/api/http.h \
	src/api/listen.c \
	src/api/listen.h \
	src/api/mqtt/discovery.c \
	src/api/mqtt/discovery.h \
	src/api/mqtt/inbox.c \
	src/api/mqtt/inbox.h \
	src/api/mqtt/ledger.c \
	src/api/mqtt/ledger.h \
	src/api/mqtt/mqtt.h \
	src/api/parts.h \
	src/api/reply.c \
	src/api/request.c \
	src/api/response.c \
	src/api/response.h \
	src/api/route.h \
	src/api/router.c \
	src/api/router.h \
	src/api/routes/hub75.c \
	src/api/routes/metrics.c \
	src/api/routes/openapi.c \
	src/api/routes/outputs.c \
	src/api/routes/patterns.c \
	src/api/routes/pictures.c \
	src/api/routes/status.c \
	src/api/routes/status.h \
	src/api/routes/stream.c \
	src/api/routes/tokens.c \
	src/api/routes/watch.c \
	src/api/routes/watch.h \
	src/api/routes/web.c \
	src/api/routes/web.h \
	src/api/server.c \
	src/api/server.h \
	src/api/tokens.c \
	src/api/tokens.h

AM_CPPFLAGS += -DOPENAPI_FILE='"$(srcdir)/src/api/openapi.json"'
EXTRA_DIST += src/api/openapi.json
openapi_object = src/api/routes/openapi.$(OBJEXT)
$(openapi_object): src/api/openapi.json

if HAVE_MQTT
libledsign_a_SOURCES += src/api/mqtt/mqtt.c src/api/mqtt/session.c src/api/mqtt/session.h
else
libledsign_a_SOURCES += src/api/mqtt/absent.c
endif

check_PROGRAMS += \
	tests/fuzz/fuzz_request \
	tests/unit/api/test_clients \
	tests/unit/api/test_records \
	tests/unit/api/test_request \
	tests/unit/api/test_routes

EXTRA_PROGRAMS += tests/bench/bare_http
