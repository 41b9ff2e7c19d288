shell_tests = \
	tests/shell/test_command_line.py \
	tests/shell/test_commands.py \
	tests/shell/test_docs.py \
	tests/shell/test_includes.py \
	tests/shell/test_manual.py \
	tests/shell/test_plots.py \
	tests/shell/test_sessions.py \
	tests/shell/test_solvers.py \
	tests/shell/test_terminal.py
TESTS += $(shell_tests)
EXTRA_DIST += $(shell_tests) tests/shell/support.py tests/shell/data/session-v1.json
