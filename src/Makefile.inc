# The libraries and the commands.

library_cflags = $(AM_CFLAGS) $(LIBRARY_CFLAGS)

# All of the library's code. Tests link it too, since they reach what the library hides.
noinst_LTLIBRARIES += src/libinternal.la
src_libinternal_la_CFLAGS = $(library_cflags) $(OPENMP_CFLAGS) $(OPENCL_CFLAGS) $(CLBLAST_CFLAGS)
src_libinternal_la_LIBADD = src/libbaseline.la $(LIBRARY_LIBS)
src_libinternal_la_SOURCES = \
    src/core/abi.c src/core/abi.h src/core/assign.c src/core/backend.h src/core/backends.c \
    src/core/bounds.c src/core/bounds.h src/core/centre.c src/core/centre.h src/core/clock.h \
    src/core/copy.c src/core/copy.h src/core/devices.c src/core/devices.h src/core/e0.c \
    src/core/e0.h src/core/error.c src/core/error.h src/core/evaluate.c src/core/evaluate.h \
    src/core/exact.c src/core/exact.h src/core/frame.c src/core/frame.h src/core/ground.c \
    src/core/ground.h src/core/half.h src/core/layout.c src/core/layout.h src/core/lengths.c \
    src/core/lengths.h src/core/matrix.c src/core/matrix.h src/core/measure.c src/core/measure.h \
    src/core/memory.c src/core/memory.h src/core/metric.c src/core/metric.h src/core/note.c \
    src/core/note.h src/core/parallel.c src/core/parallel.h src/core/precomputed.c \
    src/core/precomputed.h src/core/problem.c src/core/problem.h src/core/progress.h \
    src/core/random.h src/core/request.c src/core/request.h src/core/rounding.c \
    src/core/rounding.h src/core/sets.c src/core/sets.h src/core/sizes.h src/core/summary.c \
    src/core/sums.c src/core/sums.h src/core/table.c src/core/table.h src/core/total.h \
    src/core/weights.c src/core/weights.h src/cpu/backend.c src/cpu/backend.h src/cpu/cpu.h \
    src/cpu/isa.c src/cpu/kernels.h src/cpu/pairwise.c src/cpu/plan.c src/cpu/plan.h \
    src/cpu/recall.h src/cpu/run.c src/opencl/opencl.h src/optimize/candidates.c \
    src/optimize/candidates.h src/optimize/certify.c src/optimize/certify.h src/optimize/greedy.c \
    src/optimize/greedy.h src/optimize/neighbours.c src/optimize/neighbours.h \
    src/optimize/opening.c src/optimize/opening.h src/optimize/pool.c src/optimize/pool.h \
    src/optimize/ranking.c src/optimize/ranking.h src/optimize/sample.c src/optimize/sample.h \
    src/optimize/screen.c src/optimize/screen.h src/optimize/select.c \
    src/optimize/shortcut/coding.c src/optimize/shortcut/coding.h src/optimize/shortcut/kept.c \
    src/optimize/shortcut/kept.h src/optimize/shortcut/nearby.c src/optimize/shortcut/nearby.h \
    src/optimize/shortcut/nodes.c src/optimize/shortcut/nodes.h src/optimize/shortcut/shortcut.c \
    src/optimize/shortcut/shortcut.h src/optimize/shortcut/tree.c src/optimize/shortcut/tree.h \
    src/optimize/solution.c src/optimize/solution.h src/optimize/stream/answer.c \
    src/optimize/stream/bank.c src/optimize/stream/bank.h src/optimize/stream/feed.c \
    src/optimize/stream/held.c src/optimize/stream/judge.c src/optimize/stream/judge.h \
    src/optimize/stream/recipe.c src/optimize/stream/recipe.h src/optimize/stream/replay.c \
    src/optimize/stream/reservoir.c src/optimize/stream/reservoir.h src/optimize/stream/rules.c \
    src/optimize/stream/rules.h src/optimize/stream/sieve.c src/optimize/stream/sieve.h \
    src/optimize/stream/stream.c src/optimize/stream/stream.h src/optimize/swaps.c \
    src/optimize/swaps.h src/team/backend.c src/team/backend.h src/team/fetch.c src/team/fetch.h \
    src/team/fingerprint.c src/team/fingerprint.h src/team/link.h src/team/team.c src/team/team.h

kernels = cl/common.cl cl/cell.cl cl/custom.cl cl/pairwise.cl cl/tiled_cpu.cl cl/tiled_gpu.cl
dist_pkgdata_DATA = cl/examples/great-circle.cl
EXTRA_DIST += $(kernels) cl/embed.sh src/exemplar.map src/mpi/exemplar-mpi.map \
    src/cli/completion.bash
