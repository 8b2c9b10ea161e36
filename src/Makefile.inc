# The libraries and the commands.

library_cflags = $(AM_CFLAGS) $(LIBRARY_CFLAGS)

# All of the library's code. Tests link it too, since they reach what the library hides.
noinst_LTLIBRARIES += src/libinternal.la
src_libinternal_la_CFLAGS = $(library_cflags) $(OPENMP_CFLAGS) $(OPENCL_CFLAGS) $(CLBLAST_CFLAGS)
src_libinternal_la_LIBADD = src/libbaseline.la $(LIBRARY_LIBS)
src_libinternal_la_SOURCES = \
    src/backend/cpu/cpu.c src/backend/cpu/cpu.h src/backend/cpu/exact.c src/backend/cpu/exact.h \
    src/backend/cpu/formulas.h src/backend/cpu/gains.h src/backend/cpu/list_tile.h \
    src/backend/cpu/lists.c src/backend/cpu/lists.h src/backend/cpu/merge.c \
    src/backend/cpu/merge.h src/backend/cpu/micro_kernel.h src/backend/cpu/multiply.h \
    src/backend/cpu/pairwise.c src/backend/cpu/pairwise.h src/backend/cpu/plan.c \
    src/backend/cpu/plan.h src/backend/cpu/sums.c src/backend/cpu/sums.h src/backend/cpu/tile.h \
    src/backend/devices.c src/backend/devices.h src/backend/opencl/opencl.h \
    src/backend/ranks/backend.c src/backend/ranks/backend.h src/base/abi.c src/base/abi.h \
    src/base/buckets.h src/base/clock.h src/base/error.c src/base/error.h src/base/half.h \
    src/base/hash.h src/base/heap.c src/base/heap.h src/base/isa.c src/base/isa.h src/base/link.h \
    src/base/memory.c src/base/memory.h src/base/note.c src/base/note.h src/base/order.c \
    src/base/order.h src/base/parallel.c src/base/parallel.h src/base/progress.h src/base/random.h \
    src/base/ranks.c src/base/ranks.h src/base/simd.h src/base/sizes.h src/base/total.h \
    src/data/backend.h src/data/centre.c src/data/centre.h src/data/copy.c src/data/copy.h \
    src/data/draw.c src/data/draw.h src/data/encoding.c src/data/encoding.h src/data/entry.h \
    src/data/error_bound.c src/data/error_bound.h src/data/fetch.c src/data/fetch.h \
    src/data/fingerprint.c src/data/fingerprint.h src/data/ground.c src/data/ground.h \
    src/data/layout.c src/data/layout.h src/data/lengths.c src/data/lengths.h src/data/matrix.c \
    src/data/matrix.h src/data/measure.c src/data/measure.h src/data/metric.c src/data/metric.h \
    src/data/pair.h src/data/precomputed.c src/data/precomputed.h src/data/prepare.c \
    src/data/prepare.h src/data/scaling.c src/data/scaling.h src/data/scan.h src/data/sets.c \
    src/data/sets.h src/data/weights.c src/data/weights.h src/neighbours/axes.c \
    src/neighbours/axes.h src/neighbours/cells.c src/neighbours/cells.h src/neighbours/choice.c \
    src/neighbours/choice.h src/neighbours/codes.c src/neighbours/codes.h src/neighbours/descent.h \
    src/neighbours/device_lists.c src/neighbours/device_lists.h src/neighbours/distance_cache.c \
    src/neighbours/distance_cache.h src/neighbours/exact_lists.c src/neighbours/exact_lists.h \
    src/neighbours/given_graph.c src/neighbours/given_graph.h src/neighbours/graph.c \
    src/neighbours/graph.h src/neighbours/labels.c src/neighbours/labels.h \
    src/neighbours/neighbour_lists.c src/neighbours/neighbour_lists.h src/neighbours/nodes.c \
    src/neighbours/nodes.h src/neighbours/products.h src/neighbours/projection.c \
    src/neighbours/projection.h src/neighbours/radii.c src/neighbours/radii.h \
    src/neighbours/shortcut.c src/neighbours/shortcut.h src/neighbours/swap_bounds.c \
    src/neighbours/swap_bounds.h src/neighbours/tree.c src/neighbours/tree.h \
    src/objective/accurate_sums.c src/objective/accurate_sums.h src/objective/assign.c \
    src/objective/backends.c src/objective/distance_table.c src/objective/distance_table.h \
    src/objective/e0.c src/objective/e0.h src/objective/evaluate.c src/objective/evaluate.h \
    src/objective/exact.c src/objective/exact.h src/objective/factory.c src/objective/factory.h \
    src/objective/first_pick.c src/objective/first_pick.h src/objective/gain_bounds.c \
    src/objective/gain_bounds.h src/objective/lists.c src/objective/lists.h \
    src/objective/multipliers.c src/objective/multipliers.h src/objective/near_rows.c \
    src/objective/near_rows.h src/objective/nearest.c src/objective/nearest.h \
    src/objective/new_problem.c src/objective/new_problem.h src/objective/pool.c \
    src/objective/pool.h src/objective/problem.c src/objective/problem.h src/objective/request.c \
    src/objective/request.h src/objective/row_distances.c src/objective/row_distances.h \
    src/objective/sample_gains.c src/objective/sample_gains.h src/objective/solution.c \
    src/objective/solution.h src/objective/summary.c src/objective/two_nearest.c \
    src/objective/two_nearest.h src/objective/weighted_rows.c src/objective/weighted_rows.h \
    src/optimize/budget.c src/optimize/budget.h src/optimize/centres.c src/optimize/centres.h \
    src/optimize/certify.c src/optimize/certify.h src/optimize/choice_of_k.c \
    src/optimize/choice_of_k.h src/optimize/gap/ascent.c src/optimize/gap/ascent.h \
    src/optimize/gap/close.c src/optimize/gap/close.h src/optimize/gap/core.c \
    src/optimize/gap/core.h src/optimize/gap/crossover.c src/optimize/gap/crossover.h \
    src/optimize/graph/given.c src/optimize/graph/greedy.c src/optimize/graph/levels.c \
    src/optimize/graph/levels.h src/optimize/graph/picks.h src/optimize/graph/remote.c \
    src/optimize/graph/remote.h src/optimize/graph/swaps.c src/optimize/greedy.c \
    src/optimize/greedy.h src/optimize/groups.c src/optimize/groups.h src/optimize/quotas.c \
    src/optimize/quotas.h src/optimize/ranking.c src/optimize/ranking.h src/optimize/sample.c \
    src/optimize/sample.h src/optimize/select.c src/optimize/solve.c src/optimize/solve.h \
    src/optimize/stream/answer.c src/optimize/stream/feed.c src/optimize/stream/held.c \
    src/optimize/stream/replay.c src/optimize/stream/reservoir.c src/optimize/stream/reservoir.h \
    src/optimize/stream/rules.c src/optimize/stream/rules.h src/optimize/stream/sieve.c \
    src/optimize/stream/sieve.h src/optimize/stream/sieves.c src/optimize/stream/sieves.h \
    src/optimize/stream/stream.c src/optimize/stream/stream.h src/optimize/swaps.c \
    src/optimize/swaps.h

