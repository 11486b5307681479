# SPDX-License-Identifier: MIT
libledsign_a_SOURCES += \
	src/render/art.c \
	src/render/art.h \
	src/render/clip.h \
	src/render/color.c \
	src/render/color.h \
	src/render/dither.c \
	src/render/dither.h \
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
	src/render/sprite.c \
	src/render/sprite.h \
	src/render/srgb.h