CLEANFILES += embedded_kernels.c

embedded_kernels.c: $(kernels) cl/embed.sh
	$(AM_V_GEN)(cd $(srcdir) && $(SHELL) cl/embed.sh $(kernels)) >$@.new && mv $@.new $@

if WITH_OPENCL
nodist_src_libinternal_la_SOURCES = embedded_kernels.c
src_libinternal_la_SOURCES += \
    src/opencl/backend.c src/opencl/backend.h src/opencl/buffers.c src/opencl/buffers.h \
    src/opencl/context.c src/opencl/context.h src/opencl/device.c src/opencl/device.h \
    src/opencl/events.c src/opencl/events.h src/opencl/free_memory.c src/opencl/free_memory.h \
    src/opencl/launch.c src/opencl/launch.h src/opencl/nvidia.c src/opencl/nvidia.h \
    src/opencl/open.c src/opencl/plan.c src/opencl/plan.h src/opencl/probe.c src/opencl/probe.h \
    src/opencl/reduce.c src/opencl/reduce.h src/opencl/run.c src/opencl/shapes.c \
    src/opencl/shapes.h src/opencl/status.c src/opencl/status.h src/opencl/tuning.c \
    src/opencl/tuning.h src/opencl/upload.c src/opencl/upload.h src/opencl/variant.c \
    src/opencl/variant.h
else
src_libinternal_la_SOURCES += src/opencl/absent.c
endif

# The micro-kernels are compiled once for each instruction set.
micro_kernels = \
    src/cpu/kernels/codes.c src/cpu/kernels/descent.c src/cpu/kernels/exact.c \
    src/cpu/kernels/formulas.h src/cpu/kernels/fp32.c src/cpu/kernels/fp64.c \
    src/cpu/kernels/gains.h src/cpu/kernels/multiply.h src/cpu/kernels/simd.h \
    src/cpu/kernels/strips.c src/cpu/kernels/tile.h

noinst_LTLIBRARIES += src/libbaseline.la
src_libbaseline_la_SOURCES = $(micro_kernels)
src_libbaseline_la_CFLAGS = $(library_cflags) -DISA=baseline

if HAVE_AVX2
noinst_LTLIBRARIES += src/libavx2.la
src_libavx2_la_SOURCES = $(micro_kernels)
src_libavx2_la_CFLAGS = $(library_cflags) -DISA=avx2 $(AVX2_CFLAGS)
src_libinternal_la_LIBADD += src/libavx2.la
endif

if HAVE_AVX512
noinst_LTLIBRARIES += src/libavx512.la
src_libavx512_la_SOURCES = $(micro_kernels)
src_libavx512_la_CFLAGS = $(library_cflags) -DISA=avx512 $(AVX512_CFLAGS)
src_libinternal_la_LIBADD += src/libavx512.la
endif

lib_LTLIBRARIES = libexemplar.la
libexemplar_la_SOURCES =
libexemplar_la_LIBADD = src/libinternal.la
libexemplar_la_LDFLAGS = -version-info $(LIBRARY_VERSION) -no-undefined $(OPENMP_CFLAGS)
EXTRA_libexemplar_la_DEPENDENCIES = src/exemplar.map
if HAVE_VERSION_SCRIPT
libexemplar_la_LDFLAGS += -Wl,--version-script=$(srcdir)/src/exemplar.map
endif

if WITH_MPI
lib_LTLIBRARIES += libexemplar-mpi.la
include_HEADERS += include/exemplar-mpi.h
pkgconfig_DATA += exemplar-mpi.pc
libexemplar_mpi_la_SOURCES = src/mpi/link.c
libexemplar_mpi_la_CFLAGS = $(library_cflags) $(MPI_CFLAGS)
libexemplar_mpi_la_LIBADD = libexemplar.la $(MPI_LIBS)
libexemplar_mpi_la_LDFLAGS = -version-info $(LIBRARY_VERSION) -no-undefined
EXTRA_libexemplar_mpi_la_DEPENDENCIES = src/mpi/exemplar-mpi.map
if HAVE_VERSION_SCRIPT
libexemplar_mpi_la_LDFLAGS += -Wl,--version-script=$(srcdir)/src/mpi/exemplar-mpi.map
endif
endif