kernels = \
    cl/bits.cl cl/cell.cl cl/common.cl cl/custom.cl cl/lists.cl cl/pairwise.cl cl/scan.cl \
    cl/tiled_cpu.cl cl/tiled_gpu.cl
dist_pkgdata_DATA = cl/examples/great-circle.cl
EXTRA_DIST += $(kernels) cl/embed.sh src/exemplar.map src/mpi/exemplar-mpi.map \
    src/cli/completion.bash
CLEANFILES += embedded_kernels.c

embedded_kernels.c: $(kernels) cl/embed.sh
	$(AM_V_GEN)(cd $(srcdir) && $(SHELL) cl/embed.sh $(kernels)) >$@.new && mv $@.new $@

if WITH_OPENCL
nodist_src_libinternal_la_SOURCES = embedded_kernels.c
src_libinternal_la_SOURCES += \
    src/backend/opencl/backend.c src/backend/opencl/backend.h src/backend/opencl/buffers.c \
    src/backend/opencl/buffers.h src/backend/opencl/clblast_cache.c \
    src/backend/opencl/clblast_cache.h src/backend/opencl/context.c src/backend/opencl/context.h \
    src/backend/opencl/device.c src/backend/opencl/device.h src/backend/opencl/events.c \
    src/backend/opencl/events.h src/backend/opencl/free_memory.c src/backend/opencl/free_memory.h \
    src/backend/opencl/kernel.c src/backend/opencl/kernel.h src/backend/opencl/launch.c \
    src/backend/opencl/launch.h src/backend/opencl/list_batch.c src/backend/opencl/list_batch.h \
    src/backend/opencl/lists.c src/backend/opencl/lists.h src/backend/opencl/nvidia.c \
    src/backend/opencl/nvidia.h src/backend/opencl/open.c src/backend/opencl/plan.c \
    src/backend/opencl/plan.h src/backend/opencl/probe.c src/backend/opencl/probe.h \
    src/backend/opencl/properties.h src/backend/opencl/queue.c src/backend/opencl/queue.h \
    src/backend/opencl/reduce.c src/backend/opencl/reduce.h src/backend/opencl/scan.c \
    src/backend/opencl/scan.h src/backend/opencl/scan_results.c src/backend/opencl/scan_results.h \
    src/backend/opencl/shapes.c src/backend/opencl/shapes.h src/backend/opencl/state.h \
    src/backend/opencl/status.c src/backend/opencl/status.h src/backend/opencl/sums.c \
    src/backend/opencl/sums.h src/backend/opencl/tuning.c src/backend/opencl/tuning.h \
    src/backend/opencl/upload.c src/backend/opencl/upload.h src/backend/opencl/variant.c \
    src/backend/opencl/variant.h
