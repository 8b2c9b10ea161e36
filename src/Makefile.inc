# The libraries and the commands.

library_cflags = $(AM_CFLAGS) $(LIBRARY_CFLAGS)

# All of the library's code. Tests link it too, since they reach what the library hides.
noinst_LTLIBRARIES += src/libinternal.la
src_libinternal_la_CFLAGS = $(library_cflags) $(OPENMP_CFLAGS) $(OPENCL_CFLAGS) $(CLBLAST_CFLAGS) \
    $(JANSSON_CFLAGS)
src_libinternal_la_LIBADD = src/libbaseline.la $(LIBRARY_LIBS)
src_libinternal_la_SOURCES = \
    src/backend/cpu/byte_kernel.h src/backend/cpu/coded_lists.c src/backend/cpu/coded_lists.h \
    src/backend/cpu/cpu.c src/backend/cpu/cpu.h src/backend/cpu/descent.c \
    src/backend/cpu/descent.h src/backend/cpu/exact.c src/backend/cpu/exact.h \
    src/backend/cpu/find_below.h src/backend/cpu/formulas.h src/backend/cpu/gains.h \
    src/backend/cpu/list_tasks.c src/backend/cpu/list_tasks.h src/backend/cpu/list_tile.h \
    src/backend/cpu/lists.c src/backend/cpu/lists.h src/backend/cpu/merge.c \
    src/backend/cpu/merge.h src/backend/cpu/micro_kernel.h src/backend/cpu/multiply.h \
    src/backend/cpu/pairwise.c src/backend/cpu/pairwise.h src/backend/cpu/plan.c \
    src/backend/cpu/plan.h src/backend/cpu/sums.c src/backend/cpu/sums.h src/backend/cpu/tile.h \
    src/backend/devices.c src/backend/devices.h src/backend/opencl/driver/opencl.h \
    src/backend/ranks/backend.c src/backend/ranks/backend.h src/backend/table/backend.h \
    src/backend/table/lists.h src/backend/table/scan.h src/base/abi.c src/base/abi.h \
    src/base/buckets.c src/base/buckets.h src/base/clock.h src/base/error.c src/base/error.h \
    src/base/gather.c src/base/gather.h src/base/half.h src/base/hash.h src/base/host_memory.c \
    src/base/host_memory.h src/base/heap.c src/base/heap.h src/base/isa.c src/base/isa.h \
    src/base/ledger.c src/base/ledger.h src/base/link.h src/base/memory.c src/base/memory.h \
    src/base/note.c src/base/note.h src/base/order.c src/base/order.h src/base/pages.c \
    src/base/pages.h src/base/parallel.c src/base/parallel.h src/base/progress.h src/base/random.h \
    src/base/ranks.c src/base/ranks.h src/base/resident.c src/base/resident.h src/base/simd.h \
    src/base/sizes.h src/base/spill.c src/base/spill.h src/base/total.h src/base/work.c \
    src/base/work.h src/data/coded_row.h src/data/copy.c src/data/copy.h src/data/entry.h \
    src/data/matrix.c src/data/matrix.h src/data/pair.h src/graph/across.c src/graph/across.h \
    src/graph/build.c src/graph/build.h src/graph/cells.c src/graph/cells.h src/graph/centroids.c \
    src/graph/centroids.h src/graph/coarse.c src/graph/descent.c src/graph/descent.h \
    src/graph/exact_lists.c src/graph/exact_lists.h src/graph/given.c src/graph/given.h \
    src/graph/graph.h src/graph/halving.c src/graph/halving.h src/graph/labels.c \
    src/graph/labels.h src/graph/search.c src/graph/search.h src/graph/searching.h \
    src/graph/steps.c src/graph/steps.h src/graph/turn_round.c src/graph/within.h \
    src/graph/within_rows.c src/graph/within_search.c src/graph/within_search.h \
    src/ground/all_distances.c src/ground/all_distances.h src/ground/centre.c src/ground/centre.h \
    src/ground/coding.c src/ground/coding.h src/ground/draw.c src/ground/draw.h \
    src/ground/error_bound.c src/ground/error_bound.h src/ground/fetch.c src/ground/fetch.h \
    src/ground/fingerprint.c src/ground/fingerprint.h src/ground/ground.c src/ground/ground.h \
    src/ground/layout.c src/ground/layout.h src/ground/measure.c src/ground/measure.h \
    src/ground/join.c src/ground/join.h \
    src/ground/precomputed.c src/ground/precomputed.h src/ground/prepare.c src/ground/prepare.h \
    src/ground/scaling.c src/ground/scaling.h src/ground/sets.c src/ground/sets.h \
    src/ground/weights.c src/ground/weights.h src/metric/encoding.c src/metric/encoding.h \
    src/metric/lengths.c src/metric/lengths.h src/metric/metric.c src/metric/metric.h \
    src/objective/accurate_sums.c src/objective/accurate_sums.h src/objective/assign.c \
    src/objective/complete_rows.c src/objective/complete_rows.h \
    src/objective/distances/distance_table.c src/objective/distances/distance_table.h \
    src/objective/distances/gain_bounds.c src/objective/distances/gain_bounds.h \
    src/objective/distances/lists.c src/objective/distances/lists.h \
    src/objective/distances/near_rows.c src/objective/distances/near_rows.h \
    src/objective/distances/nearest.c src/objective/distances/nearest.h src/objective/evaluate.c \
    src/objective/evaluate.h src/objective/first_pick.c src/objective/first_pick.h \
    src/objective/multipliers.c src/objective/multipliers.h src/objective/partition.c \
    src/objective/partition.h src/objective/pool.c src/objective/pool.h \
    src/objective/problem/backends.c src/objective/problem/e0.c src/objective/problem/e0.h \
    src/objective/problem/exact.c src/objective/problem/exact.h src/objective/problem/factory.c \
    src/objective/problem/factory.h src/objective/problem/new_problem.c \
    src/objective/problem/new_problem.h src/objective/problem/paging.c \
    src/objective/problem/paging.h src/objective/problem/problem.c src/objective/problem/problem.h \
    src/objective/problem/request.c src/objective/problem/request.h src/objective/result.c \
    src/objective/result.h src/objective/row_distances.c src/objective/row_distances.h \
    src/objective/sample_gains.c src/objective/sample_gains.h src/objective/solution.c \
    src/objective/solution.h src/objective/summary.c src/objective/two_nearest.c \
    src/objective/two_nearest.h src/objective/weighted_rows.c src/objective/weighted_rows.h \
    src/optimize/gap/ascent.c src/optimize/gap/ascent.h src/optimize/gap/close.c \
    src/optimize/gap/close.h src/optimize/gap/core.c src/optimize/gap/core.h \
    src/optimize/gap/crossover.c src/optimize/gap/crossover.h src/optimize/goals.h \
    src/optimize/graph/bands.c src/optimize/graph/doubt.c src/optimize/graph/doubt.h \
    src/optimize/graph/farthest.c src/optimize/graph/given.c src/optimize/graph/levels.c \
    src/optimize/graph/levels.h src/optimize/graph/means.c src/optimize/graph/means.h \
    src/optimize/graph/radius.c src/optimize/graph/repair.c src/optimize/graph/repair.h \
    src/optimize/graph/rounds.c src/optimize/graph/source.c src/optimize/graph/source.h \
    src/optimize/graph/stages.c src/optimize/graph/stages.h src/optimize/graph/state.c \
    src/optimize/graph/state.h src/optimize/graph/swaps.c src/optimize/graph/trade.c \
    src/optimize/graph/trade.h src/optimize/graph/worst_rows.h src/optimize/group_limits.c \
    src/optimize/group_limits.h src/optimize/group_results.c src/optimize/group_results.h \
    src/optimize/within_radius.c src/optimize/cover/annealing.c src/optimize/cover/apart.c \
    src/model/file.c src/model/model.c \
    src/model/model.h \
    src/capacity/assignment.h src/capacity/auction.c \
    src/capacity/demands.c src/capacity/demands.h \
    src/capacity/exchanges.c src/capacity/plan.c \
    src/capacity/plan.h src/optimize/capacity/assign.c \
    src/optimize/capacity/centres.c src/optimize/capacity/sites.c \
    src/optimize/capacity/sites.h src/optimize/capacity/stage.c \
    src/optimize/capacity/stage.h \
    src/optimize/cover/merits.c \
    src/optimize/joined.c src/optimize/joined.h \
    src/optimize/search/bonuses.c src/optimize/search/bonuses.h \
    src/optimize/graph/beyond.c src/optimize/graph/beyond.h \
    src/optimize/cover/apart.h src/optimize/cover/bisection.c src/optimize/cover/bisection.h \
    src/optimize/cover/bound.c src/optimize/cover/bound.h src/optimize/cover/covering.c \
    src/optimize/cover/covering.h src/optimize/cover/exchange.c src/optimize/cover/fill.c \
    src/optimize/cover/rounds.c src/optimize/cover/rounds.h src/optimize/cover/searches.h \
    src/optimize/cover/stages.c src/optimize/cover/stages.h src/optimize/cover/weighting.c \
    src/optimize/groups.c src/optimize/groups.h src/optimize/mean.c src/optimize/notes.c \
    src/optimize/notes.h src/optimize/pairs/certify.c src/optimize/pairs/certify.h \
    src/optimize/pairs/farthest.c src/optimize/pairs/radius.c src/optimize/pairs/source.c \
    src/optimize/pairs/source.h src/optimize/pairs/stages.c src/optimize/pairs/stages.h \
    src/optimize/pairs/swaps.c src/optimize/pairs/worst_rows.h src/optimize/pipeline.c \
    src/optimize/pipeline.h src/optimize/quotas.c src/optimize/quotas.h src/optimize/range.c \
    src/optimize/range.h src/optimize/rules.c src/optimize/rules.h src/optimize/search/greedy.c \
    src/optimize/search/greedy.h src/optimize/search/limit.c src/optimize/search/limit.h \
    src/optimize/search/ranking.c src/optimize/search/ranking.h src/optimize/search/selection.c \
    src/optimize/search/selection.h src/optimize/search/source.h src/optimize/search/swaps.c \
    src/optimize/search/swaps.h src/optimize/select.c src/optimize/stream/answer.c \
    src/optimize/stream/feed.c src/optimize/stream/held.c src/optimize/stream/replay.c \
    src/optimize/stream/reservoir.c src/optimize/stream/reservoir.h src/optimize/stream/rules.c \
    src/optimize/stream/rules.h src/optimize/stream/sieve.c src/optimize/stream/sieve.h \
    src/optimize/stream/sieves.c src/optimize/stream/sieves.h src/optimize/stream/stream.c \
    src/optimize/stream/stream.h src/optimize/worst_row.c src/shortcuts/axes.c \
    src/shortcuts/axes.h src/shortcuts/choice.c src/shortcuts/choice.h src/shortcuts/codes.c \
    src/shortcuts/codes.h src/shortcuts/descent.h src/shortcuts/device_lists.c \
    src/shortcuts/device_lists.h src/shortcuts/distance_cache.c src/shortcuts/distance_cache.h \
    src/shortcuts/neighbour_lists.c src/shortcuts/neighbour_lists.h src/shortcuts/nodes.c \
    src/shortcuts/nodes.h src/shortcuts/products.h src/shortcuts/projection.c \
    src/shortcuts/projection.h src/shortcuts/radii.c src/shortcuts/radii.h \
    src/shortcuts/shortcut.c src/shortcuts/shortcut.h src/shortcuts/swap_bounds.c \
    src/shortcuts/swap_bounds.h src/shortcuts/tree.c src/shortcuts/tree.h