if WITH_COMMAND
bin_PROGRAMS = exemplar
dist_man_MANS += docs/exemplar.1
command_cflags = $(AM_CFLAGS) $(ZLIB_CFLAGS) $(JANSSON_CFLAGS) $(PNG_CFLAGS)
command_libs = \
    src/libcommand.a libexemplar.la $(ZLIB_LIBS) $(JANSSON_LIBS) $(PNG_LIBS) $(CSV_LIBS) -lm
exemplar_SOURCES = src/cli/holder.c src/cli/main.c
exemplar_CFLAGS = $(command_cflags)
exemplar_LDADD = $(command_libs)

if WITH_MPI
bin_PROGRAMS += exemplar-mpi
dist_man_MANS += docs/exemplar-mpi.1
exemplar_mpi_SOURCES = \
    src/cli/mpi/holder.c src/cli/mpi/holder.h src/cli/mpi/main.c src/cli/mpi/ranks.c \
    src/cli/mpi/ranks.h src/cli/mpi/slice.c src/cli/mpi/slice.h
exemplar_mpi_CFLAGS = $(command_cflags) $(MPI_CFLAGS)
exemplar_mpi_LDADD = libexemplar-mpi.la $(command_libs) $(MPI_LIBS)
endif

# What the two commands share.
noinst_LIBRARIES = src/libcommand.a
src_libcommand_a_CFLAGS = $(command_cflags)
src_libcommand_a_SOURCES = \
    src/cli/arguments.c src/cli/arguments.h src/cli/array.c src/cli/array.h src/cli/assign.c \
    src/cli/check.c src/cli/commands.c src/cli/commands.h src/cli/dataset.c src/cli/dataset.h \
    src/cli/devices.c src/cli/devices.h src/cli/dropped.c src/cli/dropped.h src/cli/evaluate.c \
    src/cli/export.c src/cli/files.c src/cli/files.h src/cli/flags.c src/cli/flags.h \
    src/cli/holder.h src/cli/interrupt.c src/cli/interrupt.h src/cli/job.c src/cli/job.h \
    src/cli/message.c src/cli/message.h src/cli/name_index.c src/cli/name_index.h src/cli/names.c \
    src/cli/names.h src/cli/originals.c src/cli/originals.h src/cli/output.c src/cli/output.h \
    src/cli/pass.c src/cli/pass.h src/cli/picks.c src/cli/picks.h src/cli/print.c src/cli/print.h \
    src/cli/progress.c src/cli/progress.h src/cli/read/arff.c src/cli/read/binary.c \
    src/cli/read/binary.h src/cli/read/clues.c src/cli/read/clues.h src/cli/read/decode.c \
    src/cli/read/decode.h src/cli/read/delimited.c src/cli/read/head.c src/cli/read/head.h \
    src/cli/read/heading.c src/cli/read/heading.h src/cli/read/idx.c src/cli/read/input.c \
    src/cli/read/input.h src/cli/read/layout.c src/cli/read/layout.h src/cli/read/libsvm.c \
    src/cli/read/lines.c src/cli/read/lines.h src/cli/read/npy.c src/cli/read/number.c \
    src/cli/read/number.h src/cli/read/phylip.c src/cli/read/records.c src/cli/read/records.h \
    src/cli/read/rows.c src/cli/read/rows.h src/cli/read/sets.c src/cli/read/sets.h \
    src/cli/read/span.h src/cli/read/square.c src/cli/read/square.h src/cli/read/table.c \
    src/cli/read/table.h src/cli/read/text.c src/cli/read/text.h src/cli/read/text_formats.c \
    src/cli/read/text_formats.h src/cli/read/triangle.c src/cli/read/tsplib.c src/cli/read/vecs.c \
    src/cli/report/charts.c src/cli/report/charts.h src/cli/report/glimpse.c \
    src/cli/report/glimpse.h src/cli/report/picture.c src/cli/report/picture.h \
    src/cli/report/projection.c src/cli/report/projection.h src/cli/report/report.c \
    src/cli/report/report.h src/cli/scaling.c src/cli/scaling.h src/cli/select.c \
    src/cli/settings.c src/cli/settings.h src/cli/stream.c src/cli/suggest.c src/cli/suggest.h \
    src/cli/tally.c src/cli/tally.h src/cli/trial.c src/cli/trial.h src/cli/values.c \
    src/cli/values.h src/cli/weights.c src/cli/weights.h

# The shell looks a completion up by the command's name.
install-data-local:
	$(MKDIR_P) '$(DESTDIR)$(completiondir)'
	$(INSTALL_DATA) $(srcdir)/src/cli/completion.bash '$(DESTDIR)$(completiondir)/exemplar'

uninstall-local:
	rm -f '$(DESTDIR)$(completiondir)/exemplar'
endif