else
src_libinternal_la_SOURCES += src/backend/opencl/absent.c
endif

# The micro-kernels are compiled once for each instruction set.
micro_kernels = \
    src/backend/cpu/fp32_tmpl.c src/backend/cpu/fp64_tmpl.c src/data/bits_tmpl.c \
    src/data/layout_tmpl.c src/data/matrix_tmpl.c src/data/measure_tmpl.c \
    src/neighbours/codes_tmpl.c src/neighbours/descent_tmpl.c src/neighbours/products_tmpl.c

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
command_cflags = $(AM_CFLAGS) $(ZLIB_CFLAGS) $(JANSSON_CFLAGS) $(PNG_CFLAGS) $(LIBZIP_CFLAGS) $(HDF5_CFLAGS)
command_libs = \
    src/libcommand.a libexemplar.la $(ZLIB_LIBS) $(JANSSON_LIBS) $(PNG_LIBS) $(CSV_LIBS) \
    $(LIBZIP_LIBS) $(HDF5_LIBS) -lm
exemplar_SOURCES = src/cli/main.c
exemplar_CFLAGS = $(command_cflags)
exemplar_LDADD = $(command_libs)

if WITH_MPI
bin_PROGRAMS += exemplar-mpi
dist_man_MANS += docs/exemplar-mpi.1
exemplar_mpi_SOURCES = \
    src/cli/mpi/main.c src/cli/mpi/ranks.c src/cli/mpi/ranks.h src/cli/mpi/slice.c \
    src/cli/mpi/slice.h src/cli/mpi/steps.c src/cli/mpi/steps.h
exemplar_mpi_CFLAGS = $(command_cflags) $(MPI_CFLAGS)
exemplar_mpi_LDADD = libexemplar-mpi.la $(command_libs) $(MPI_LIBS)
endif

