AC_PREREQ([2.69])
AC_INIT([libexemplar], [0.3.0])
AC_CONFIG_SRCDIR([include/exemplar.h])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIR([m4])
AC_CONFIG_HEADERS([config.h])
AC_REQUIRE_AUX_FILE([tap-driver.sh])
AM_INIT_AUTOMAKE([1.14 foreign subdir-objects tar-ustar -Wall])
AM_SILENT_RULES([yes])

dnl Libtool's current:revision:age. A release that adds to the interface raises current and age;
dnl any other raises revision. Nothing is ever removed, so the soname stays libexemplar.so.0.
AC_SUBST([LIBRARY_VERSION], [2:0:2])

m4_ifndef([PKG_PROG_PKG_CONFIG], [m4_fatal([pkg-config is missing. Install the package pkgconf.])])
AC_PROG_CC
dnl Only tests use C++, and AC_PROG_CXX would make Libtool insist on it.
AC_CHECK_TOOLS([CXX], [g++ c++ clang++], [c++])
AC_PROG_AWK
AM_PROG_AR
AC_SYS_LARGEFILE
LT_INIT
PKG_PROG_PKG_CONFIG
PKG_INSTALLDIR

AC_ARG_WITH([opencl], [AS_HELP_STRING([--without-opencl], [build only the CPU back end])],
    [], [with_opencl=yes])
AC_ARG_WITH([mpi],
    [AS_HELP_STRING([--without-mpi], [do not build libexemplar-mpi (default: if MPI is found)])],
    [], [with_mpi=auto])
AC_ARG_WITH([libzip], [AS_HELP_STRING([--without-libzip], [do not read .npz (default: if found)])],
    [], [with_libzip=auto])
AC_ARG_WITH([hdf5], [AS_HELP_STRING([--without-hdf5], [do not read HDF5 (default: if found)])],
    [], [with_hdf5=auto])
AC_ARG_WITH([codecs],
    [AS_HELP_STRING([--without-codecs], [read only plain and gzipped Parquet (default: if found)])],
    [], [with_codecs=auto])
AC_ARG_ENABLE([command], [AS_HELP_STRING([--disable-command], [do not build the exemplar command])],
    [], [enable_command=yes])
AC_ARG_ENABLE([tests],
    [AS_HELP_STRING([--disable-tests], [do not build the tests (default: if Check is found)])],
    [], [enable_tests=auto])
AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [treat warnings as errors])])
AC_ARG_WITH([bash-completion-dir],
    [AS_HELP_STRING([--with-bash-completion-dir=DIR], [default: DATADIR/bash-completion/completions])],
    [], [with_bash_completion_dir='${datadir}/bash-completion/completions'])
AC_SUBST([completiondir], [$with_bash_completion_dir])

EXM_CHECK_FLAGS([WARNING_CFLAGS], [-Wall -Wextra -Wshadow -Wconversion -Wstrict-prototypes dnl
    -Wmissing-prototypes -Wformat=2 -Wundef -Wvla -Wno-missing-field-initializers])
AS_IF([test "$enable_werror" = yes], [WARNING_CFLAGS="$WARNING_CFLAGS -Werror"])
dnl Exact distances must round alike on every processor, so the compiler may not fuse operations.
dnl Clang would warn of each loop that it is offered and cannot vectorise.
EXM_CHECK_FLAGS([LIBRARY_CFLAGS],
    [-fvisibility=hidden -ffp-contract=off -fno-math-errno -fopenmp-simd -Wno-pass-failed])

EXM_CHECK_FLAGS([SIMD_CFLAGS], [-fopenmp-simd -Wno-pass-failed])

AC_COMPILE_IFELSE([AC_LANG_SOURCE([[
#if defined __FAST_MATH__ || __FINITE_MATH_ONLY__
#error
#endif
int main(void) { return 0; }]])], [],
    [AC_MSG_ERROR([the error bounds need IEEE arithmetic. Take -ffast-math and -Ofast out of CFLAGS.])])

EXM_CHECK_ISA([AVX512], [-mavx512f -mavx2 -mfma], [_mm512_reduce_add_ps(_mm512_setzero_ps())])
dnl Without these, GCC copies accumulators between registers in the innermost loop.
EXM_CHECK_FLAGS([AVX512_CFLAGS], [-fschedule-insns -fsched-pressure])
EXM_CHECK_ISA([AVX2], [-mavx2 -mfma -mf16c], [_mm256_cvtss_f32(_mm256_cvtph_ps(_mm_setzero_si128()))])

AC_OPENMP
AS_IF([test "$enable_openmp" != no], [
    AS_IF([test "$ac_cv_prog_c_openmp" = unsupported],
        [EXM_MISSING([OpenMP], [libomp-dev], [libomp-devel], [--disable-openmp])])
    enable_openmp=yes])