kernels = \
    cl/bits.cl cl/byte_products.cl cl/cell.cl cl/common.cl cl/custom.cl cl/descent.cl cl/lists.cl \
    cl/lists_cpu.cl cl/lists_custom.cl cl/lists_gpu.cl cl/pairwise.cl cl/rows.cl cl/scan.cl \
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
    src/backend/opencl/backend.c src/backend/opencl/backend.h \
    src/backend/opencl/driver/clblast_cache.c src/backend/opencl/driver/clblast_cache.h \
    src/backend/opencl/driver/context.c src/backend/opencl/driver/context.h \
    src/backend/opencl/driver/device.c src/backend/opencl/driver/device.h \
    src/backend/opencl/driver/events.c src/backend/opencl/driver/events.h \
    src/backend/opencl/driver/free_memory.c src/backend/opencl/driver/free_memory.h \
    src/backend/opencl/driver/nvidia.c src/backend/opencl/driver/nvidia.h \
    src/backend/opencl/driver/properties.h src/backend/opencl/driver/status.c \
    src/backend/opencl/driver/status.h src/backend/opencl/lists/batch.c \
    src/backend/opencl/lists/batch.h src/backend/opencl/lists/descent.c \
    src/backend/opencl/lists/descent.h src/backend/opencl/lists/lists.c \
    src/backend/opencl/lists/lists.h src/backend/opencl/lists/results.c \
    src/backend/opencl/lists/results.h src/backend/opencl/lists/rounds.c \
    src/backend/opencl/lists/rounds.h src/backend/opencl/lists/row_cache.c \
    src/backend/opencl/lists/row_cache.h src/backend/opencl/open.c \
    src/backend/opencl/operations/launch.c src/backend/opencl/operations/launch.h \
    src/backend/opencl/operations/reduce.c src/backend/opencl/operations/reduce.h \
    src/backend/opencl/operations/scan.c src/backend/opencl/operations/scan.h \
    src/backend/opencl/operations/scan_results.c src/backend/opencl/operations/scan_results.h \
    src/backend/opencl/operations/sums.c src/backend/opencl/operations/sums.h \
    src/backend/opencl/operations/upload.c src/backend/opencl/operations/upload.h \
    src/backend/opencl/plan/list_plan.c src/backend/opencl/plan/list_plan.h \
    src/backend/opencl/plan/plan.c src/backend/opencl/plan/plan.h src/backend/opencl/plan/shapes.c \
    src/backend/opencl/plan/shapes.h src/backend/opencl/plan/variant.c \
    src/backend/opencl/plan/variant.h src/backend/opencl/probes/lists.c \
    src/backend/opencl/probes/lists.h src/backend/opencl/probes/scans.c \
    src/backend/opencl/probes/scans.h src/backend/opencl/probes/tile.c \
    src/backend/opencl/probes/tile.h src/backend/opencl/probes/trial.c \
    src/backend/opencl/probes/trial.h src/backend/opencl/probes/tuning.c \
    src/backend/opencl/probes/tuning.h src/backend/opencl/probes/vetting.c \
    src/backend/opencl/probes/vetting.h src/backend/opencl/state/buffers.c \
    src/backend/opencl/state/buffers.h src/backend/opencl/state/instance.c \
    src/backend/opencl/state/instance.h src/backend/opencl/state/kernel.c \
    src/backend/opencl/state/kernel.h src/backend/opencl/state/queue.c \
    src/backend/opencl/state/queue.h src/backend/opencl/state/retries.c \
    src/backend/opencl/state/retries.h src/backend/opencl/state/staging.c \
    src/backend/opencl/state/staging.h src/backend/opencl/state/state.h