# What the two commands share.
noinst_LIBRARIES = src/libcommand.a
src_libcommand_a_CFLAGS = $(command_cflags)
src_libcommand_a_SOURCES = \
    src/cli/base/array.c src/cli/base/array.h src/cli/base/duckdb.c src/cli/base/duckdb.h \
    src/cli/base/interrupt.c src/cli/base/interrupt.h src/cli/base/message.c \
    src/cli/base/message.h src/cli/base/name_index.c src/cli/base/name_index.h \
    src/cli/base/names.c src/cli/base/names.h src/cli/base/output.c src/cli/base/output.h \
    src/cli/base/profile.c src/cli/base/profile.h src/cli/base/progress.c src/cli/base/progress.h \
    src/cli/base/span.h src/cli/base/suggest.c src/cli/base/suggest.h src/cli/base/vocabulary.c \
    src/cli/base/vocabulary.h src/cli/commands/assign.c src/cli/commands/check.c \
    src/cli/commands/check.h src/cli/commands/commands.h src/cli/commands/devices.c \
    src/cli/commands/evaluate.c src/cli/commands/run.c src/cli/commands/run.h \
    src/cli/commands/select.c src/cli/commands/self_test.c src/cli/commands/self_test.h \
    src/cli/commands/stream.c src/cli/job/final_pass.c src/cli/job/final_pass.h \
    src/cli/job/groups.c src/cli/job/groups.h src/cli/job/job.c src/cli/job/job.h \
    src/cli/job/local.c src/cli/job/local.h src/cli/job/mixed_columns.c \
    src/cli/job/mixed_columns.h src/cli/job/pass.c src/cli/job/pass.h src/cli/job/preview.c \
    src/cli/job/preview.h src/cli/job/weights.c src/cli/job/weights.h src/cli/options/arguments.c \
    src/cli/options/arguments.h src/cli/options/flags.c src/cli/options/flags.h \
    src/cli/options/outputs.c src/cli/options/outputs.h src/cli/options/parse.c \
    src/cli/options/parse.h src/cli/options/settings.c src/cli/options/settings.h \
    src/cli/options/values.c src/cli/options/values.h src/cli/read/arff.c src/cli/read/arrays.c \
    src/cli/read/arrays.h src/cli/read/batch.c src/cli/read/batch.h src/cli/read/binary.c \
    src/cli/read/binary.h src/cli/read/clues.c src/cli/read/clues.h src/cli/read/dataset.c \
    src/cli/read/dataset.h src/cli/read/date.c src/cli/read/date.h src/cli/read/decode.c \
    src/cli/read/decode.h src/cli/read/delimited.c src/cli/read/dropped.c src/cli/read/dropped.h \
    src/cli/read/files.c src/cli/read/files.h src/cli/read/hdf5.c src/cli/read/head.c \
    src/cli/read/head.h src/cli/read/heading.c src/cli/read/heading.h src/cli/read/idx.c \
    src/cli/read/input.c src/cli/read/input.h src/cli/read/layout.c src/cli/read/layout.h \
    src/cli/read/libsvm.c src/cli/read/lines.c src/cli/read/lines.h src/cli/read/mapping.c \
    src/cli/read/mapping.h src/cli/read/mixed.c src/cli/read/mixed.h src/cli/read/npy.c \
    src/cli/read/npz.c src/cli/read/number.c src/cli/read/number.h src/cli/read/originals.c \
    src/cli/read/originals.h src/cli/read/parquet.c src/cli/read/phylip.c src/cli/read/places.c \
    src/cli/read/places.h src/cli/read/readers.h src/cli/read/records.c src/cli/read/records.h \
    src/cli/read/rows.c src/cli/read/rows.h src/cli/read/safetensors.c src/cli/read/schema.c \
    src/cli/read/schema.h src/cli/read/sets.c src/cli/read/sets.h src/cli/read/settle.c \
    src/cli/read/settle.h src/cli/read/source.c src/cli/read/source.h src/cli/read/square.c \
    src/cli/read/square.h src/cli/read/standardization.c src/cli/read/standardization.h \
    src/cli/read/table.c src/cli/read/table.h src/cli/read/text_formats.c src/cli/read/triangle.c \
    src/cli/read/tsplib.c src/cli/read/vecs.c src/cli/write/export.c src/cli/write/json.c \
    src/cli/write/json.h src/cli/write/labels.c src/cli/write/labels.h src/cli/write/parquet.c \
    src/cli/write/parquet.h src/cli/write/picks.c src/cli/write/picks.h src/cli/write/print.c \
    src/cli/write/print.h src/cli/write/report/charts.c src/cli/write/report/charts.h \
    src/cli/write/report/picture.c src/cli/write/report/picture.h \
    src/cli/write/report/projection.c src/cli/write/report/projection.h \
    src/cli/write/report/report.c src/cli/write/report/report.h

# The shell looks a completion up by the command's name.
install-data-local:
	$(MKDIR_P) '$(DESTDIR)$(completiondir)'
	$(INSTALL_DATA) $(srcdir)/src/cli/completion.bash '$(DESTDIR)$(completiondir)/exemplar'

uninstall-local:
	rm -f '$(DESTDIR)$(completiondir)/exemplar'
endif
