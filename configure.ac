AC_PREREQ([2.69])
AC_INIT([tailbound], [1.0.0])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_SRCDIR([engine/base/arena.c])
AM_INIT_AUTOMAKE([foreign subdir-objects -Wall tar-ustar])
AM_SILENT_RULES([yes])
AC_PROG_CC
AM_PROG_AR
AC_PROG_RANLIB
AC_CONFIG_FILES([Makefile])
LIBS="-lppl_c -lppl -lglpk -lflint -lmpfr -lgmp -ljansson -lreadline -lm $LIBS"
AC_OUTPUT
