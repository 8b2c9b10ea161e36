# Benchmarks. "make bench" builds and runs them.

EXTRA_PROGRAMS = bench/evaluate
bench_evaluate_SOURCES = bench/evaluate.c bench/peak.c bench/peak.h
bench_evaluate_CFLAGS = $(AM_CFLAGS) -ffp-contract=fast
bench_evaluate_LDADD = src/libinternal.la
CLEANFILES += bench/evaluate$(EXEEXT)
EXTRA_DIST += bench/memory.sh

bench: bench/evaluate$(EXEEXT) $(bin_PROGRAMS)
	bench/evaluate$(EXEEXT)
if WITH_COMMAND
	$(SHELL) $(srcdir)/bench/memory.sh ./exemplar$(EXEEXT)
endif
