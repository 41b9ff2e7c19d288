# Each test is built from the source of its name.
engine_tests = \
	tests/engine/test_checker \
	tests/engine/test_agreement \
	tests/engine/test_call_tables \
	tests/engine/test_door \
	tests/engine/test_drift \
	tests/engine/test_algebra \
	tests/engine/test_base \
	tests/engine/test_closed_forms \
	tests/engine/test_exact \
	tests/engine/test_graph \
	tests/engine/test_grid_rule \
	tests/engine/test_grids \
	tests/engine/test_grids_random \
	tests/engine/test_invariants \
	tests/engine/test_simulation \
	tests/engine/test_soundness \
	tests/engine/test_textbook \
	tests/engine/test_statements \
	tests/engine/test_certificates \
	tests/engine/test_language \
	tests/engine/test_numbers \
	tests/engine/test_procedures \
	tests/engine/test_recursion \
	tests/engine/test_summaries \
	tests/engine/test_table_rule \
	tests/engine/test_solver \
	tests/engine/test_synthesis \
	tests/engine/test_tables \
	tests/engine/test_tables_random \
	tests/engine/test_tails \
	tests/engine/test_refusals
check_PROGRAMS += $(engine_tests)
TESTS += $(engine_tests)
EXTRA_DIST += tests/engine/data

check_LIBRARIES = tests/engine/libsupport.a
tests_engine_libsupport_a_SOURCES = \
	tests/engine/contractions.c tests/engine/contractions.h \
	tests/engine/generator.c tests/engine/generator.h \
	tests/engine/gridding.c tests/engine/gridding.h \
	tests/engine/naive.c tests/engine/naive.h \
	tests/engine/reference.c tests/engine/reference.h \
	tests/engine/syntax.c tests/engine/syntax.h \
	tests/engine/oracle.c tests/engine/oracle.h \
	tests/engine/recursive.c tests/engine/recursive.h \
	tests/engine/support.c tests/engine/support.h
engine_test_libraries = tests/engine/libsupport.a libengine.a $(ENGINE_LIBS) $(CMOCKA_LIBS)

tests_engine_test_refusals_LDADD = $(engine_test_libraries)
tests_engine_test_numbers_LDADD = $(engine_test_libraries)
tests_engine_test_procedures_LDADD = $(engine_test_libraries)
tests_engine_test_recursion_LDADD = $(engine_test_libraries)
tests_engine_test_summaries_LDADD = $(engine_test_libraries)
tests_engine_test_table_rule_LDADD = $(engine_test_libraries)
tests_engine_test_language_LDADD = $(engine_test_libraries)
tests_engine_test_graph_LDADD = $(engine_test_libraries)
tests_engine_test_grid_rule_LDADD = $(engine_test_libraries)
tests_engine_test_grids_LDADD = $(engine_test_libraries)
tests_engine_test_grids_random_LDADD = $(engine_test_libraries)
tests_engine_test_exact_LDADD = $(engine_test_libraries)
tests_engine_test_closed_forms_LDADD = $(engine_test_libraries)
tests_engine_test_base_LDADD = $(engine_test_libraries)
tests_engine_test_algebra_LDADD = $(engine_test_libraries)
tests_engine_test_agreement_LDADD = $(engine_test_libraries)
tests_engine_test_drift_LDADD = $(engine_test_libraries)
tests_engine_test_door_LDADD = $(engine_test_libraries)
tests_engine_test_call_tables_LDADD = $(engine_test_libraries)
tests_engine_test_checker_LDADD = $(engine_test_libraries)
tests_engine_test_invariants_LDADD = $(engine_test_libraries)
tests_engine_test_simulation_LDADD = $(engine_test_libraries)
tests_engine_test_textbook_LDADD = $(engine_test_libraries)
tests_engine_test_statements_LDADD = $(engine_test_libraries)
tests_engine_test_soundness_LDADD = $(engine_test_libraries)
tests_engine_test_certificates_LDADD = $(engine_test_libraries)
tests_engine_test_solver_LDADD = $(engine_test_libraries)
tests_engine_test_synthesis_LDADD = $(engine_test_libraries)
tests_engine_test_tables_LDADD = $(engine_test_libraries)
tests_engine_test_tables_random_LDADD = $(engine_test_libraries)
tests_engine_test_tails_LDADD = $(engine_test_libraries)
