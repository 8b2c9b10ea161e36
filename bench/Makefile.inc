# Benchmarks. "make bench" builds them, and hands BENCH to bench/run as its arguments.

benchmarks = \
    bench/metrics$(EXEEXT) bench/sample$(EXEEXT) bench/serial$(EXEEXT) bench/stream$(EXEEXT) \
    bench/sweeps$(EXEEXT) bench/targets$(EXEEXT)
EXTRA_PROGRAMS = bench/metrics bench/sample bench/serial bench/stream bench/sweeps bench/targets
CLEANFILES += $(benchmarks)
EXTRA_DIST += \
    bench/common.py bench/half.py bench/jobs.py bench/large.py bench/medians.py \
    bench/memory.sh bench/overhead.py bench/past_memory.py bench/radius.py bench/peers.py bench/plots.py \
    bench/ranks.py bench/reading.sh bench/requirements.txt bench/rivals.py bench/run \
    bench/pools.py bench/sieves.sh bench/training.py

workload = bench/workload.c bench/workload.h
peak = bench/peak.c bench/peak.h
bench_metrics_SOURCES = bench/metrics.c $(workload)
bench_metrics_LDADD = src/libinternal.la
bench_sample_SOURCES = bench/sample.c $(workload)
bench_sample_LDADD = src/libinternal.la
bench_serial_SOURCES = bench/serial.c $(workload)
bench_serial_LDFLAGS = $(AM_LDFLAGS) -Wl,--wrap=exm_parallel,--wrap=exm_in_parts
bench_serial_LDADD = src/libinternal.la
bench_stream_SOURCES = bench/stream.c $(workload)
bench_stream_LDADD = src/libinternal.la
bench_sweeps_SOURCES = bench/sweeps.c bench/plain.c bench/plain.h $(peak) $(workload)
bench_sweeps_CFLAGS = $(AM_CFLAGS) $(OPENMP_CFLAGS) -ffp-contract=fast
bench_sweeps_LDADD = src/libinternal.la
bench_targets_SOURCES = bench/targets.c $(peak) $(workload)
bench_targets_CFLAGS = $(AM_CFLAGS) -ffp-contract=fast
bench_targets_LDADD = src/libinternal.la

if WITH_OPENCL
benchmarks += bench/offload$(EXEEXT) bench/offload_graph$(EXEEXT)
EXTRA_PROGRAMS += bench/offload bench/offload_graph
bench_offload_SOURCES = bench/offload.c $(double) $(peak) $(workload)
bench_offload_CFLAGS = $(AM_CFLAGS) $(OPENCL_CFLAGS) -ffp-contract=fast
bench_offload_LDFLAGS = $(AM_LDFLAGS) -export-dynamic
bench_offload_LDADD = src/libinternal.la
bench_offload_graph_SOURCES = bench/offload_graph.c $(double) $(peak) $(workload)
bench_offload_graph_CFLAGS = $(bench_offload_CFLAGS)
bench_offload_graph_LDFLAGS = $(bench_offload_LDFLAGS)
bench_offload_graph_LDADD = src/libinternal.la
endif

if WITH_MPI
benchmarks += bench/libmessages.la
EXTRA_LTLIBRARIES = bench/libmessages.la
bench_libmessages_la_SOURCES = bench/messages.c
bench_libmessages_la_CFLAGS = $(AM_CFLAGS) $(MPI_CFLAGS)
bench_libmessages_la_LIBADD = $(MPI_LIBS)
bench_libmessages_la_LDFLAGS = -shared -rpath /nowhere
endif

bench: $(benchmarks) $(bin_PROGRAMS)
	$(SHELL) $(srcdir)/bench/run $(BENCH)
