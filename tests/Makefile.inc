# Tests. Each program and script reports in the Test Anything Protocol, skips included.

TEST_EXTENSIONS = .sh
EXTRA_DIST += \
    tests/cli/answers.sh tests/backend/behind_double.sh tests/cli/command.sh tests/cli/formats.sh \
    tests/installed.sh tests/backend/intel.sh tests/layers.sh tests/mpi/mpi.sh \
    tests/backend/oclgrind.sh tests/backend/ptxas.sh tests/python.sh tests/cli/report.sh \
    tests/cli/matrices.sh tests/sanitizers.supp tests/cli/side_files.sh tests/cli/streaming.sh \
    tests/cli/text.sh tests/cli/kinds_of_job.sh tests/cli/text_formats.sh tests/fuzz/numbers.c \
    tests/cli/models.sh tests/cli/pools.sh tests/release/version-3.csv tests/release/version-3.json \
    tests/cli/radius.sh tests/fuzz/readers.c tests/fuzz/run tests/fuzz/seeds.py \
    tests/support/mpi.sh tests/support/reading.sh \
    tests/support/tap.sh tests/tools/devices_of_ranks.c tests/tools/sectors.cpp \
    tests/tools/single_thread.c

# A program that holds the driver's double exports it, so that CLBlast's calls go there too.
double = \
    tests/doubles/driver.h tests/doubles/driver_commands.c tests/doubles/driver_device.c \
    tests/doubles/driver_objects.c tests/doubles/driver_objects.h

if WITH_TESTS

LOG_DRIVER = env AM_TAP_AWK='$(AWK)' $(SHELL) $(top_srcdir)/build-aux/tap-driver.sh
SH_LOG_DRIVER = $(LOG_DRIVER)
SH_LOG_COMPILER = $(SHELL)

# The drivers' caches go into the build folder, since a packager's home may be read-only.
# PoCL would compile the cell kernel anew for each of hundreds of group sizes.
# The library finds the double of NVML, but asks it only about NVIDIA's devices.
# GCC 12's LeakSanitizer can crash on the thread-local storage of libraries that a driver loads.
# Tests run side by side, so idle OpenMP threads must not spin.
AM_TESTS_ENVIRONMENT = \
    export source='$(abs_srcdir)' build='$(abs_builddir)' CC='$(CC)' CXX='$(CXX)' MAKE='$(MAKE)'; \
    export POCL_CACHE_DIR="$${POCL_CACHE_DIR:-$(abs_builddir)/tests/cache}"; \
    export POCL_WORK_GROUP_SPECIALIZATION=0; \
    export CUDA_CACHE_PATH='$(abs_builddir)/tests/cache'; \
    export LD_LIBRARY_PATH="$$build/tests/doubles/.libs$${LD_LIBRARY_PATH:+:$$LD_LIBRARY_PATH}"; \
    export ASAN_OPTIONS=intercept_tls_get_addr=0 OMP_WAIT_POLICY=passive; \
    export LSAN_OPTIONS="suppressions=$$source/tests/sanitizers.supp:print_suppressions=0"; \
    unset EXEMPLAR_DEVICE EXEMPLAR_ISA EXEMPLAR_TILE;

clean-local:
	rm -rf tests/cache

AM_CPPFLAGS += -I$(srcdir)/tests
AM_CFLAGS += $(CHECK_CFLAGS) $(OPENCL_CFLAGS)
LDADD = tests/libsupport.la src/libinternal.la $(CHECK_LIBS)

check_LTLIBRARIES = tests/libsupport.la
tests_libsupport_la_SOURCES = \
    tests/support/context.h tests/support/data.c tests/support/data.h \
    tests/support/covers.c tests/support/covers.h tests/support/folders.c tests/support/folders.h \
    tests/support/graphs.c tests/support/graphs.h tests/support/harness.c \
    tests/support/harness.h tests/support/metrics.c tests/support/metrics.h tests/support/threads.c \
    tests/support/threads.h tests/support/reference.c tests/support/reference.h \
    tests/support/room.h tests/support/sieves.c tests/support/sieves.h

