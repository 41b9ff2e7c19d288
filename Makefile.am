# One Makefile for the whole tree. Each folder adds to it in its own local.mk.

examplesdir = $(pkgdatadir)/examples

AM_CPPFLAGS = -I$(top_srcdir) -DEXAMPLES_DIR='"$(examplesdir)"'
# An undeclared function would be taken to return an int, which silently cuts a word to 32 bits.
# No multiplication is fused with an addition, so that a bound has the same bits on every machine.
COMMON_CFLAGS = -std=c11 -ffp-contract=off -pthread -Wall -Wextra -Werror=implicit-function-declaration
# .ci/run sets STRICT_CFLAGS in the environment.
AM_CFLAGS = $(COMMON_CFLAGS) $(STRICT_CFLAGS) $(QUIET_CFLAGS)
ARFLAGS = cr

bin_PROGRAMS =
check_PROGRAMS =
noinst_LIBRARIES =
TESTS =
CLEANFILES = compile_flags.txt
EXTRA_DIST = bootstrap .clang-format .clang-tidy

# A test is a cmocka program or a Python script. It exits with 77 to be skipped.
TEST_EXTENSIONS = .py
PY_LOG_COMPILER = python3
AM_PY_LOG_FLAGS = -B
AM_TESTS_ENVIRONMENT = \
	TAILBOUND='$(abs_top_builddir)/tailbound$(EXEEXT)'; \
	top_srcdir='$(abs_top_srcdir)'; \
	export TAILBOUND top_srcdir;

# The flags for clang-tidy and clangd, one a line.
compile_flags.txt: Makefile
	$(AM_V_GEN)printf '%s\n' $(DEFS) $(AM_CPPFLAGS) $(CPPFLAGS) $(COMMON_CFLAGS) >$@

include engine/local.mk
include examples/local.mk
include plots/local.mk
include repl/local.mk
include share/local.mk
include tests/bench/local.mk
include tests/engine/local.mk
include tests/fuzz/local.mk
include tests/plots/local.mk
include tests/shell/local.mk