else
src_libinternal_la_SOURCES += src/backend/opencl/absent.c
endif

# The micro-kernels are compiled once for each instruction set.
micro_kernels = \
    src/backend/cpu/bytes_tmpl.c src/backend/cpu/fp32_tmpl.c src/backend/cpu/fp64_tmpl.c \
    src/data/matrix_tmpl.c src/ground/bits_tmpl.c src/ground/coding_tmpl.c \
    src/ground/layout_tmpl.c src/ground/measure_tmpl.c src/shortcuts/codes_tmpl.c \
    src/shortcuts/descent_tmpl.c src/shortcuts/products_tmpl.c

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
command_cflags = $(AM_CFLAGS) $(ZLIB_CFLAGS) $(JANSSON_CFLAGS) $(PNG_CFLAGS) $(LIBZIP_CFLAGS) \
    $(HDF5_CFLAGS) $(CODECS_CFLAGS) $(OPENMP_CFLAGS) $(SIMD_CFLAGS)
command_libs = \
    src/libcommand.a libexemplar.la $(ZLIB_LIBS) $(JANSSON_LIBS) $(PNG_LIBS) $(CSV_LIBS) \
    $(LIBZIP_LIBS) $(HDF5_LIBS) $(CODECS_LIBS) -lm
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
    src/cli/base/array.c src/cli/base/array.h src/cli/base/interrupt.c src/cli/base/interrupt.h \
    src/cli/base/message.c src/cli/base/message.h src/cli/base/name_index.c \
    src/cli/base/name_index.h src/cli/base/names.c src/cli/base/names.h src/cli/base/output.c \
    src/cli/base/output.h src/cli/base/profile.c src/cli/base/profile.h src/cli/base/progress.c \
    src/cli/base/progress.h src/cli/base/span.h src/cli/base/suggest.c src/cli/base/suggest.h \
    src/cli/base/temporary.c src/cli/base/temporary.h src/cli/base/vocabulary.c \
    src/cli/base/vocabulary.h src/cli/commands/assign.c src/cli/commands/check.c \
    src/cli/commands/check.h src/cli/commands/commands.h src/cli/commands/devices.c \
    src/cli/commands/evaluate.c src/cli/commands/job_test.c src/cli/commands/job_test.h \
    src/cli/commands/run.c src/cli/commands/run.h src/cli/commands/select.c \
    src/cli/commands/self_test.c src/cli/commands/self_test.h src/cli/commands/stream.c \
    src/cli/job/final_pass.c src/cli/job/final_pass.h src/cli/job/groups.c src/cli/job/groups.h \
    src/cli/job/job.c src/cli/job/job.h src/cli/job/local.c src/cli/job/local.h \
    src/cli/job/pool.c src/cli/job/pool.h \
    src/cli/job/ranges.c src/cli/job/ranges.h \
    src/cli/job/saved_model.c src/cli/job/saved_model.h \
    src/cli/options/help.c src/cli/write/model.c \
    src/cli/write/model.h \
    src/cli/job/mixed_columns.c src/cli/job/mixed_columns.h src/cli/job/pass.c src/cli/job/pass.h \
    src/cli/job/preview.c src/cli/job/preview.h src/cli/job/weights.c src/cli/job/weights.h \
    src/cli/options/arguments.c src/cli/options/arguments.h src/cli/options/flags.c \
    src/cli/options/flags.h src/cli/options/outputs.c src/cli/options/outputs.h \
    src/cli/options/parse.c src/cli/options/parse.h src/cli/options/settings.c \
    src/cli/options/settings.h src/cli/options/values.c src/cli/options/values.h \
    src/cli/parquet/codecs.c src/cli/parquet/codecs.h src/cli/parquet/cursor.h \
    src/cli/parquet/encodings.c src/cli/parquet/encodings.h src/cli/parquet/footer.c \
    src/cli/parquet/footer.h src/cli/parquet/hints.c src/cli/parquet/hints.h \
    src/cli/parquet/leaf_reader.c src/cli/parquet/leaf_reader.h src/cli/parquet/schema.c \
    src/cli/parquet/schema.h src/cli/parquet/text.c src/cli/parquet/text.h \
    src/cli/parquet/thrift.c src/cli/parquet/thrift.h src/cli/parquet/values.c \
    src/cli/parquet/values.h src/cli/parquet/writer.c src/cli/parquet/writer.h \
    src/cli/read/batch/batch.c src/cli/read/batch/batch.h src/cli/read/batch/cells.c \
    src/cli/read/batch/cells.h src/cli/read/batch/facts.c src/cli/read/batch/facts.h \
    src/cli/read/batch/layout.c src/cli/read/batch/layout.h src/cli/read/batch/options.h \
    src/cli/read/batch/readers.h src/cli/read/binary/arrays.c src/cli/read/binary/arrays.h \
    src/cli/read/binary/bin.c src/cli/read/binary/binary.c src/cli/read/binary/binary.h \
    src/cli/read/binary/hdf5.c src/cli/read/binary/idx.c src/cli/read/binary/npy.c \
    src/cli/read/binary/npz.c src/cli/read/binary/parquet.c src/cli/read/binary/parquet_fields.c \
    src/cli/read/binary/parquet_fields.h src/cli/read/binary/safetensors.c \
    src/cli/read/binary/sparse.c src/cli/read/binary/sparse.h src/cli/read/binary/vecs.c \
    src/cli/read/columns/choice.c src/cli/read/columns/choice.h src/cli/read/columns/folders.c \
    src/cli/read/columns/folders.h src/cli/read/columns/places.c src/cli/read/columns/places.h \
    src/cli/read/columns/remarks.c src/cli/read/columns/remarks.h src/cli/read/columns/roles.c \
    src/cli/read/columns/roles.h src/cli/read/columns/settle.c src/cli/read/columns/settle.h \
    src/cli/read/columns/shards.c src/cli/read/columns/shards.h src/cli/read/dataset.c \
    src/cli/read/dataset.h src/cli/read/dropped.c src/cli/read/dropped.h src/cli/read/files.c \
    src/cli/read/files.h src/cli/read/input/date.c src/cli/read/input/date.h \
    src/cli/read/input/decode.c src/cli/read/input/decode.h src/cli/read/input/input.c \
    src/cli/read/input/input.h src/cli/read/input/lines.c src/cli/read/input/lines.h \
    src/cli/read/input/list.c src/cli/read/input/list.h src/cli/read/input/mapping.c \
    src/cli/read/input/mapping.h src/cli/read/input/number.c src/cli/read/input/number.h \
    src/cli/read/input/source.c src/cli/read/input/source.h src/cli/read/input/spool.c \
    src/cli/read/input/spool.h src/cli/read/masks.c src/cli/read/masks.h \
    src/cli/read/matrix/clues.c src/cli/read/matrix/clues.h src/cli/read/matrix/pairs.c \
    src/cli/read/matrix/pairs.h src/cli/read/matrix/phylip.c src/cli/read/matrix/square.c \
    src/cli/read/matrix/square.h src/cli/read/matrix/triangle.c src/cli/read/originals.c \
    src/cli/read/originals.h src/cli/read/sets.c src/cli/read/sets.h \
    src/cli/read/standardization.c src/cli/read/standardization.h src/cli/read/table.c \
    src/cli/read/table.h src/cli/read/text/arff.c src/cli/read/text/delimited.c \
    src/cli/read/text/fps.c src/cli/read/text/head.c src/cli/read/text/head.h \
    src/cli/read/text/heading.c src/cli/read/text/heading.h src/cli/read/text/json_lines.c \
    src/cli/read/text/libsvm.c src/cli/read/text/records.c src/cli/read/text/records.h \
    src/cli/read/text/rewrite.c src/cli/read/text/rewrite.h src/cli/read/text/rows.c \
    src/cli/read/text/rows.h src/cli/read/text/survey.c src/cli/read/text/survey.h \
    src/cli/read/text/tsplib.c src/cli/read/text/units.c src/cli/read/text/units.h \
    src/cli/read/text/words.c src/cli/read/text/words.h src/cli/read/text_formats.c \
    src/cli/write/as_parquet.c src/cli/write/export.c src/cli/write/cover.c src/cli/write/cover.h \
    src/cli/write/json.c src/cli/write/json.h src/cli/write/labels.c src/cli/write/labels.h \
    src/cli/write/parquet.c src/cli/write/parquet.h src/cli/write/picks.c src/cli/write/picks.h \
    src/cli/write/print.c src/cli/write/print.h src/cli/write/report/charts.c \
    src/cli/write/report/charts.h src/cli/write/report/picture.c src/cli/write/report/picture.h \
    src/cli/write/report/clusters.c src/cli/write/report/column_shares.c \
    src/cli/write/report/map.c src/cli/write/report/page.c \
    src/cli/write/report/page.h src/cli/write/report/random_loss.c \
    src/cli/write/report/projection.c src/cli/write/report/projection.h \
    src/cli/write/report/report.c src/cli/write/report/report.h src/cli/write/stored_rows.c \
    src/cli/write/stored_rows.h

# The shell looks a completion up by the command's name.
install-data-local:
	$(MKDIR_P) '$(DESTDIR)$(completiondir)'
	$(INSTALL_DATA) $(srcdir)/src/cli/completion.bash '$(DESTDIR)$(completiondir)/exemplar'

uninstall-local:
	rm -f '$(DESTDIR)$(completiondir)/exemplar'
endif
