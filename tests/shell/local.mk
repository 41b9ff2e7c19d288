shell_tests = \
	tests/shell/test_command_line.py \
	tests/shell/test_commands.py \
	tests/shell/test_docs.py \
	tests/shell/test_formulas.py \
	tests/shell/test_includes.py \
	tests/shell/test_manual.py \
	tests/shell/test_plots.py \
	tests/shell/test_sessions.py \
	tests/shell/test_solvers.py \
	tests/shell/test_terminal.py
check_PROGRAMS += tests/shell/test_answers
tests_shell_test_answers_SOURCES = tests/shell/test_answers.c
tests_shell_test_answers_LDADD = librepl.a libplots.a libengine.a $(ENGINE_LIBS) $(CMOCKA_LIBS)
TESTS += $(shell_tests) tests/shell/test_answers
EXTRA_DIST += $(shell_tests) tests/shell/support.py tests/shell/data/session-v1.json