# The slowest come first, so that a parallel run ends soon.
suites = \
    tests/objective/faults $(opencl_suites) tests/objective/evaluate tests/backend/kernels \
    tests/metric/metrics tests/objective/accuracy tests/data/shapes tests/optimize/pipeline tests/optimize/promises tests/base/team \
    tests/optimize/select \
    tests/optimize/optimizers tests/graph/graph tests/graph/hard tests/graph/lists \
    tests/graph/past_memory tests/graph/work tests/optimize/gap tests/metric/encodings \
    tests/optimize/cover tests/optimize/cover_jobs tests/optimize/pools tests/model/model \
    tests/optimize/jobs tests/objective/nearest tests/objective/published tests/optimize/stream \
    tests/metric/pairwise tests/optimize/properties tests/objective/concurrency \
    tests/objective/errors tests/shortcuts/shortcuts tests/ground/precomputed tests/data/lending \
    tests/backend/ranks tests/base/host
check_PROGRAMS = $(suites) tests/optimize/medians
TESTS = $(suites) tests/optimize/medians $(command_tests) tests/installed.sh tests/layers.sh tests/python.sh

tests_optimize_medians_CFLAGS = $(AM_CFLAGS) $(LIBRARY_CFLAGS)
tests_objective_faults_LDFLAGS = $(AM_LDFLAGS) -Wl,--wrap=posix_memalign,--wrap=free
tests_objective_faults_LDADD = $(LDADD)
tests_optimize_promises_LDFLAGS = $(AM_LDFLAGS) -Wl,--wrap=posix_memalign,--wrap=free
tests_backend_ranks_LDFLAGS = $(AM_LDFLAGS) -Wl,--wrap=posix_memalign

if WITH_COMMAND
command_tests = \
    tests/cli/command.sh tests/cli/formats.sh tests/cli/kinds_of_job.sh tests/cli/matrices.sh \
    tests/cli/models.sh tests/cli/pools.sh \
    tests/cli/radius.sh tests/cli/side_files.sh tests/cli/streaming.sh tests/cli/text.sh tests/cli/text_formats.sh
TESTS += tests/cli/answers.sh tests/mpi/mpi.sh tests/cli/report.sh
endif

if WITH_OPENCL
opencl_suites = \
    tests/backend/device_lists tests/backend/nvidia tests/backend/offload tests/backend/scans tests/backend/plan
check_PROGRAMS += tests/tools/kernel tests/tools/programs
TESTS += tests/backend/behind_double.sh tests/backend/intel.sh tests/backend/oclgrind.sh tests/backend/ptxas.sh
tests_libsupport_la_SOURCES += tests/support/context.c

tests_objective_faults_SOURCES = tests/objective/faults.c $(double)
tests_objective_faults_LDFLAGS += -export-dynamic
tests_backend_nvidia_SOURCES = tests/backend/nvidia.c $(double)
tests_backend_nvidia_LDFLAGS = $(AM_LDFLAGS) -export-dynamic -Wl,--wrap=clock_gettime
tests_backend_offload_SOURCES = tests/backend/offload.c $(double)
tests_backend_offload_LDFLAGS = $(AM_LDFLAGS) -export-dynamic
tests_backend_device_lists_SOURCES = tests/backend/device_lists.c $(double)
tests_backend_device_lists_LDFLAGS = $(AM_LDFLAGS) -export-dynamic
tests_tools_kernel_SOURCES = tests/tools/kernel.c tests/tools/whole_writes.c
tests_tools_kernel_LDFLAGS = $(AM_LDFLAGS) \
    -Wl,--wrap=clCreateProgramWithSource,--wrap=clCreateBuffer,--wrap=clEnqueueFillBuffer \
    -Wl,--wrap=clEnqueueWriteBuffer,--wrap=clEnqueueWriteBufferRect
else
tests_objective_faults_SOURCES = tests/objective/faults.c
endif

# Libtool makes a shared library only if it is given a place to install it.
if WITH_DOUBLES
check_LTLIBRARIES += tests/doubles/libdriver.la tests/doubles/libnvidia-ml.la
tests_doubles_libdriver_la_SOURCES = $(double)
tests_doubles_libdriver_la_CFLAGS = $(AM_CFLAGS)
tests_doubles_libdriver_la_LIBADD = $(LIBRARY_LIBS)
tests_doubles_libdriver_la_LDFLAGS = -shared -rpath /nowhere
tests_doubles_libnvidia_ml_la_SOURCES = tests/doubles/nvml.c
tests_doubles_libnvidia_ml_la_LDFLAGS = -shared -rpath /nowhere -version-info 1
endif

# For a build with sanitizers: the tests in which the code under test is that of this build alone.
check-sanitized:
	$(MAKE) $(AM_MAKEFLAGS) check TESTS='$(suites) $(command_tests)'

endif
