# SPDX-License-Identifier: MIT
AC_INIT([ledsign], [0.1.0])
AC_CONFIG_SRCDIR([src/base/error.h])
AC_CONFIG_AUX_DIR([.autotools])
AC_CONFIG_HEADERS([autoconf.h])
AM_INIT_AUTOMAKE([1.16 foreign subdir-objects tar-ustar -Wall -Wno-portability])
AM_SILENT_RULES([yes])

AC_PROG_CC
AC_USE_SYSTEM_EXTENSIONS
AC_SYS_LARGEFILE
AM_PROG_AR
AC_PROG_RANLIB
PKG_PROG_PKG_CONFIG

PKG_CHECK_MODULES([DEPS], [libconfig >= 1.5 libgpiod >= 1.6 libmicrohttpd gnutls jansson sqlite3
	freetype2 harfbuzz fribidi zlib libpng libjpeg libwebp libwebpdemux libexif libsystemd])
PKG_CHECK_MODULES([SIGNCTL], [libcurl >= 7.85 jansson >= 2.14 libconfig avahi-client])
AC_SEARCH_LIBS([DGifOpen], [gif], [], [AC_MSG_ERROR([giflib is missing])])
AC_SEARCH_LIBS([u8_normalize], [unistring], [], [AC_MSG_ERROR([libunistring is missing])])
AC_SEARCH_LIBS([pow], [m])

dnl ARMv6, which 32-bit Raspberry Pi OS builds for, has no 64-bit atomic instructions.
AC_LINK_IFELSE([AC_LANG_PROGRAM([[_Atomic long long count;]], [[return ++count;]])], [],
	[LIBS="$LIBS -latomic"])

PKG_CHECK_EXISTS([libgpiod >= 2], [gpiod_v2=yes])
AM_CONDITIONAL([HAVE_GPIOD_V2], [test "$gpiod_v2" = yes])

AC_ARG_WITH([mqtt], [AS_HELP_STRING([--without-mqtt], [leave out MQTT (default: if found)])])
AS_IF([test "$with_mqtt" != no],
	[PKG_CHECK_MODULES([MQTT], [libmosquitto],
		[with_mqtt=yes; AC_DEFINE([HAVE_MQTT], [1], [Define to build with libmosquitto.])],
		[AS_IF([test "$with_mqtt" = yes], [AC_MSG_ERROR([libmosquitto is missing])])])])
AM_CONDITIONAL([HAVE_MQTT], [test "$with_mqtt" = yes])

PKG_CHECK_MODULES([CMOCKA], [cmocka], [have_cmocka=yes],
	[AC_MSG_WARN([cmocka is missing, so "make check" will fail])])

AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [treat warnings as errors])])
AS_IF([test "$enable_werror" = yes], [AC_SUBST([WERROR], [-Werror])])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT
