AM_CPPFLAGS = -I$(top_srcdir) -D_XOPEN_SOURCE=700
AM_CFLAGS = -std=c11 -Wall -Wextra

bin_PROGRAMS =
check_PROGRAMS =
noinst_LIBRARIES =
TESTS =
EXTRA_DIST =

include engine/local.mk