LIBRARY_LIBS="-lm -pthread"
AS_IF([test "$with_opencl" != no], [
    EXM_REQUIRE([OPENCL], [OpenCL], [The OpenCL ICD loader], [ocl-icd-opencl-dev], [ocl-icd-devel],
        [--without-opencl])
    EXM_REQUIRE([CLBLAST], [clblast], [CLBlast], [libclblast-dev], [clblast-devel],
        [--without-opencl])
    exm_saved=$LIBS
    LIBS=
    AC_SEARCH_LIBS([dlopen], [dl])
    LIBRARY_LIBS="$CLBLAST_LIBS $OPENCL_LIBS $LIBS $LIBRARY_LIBS"
    LIBS=$exm_saved
    AC_DEFINE([HAVE_OPENCL], [1], [Define if the OpenCL back end is built.])])

dnl The library reads and writes models with Jansson, which the command needs in any case.
AC_ARG_WITH([jansson], [AS_HELP_STRING([--without-jansson],
    [with --disable-command: leave out the files of saved models])],
    [], [with_jansson=auto])
AS_IF([test "$enable_command" != no], [
    EXM_REQUIRE([JANSSON], [jansson >= 2.11], [Jansson], [libjansson-dev], [jansson-devel],
        [--disable-command])
    with_jansson=yes])
EXM_OPTIONAL([JANSSON], [jansson], [jansson >= 2.11], [libjansson-dev], [jansson-devel])
LIBRARY_LIBS="$JANSSON_LIBS $LIBRARY_LIBS"
AC_SUBST([LIBRARY_LIBS])

AS_IF([test "$enable_command" != no], [
    EXM_REQUIRE([ZLIB], [zlib], [zlib], [zlib1g-dev], [zlib-devel], [--disable-command])
    EXM_REQUIRE([PNG], [libpng >= 1.6.22], [libpng], [libpng-dev], [libpng-devel], [--disable-command])
    AC_SEARCH_LIBS([iconv_open], [iconv])
    EXM_OPTIONAL([CODECS], [codecs], [snappy libzstd liblz4 libbrotlidec],
        [libsnappy-dev libzstd-dev liblz4-dev libbrotli-dev],
        [snappy-devel libzstd-devel lz4-devel brotli-devel])
    EXM_OPTIONAL([LIBZIP], [libzip], [libzip >= 1.0], [libzip-dev], [libzip-devel])
    EXM_OPTIONAL([HDF5], [hdf5], [hdf5 >= 1.10.5], [libhdf5-dev], [hdf5-devel])
    AC_CHECK_LIB([csv], [csv_parse], [AC_SUBST([CSV_LIBS], [-lcsv])],
        [EXM_MISSING([libcsv], [libcsv-dev], [libcsv-devel], [--disable-command])])])

dnl Debian calls the system's MPI mpi-c. MPI_CFLAGS and MPI_LIBS name any other.
AS_IF([test "$with_mpi" != no], [
    for exm_mpi in mpi-c ompi-c mpich; do
        PKG_CHECK_EXISTS([$exm_mpi], [break])
    done
    PKG_CHECK_MODULES([MPI], [$exm_mpi], [with_mpi=yes], [
        AS_IF([test "$with_mpi" = yes],
            [EXM_MISSING([MPI], [libopenmpi-dev], [openmpi-devel], [--without-mpi])])
        with_mpi=no])])

AS_CASE([$enable_tests],
    [auto], [PKG_CHECK_MODULES([CHECK], [check >= 0.13], [enable_tests=yes], [enable_tests=no
        AC_MSG_WARN([Check is missing, so there are no tests. Install check or check-devel.])])],
    [yes], [EXM_REQUIRE([CHECK], [check >= 0.13], [Check], [check], [check-devel], [--disable-tests])])

AC_CACHE_CHECK([whether the linker takes a version script], [exm_cv_version_script], [
    echo 'V { global: main; };' >conftest.map
    exm_saved=$LDFLAGS
    LDFLAGS="$LDFLAGS -Wl,--version-script=conftest.map"
    AC_LINK_IFELSE([AC_LANG_SOURCE([[int main(void) { return 0; }]])],
        [exm_cv_version_script=yes], [exm_cv_version_script=no])
    LDFLAGS=$exm_saved
    rm -f conftest.map])

AM_CONDITIONAL([WITH_OPENCL], [test "$with_opencl" != no])
AM_CONDITIONAL([WITH_DOUBLES], [test "$with_opencl" != no && test "$enable_shared" != no])
AM_CONDITIONAL([WITH_MPI], [test "$with_mpi" != no])
AM_CONDITIONAL([WITH_COMMAND], [test "$enable_command" != no])
AM_CONDITIONAL([WITH_TESTS], [test "$enable_tests" != no])
AM_CONDITIONAL([HAVE_VERSION_SCRIPT], [test "$exm_cv_version_script" = yes])

AC_CONFIG_FILES([Makefile exemplar.pc exemplar-mpi.pc])
AC_OUTPUT
AC_MSG_NOTICE([OpenCL: $with_opencl, OpenMP: $enable_openmp, MPI: $with_mpi, command: $enable_command, libzip: $with_libzip, HDF5: $with_hdf5, Parquet's codecs: $with_codecs, tests: $enable_tests])
