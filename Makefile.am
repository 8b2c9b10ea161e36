ACLOCAL_AMFLAGS = -I m4
AM_CPPFLAGS = -I$(srcdir)/include -I$(srcdir)/src -D_GNU_SOURCE
AM_CFLAGS = $(WARNING_CFLAGS)

include_HEADERS = include/exemplar.h
pkgconfig_DATA = exemplar.pc
EXTRA_DIST = LICENSE README.md quickstart
CLEANFILES =
noinst_LTLIBRARIES =

include src/Makefile.inc
include bench/Makefile.inc
include tests/Makefile.inc
