ACLOCAL_AMFLAGS = -I m4
AM_CPPFLAGS = -I$(srcdir)/include -I$(srcdir)/src -D_GNU_SOURCE
AM_CFLAGS = $(WARNING_CFLAGS)
AM_LDFLAGS = $(OPENMP_CFLAGS)
ARFLAGS = cr

include_HEADERS = include/exemplar.h
pkgconfig_DATA = exemplar.pc
dist_man_MANS = docs/libexemplar.3
nobase_dist_doc_DATA = \
    README.md LICENSE docs/accuracy.md docs/architecture.md docs/building.md docs/c-interface.md \
    docs/devices.md docs/guide.md docs/jobs.md docs/metrics.md docs/performance.md \
    docs/files.md docs/mpi.md docs/python.md docs/radius.md docs/streams.md docs/report.png \
    docs/evaluating.md docs/facilities.md docs/models.md docs/molecules.md docs/segments.md docs/training.md
EXTRA_DIST = pyproject.toml quickstart
CLEANFILES =
noinst_LTLIBRARIES =
.PHONY: bench check-sanitized

include src/Makefile.inc
include bench/Makefile.inc
include tests/Makefile.inc

# pip builds the Python package, so make only ships it.
dist-hook:
	cd $(srcdir) && tar -chf - python/LICENSE python/*.py python/*.sh python/*.toml python/*/*.py python/*/py.typed | \
	    tar -xf - -C '$(abs_builddir)/$(distdir)'
