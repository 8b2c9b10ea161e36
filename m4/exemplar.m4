# Checks that configure.ac uses.

# EXM_CHECK_FLAGS(VARIABLE, FLAGS): appends to VARIABLE each flag that the C compiler accepts.
AC_DEFUN([EXM_CHECK_FLAGS], [
for exm_flag in $2; do
    AC_MSG_CHECKING([whether $CC accepts $exm_flag])
    exm_saved=$CFLAGS
    CFLAGS="$CFLAGS -Werror $exm_flag"
    AC_COMPILE_IFELSE([AC_LANG_SOURCE([[int main(void) { return 0; }]])],
        [AC_MSG_RESULT([yes]); $1="$$1 $exm_flag"], [AC_MSG_RESULT([no])])
    CFLAGS=$exm_saved
done
AC_SUBST([$1])])

# EXM_CHECK_ISA(NAME, FLAGS, EXPRESSION): whether the compiler can build that x86 instruction set.
# Sets NAME_CFLAGS, and HAVE_NAME for both C and Automake.
AC_DEFUN([EXM_CHECK_ISA], [
AC_MSG_CHECKING([whether $CC can build $1 kernels])
exm_saved=$CFLAGS
CFLAGS="$CFLAGS $2"
AC_LINK_IFELSE([AC_LANG_SOURCE([[#include <immintrin.h>
int main(void) { return __builtin_cpu_supports("avx2") + (int)($3); }]])],
    [exm_have=yes], [exm_have=no])
CFLAGS=$exm_saved
AC_MSG_RESULT([$exm_have])
AS_IF([test $exm_have = yes], [AC_DEFINE([HAVE_$1], [1], [Define if the $1 kernels are built.])])
AC_SUBST([$1_CFLAGS], ["$2"])
AM_CONDITIONAL([HAVE_$1], [test $exm_have = yes])])

# EXM_MISSING(WHAT, DEBIAN PACKAGE, FEDORA PACKAGE, SWITCH)
AC_DEFUN([EXM_MISSING],
    [AC_MSG_ERROR([$1 is missing. Install $2 (Debian, Ubuntu) or $3 (Fedora), or configure with $4.])])

# EXM_REQUIRE(PREFIX, MODULE, WHAT, DEBIAN PACKAGE, FEDORA PACKAGE, SWITCH): a pkg-config module.
AC_DEFUN([EXM_REQUIRE], [PKG_CHECK_MODULES([$1], [$2], [], [EXM_MISSING([$3], [$4], [$5], [$6])])])

dnl EXM_OPTIONAL(PREFIX, NAME, MODULES, DEBIAN PACKAGE, FEDORA PACKAGE)
dnl Defines HAVE_PREFIX if the library is found. It is an error only after --with-NAME.
AC_DEFUN([EXM_OPTIONAL], [AS_IF([test "$with_$2" != no], [
    PKG_CHECK_MODULES([$1], [$3], [with_$2=yes
        AC_DEFINE([HAVE_$1], [1], [Define if $2 is there.])], [
        AS_IF([test "$with_$2" = yes], [EXM_MISSING([$2], [$4], [$5], [--without-$2])])
        with_$2=no])])])
