# SPDX-License-Identifier: MIT
libledsign_a_SOURCES += \
	src/render/art.c \
	src/render/art.h \
	src/render/clip.c \
	src/render/clip.h \
	src/render/color.c \
	src/render/color.h \
	src/render/dither.c \
	src/render/dither.h \
	src/render/fonts.c \
	src/render/fonts.h \
	src/render/formats/decoder.c \
	src/render/formats/decoder.h \
	src/render/formats/gif.c \
	src/render/formats/jpeg.c \
	src/render/formats/png.c \
	src/render/formats/webp.c \
	src/render/look.c \
	src/render/look.h \
	src/render/patches.c \
	src/render/patches.h \
	src/render/picture.c \
	src/render/picture.h \
	src/render/scaler.c \
	src/render/scaler.h \
	src/render/scene.c \
	src/render/scene.h \
	src/render/sprite.c \
	src/render/sprite.h \
	src/render/srgb.h \
	src/render/text/catalog.c \
	src/render/text/catalog.h \
	src/render/text/face.c \
	src/render/text/face.h \
	src/render/text/fallback.c \
	src/render/text/fallback.h \
	src/render/text/fitting.c \
	src/render/text/fitting.h \
	src/render/text/galley.c \
	src/render/text/galley.h \
	src/render/text/glyphs.c \
	src/render/text/glyphs.h \
	src/render/text/prose.c \
	src/render/text/prose.h \
	src/render/text/sheet.c \
	src/render/text/sheet.h \
	src/render/text/typecase.h

check_PROGRAMS += tests/unit/render/test_clip
check_PROGRAMS += tests/unit/render/test_fonts
check_PROGRAMS += tests/unit/render/test_look
check_PROGRAMS += tests/unit/render/test_picture
check_PROGRAMS += tests/unit/render/test_text
