# SPDX-License-Identifier: MIT
libledsign_a_SOURCES += \
	src/render/clip.h \
	src/render/color.h \
	src/render/fonts.h \
	src/render/look.h \
	src/render/picture.h
