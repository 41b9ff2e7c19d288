AC_PREREQ([2.69])
AC_INIT([tailbound], [1.0.0])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_SRCDIR([engine/base/arena.c])
AM_INIT_AUTOMAKE([foreign subdir-objects -Wall tar-ustar])
AM_SILENT_RULES([yes])
AC_PROG_CC
AC_USE_SYSTEM_EXTENSIONS
AM_PROG_AR
AC_PROG_RANLIB

dnl Once it has inlined, gcc takes FLINT's arrays of one struct for their first member, and reports
dnl overflows that are not there.
AC_MSG_CHECKING([whether $CC has -Wstringop-overread])
tb_saved_CFLAGS=$CFLAGS
CFLAGS="$CFLAGS -Werror -Wstringop-overread"
AC_COMPILE_IFELSE([AC_LANG_SOURCE([[extern int x;]])],
  [AC_MSG_RESULT([yes]); QUIET_CFLAGS='-Wno-stringop-overflow -Wno-stringop-overread'],
  [AC_MSG_RESULT([no]); QUIET_CFLAGS=])
CFLAGS=$tb_saved_CFLAGS
AC_SUBST([QUIET_CFLAGS])

dnl TB_LINKS(WHAT, VARIABLE, LIBRARIES, PROLOGUE, BODY, IF-MISSING)
dnl Puts LIBRARIES in front of VARIABLE if the program compiles and links with them. As in the build,
dnl a function that no header declares is an error.
AC_DEFUN([TB_LINKS], [
AC_MSG_CHECKING([for $1])
tb_saved_CFLAGS=$CFLAGS
tb_saved_LIBS=$LIBS
CFLAGS="$CFLAGS -Werror=implicit-function-declaration"
LIBS="$3 $$2 $LIBS"
AC_LINK_IFELSE([AC_LANG_PROGRAM([[#include <stdio.h>
$4]], [[$5]])], [tb_links=yes], [tb_links=no])
CFLAGS=$tb_saved_CFLAGS
LIBS=$tb_saved_LIBS
AC_MSG_RESULT([$tb_links])
AS_IF([test "$tb_links" = yes], [$2="$3 $$2"], [$6])])

dnl TB_NEEDS(WHAT, DEBIAN-PACKAGE, VARIABLE, LIBRARIES, PROLOGUE, BODY)
dnl Goes on after a failure, so that one run names everything that is missing.
AC_DEFUN([TB_NEEDS], [TB_LINKS([$1], [$3], [$4], [$5], [$6], [tb_missing="$tb_missing
  $1 (Debian: $2)"])])

tb_missing=
ENGINE_LIBS=
READLINE_LIBS=
CMOCKA_LIBS=

dnl The C library. macOS names a file's time st_mtimespec, declares getentropy in sys/random.h and
dnl mkstemps in unistd.h, and keeps iconv in a library of its own.
AC_SEARCH_LIBS([log10], [m])
AC_CHECK_HEADERS([sys/random.h])
AC_CHECK_MEMBERS([struct stat.st_mtim, struct stat.st_mtimespec], [], [], [[#include <sys/stat.h>]])
TB_NEEDS([getentropy], [libc6-dev], [ENGINE_LIBS], [],
  [#include <unistd.h>
#ifdef HAVE_SYS_RANDOM_H
#include <sys/random.h>
#endif], [char byte; return getentropy(&byte, 1);])
TB_NEEDS([mkstemps], [libc6-dev], [ENGINE_LIBS], [],
  [#include <stdlib.h>
#include <unistd.h>], [static char name@<:@8@:>@; return mkstemps(name, 0);])
TB_LINKS([iconv in the C library], [ENGINE_LIBS], [],
  [#include <iconv.h>], [iconv_open("", "");],
  [TB_NEEDS([libiconv], [libc6-dev], [ENGINE_LIBS], [-liconv],
    [#include <iconv.h>], [iconv_open("", "");])])
TB_NEEDS([POSIX threads], [libc6-dev], [ENGINE_LIBS], [-pthread],
  [#include <pthread.h>
static void *idle(void *argument) { return argument; }],
  [pthread_t thread; return pthread_create(&thread, 0, idle, 0);])

TB_NEEDS([GMP], [libgmp-dev], [ENGINE_LIBS], [-lgmp],
  [#include <gmp.h>], [mpz_t z; mpz_init(z);])
TB_NEEDS([MPFR 4], [libmpfr-dev], [ENGINE_LIBS], [-lmpfr],
  [#include <mpfr.h>], [mpfr_t x; mpfr_init2(x, 64); mpfr_rootn_ui(x, x, 2, MPFR_RNDU);])
TB_NEEDS([FLINT 2.9 or 3], [libflint-dev], [ENGINE_LIBS], [-lflint],
  [#include <gmp.h>
#include <flint/flint.h>
#include <flint/fmpq_mat.h>
#if __FLINT_RELEASE < 20900
#error FLINT is too old
#endif], [fmpq_mat_t m; fmpq_mat_init(m, 1, 1);])
TB_NEEDS([GLPK], [libglpk-dev], [ENGINE_LIBS], [-lglpk],
  [#include <glpk.h>], [glp_create_prob();])
TB_NEEDS([the C interface of PPL], [libppl-dev], [ENGINE_LIBS], [-lppl_c -lppl],
  [#include <ppl_c.h>], [ppl_initialize();])
TB_NEEDS([Jansson 2.13 or later], [libjansson-dev], [ENGINE_LIBS], [-ljansson],
  [#include <jansson.h>], [json_object_update_new(json_object(), json_object());])
dnl rl_check_signals is the newest function that the shell calls. libedit's imitation lacks it.
TB_NEEDS([GNU Readline], [libreadline-dev], [READLINE_LIBS], [-lreadline],
  [#include <readline/readline.h>], [rl_check_signals(); rl_clear_history(); readline("");])
TB_LINKS([cmocka], [CMOCKA_LIBS], [-lcmocka],
  [#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <cmocka.h>], [assert_true(1);],
  [AC_MSG_WARN(['make check' needs cmocka (Debian: libcmocka-dev)])])
AC_SUBST([ENGINE_LIBS])
AC_SUBST([READLINE_LIBS])
AC_SUBST([CMOCKA_LIBS])

dnl TB_RUNS(VARIABLE, PROGRAM, DEBIAN-PACKAGE, WHO-NEEDS-IT)
AC_DEFUN([TB_RUNS], [
AC_CHECK_PROG([$1], [$2], [yes], [no])
AS_IF([test "$$1" = no], [AC_MSG_WARN([$4 needs $2 (Debian: $3)])])])

TB_RUNS([have_gnuplot], [gnuplot], [gnuplot-x11 or gnuplot-nox], ['plot'])
TB_RUNS([have_csdp], [csdp], [coinor-csdp], ['set solver sdp'])
TB_RUNS([have_python], [python3], [python3], ['make check'])
TB_RUNS([have_tmux], [tmux], [tmux], ['make check'])
TB_RUNS([have_glpsol], [glpsol], [glpk-utils], ['make check'])
TB_RUNS([have_parallel], [parallel], [parallel], ['make check'])
TB_RUNS([have_pgrep], [pgrep], [procps], ['make check'])

AS_IF([test -n "$tb_missing"], [AC_MSG_ERROR([these libraries are missing:$tb_missing
On Debian or Ubuntu, './bootstrap build' installs them.])])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT
