# Benchmarks. "make bench" builds and runs them.

benchmarks = bench/evaluate$(EXEEXT) bench/metrics$(EXEEXT) bench/sample$(EXEEXT) \
    bench/stream$(EXEEXT)
EXTRA_PROGRAMS = bench/evaluate bench/metrics bench/sample bench/stream
CLEANFILES += $(benchmarks)
EXTRA_DIST += bench/memory.sh bench/reading.sh bench/sieves.sh

workload = bench/workload.c bench/workload.h
bench_evaluate_SOURCES = bench/evaluate.c bench/peak.c bench/peak.h $(workload)
bench_evaluate_CFLAGS = $(AM_CFLAGS) -ffp-contract=fast
bench_evaluate_LDADD = src/libinternal.la
bench_metrics_SOURCES = bench/metrics.c $(workload)
bench_metrics_LDADD = src/libinternal.la
bench_sample_SOURCES = bench/sample.c $(workload)
bench_sample_LDADD = src/libinternal.la
bench_stream_SOURCES = bench/stream.c $(workload)
bench_stream_LDADD = src/libinternal.la

bench: $(benchmarks) $(bin_PROGRAMS)
	for benchmark in $(benchmarks); do $$benchmark && echo || exit; done
if WITH_COMMAND
	$(SHELL) $(srcdir)/bench/reading.sh ./exemplar$(EXEEXT)
	$(SHELL) $(srcdir)/bench/sieves.sh ./exemplar$(EXEEXT)
	$(SHELL) $(srcdir)/bench/memory.sh ./exemplar$(EXEEXT)
endif
