# libFuzzer targets. They need clang: see `.ci/run fuzz`.
# inputs/TARGET holds the seeds of each, and a small input for every kind of fault it has found.
EXTRA_PROGRAMS += tests/fuzz/certificate tests/fuzz/command tests/fuzz/program tests/fuzz/session
EXTRA_DIST += tests/fuzz/fuzz.h tests/fuzz/inputs tests/fuzz/words.dict

fuzz_libraries = librepl.a libplots.a libengine.a $(ENGINE_LIBS) $(READLINE_LIBS)

tests_fuzz_certificate_SOURCES = tests/fuzz/certificate.c tests/fuzz/mutator.c tests/engine/naive.c
tests_fuzz_certificate_LDADD = $(fuzz_libraries)
tests_fuzz_certificate_LDFLAGS = -fsanitize=fuzzer

tests_fuzz_command_LDADD = $(fuzz_libraries)
tests_fuzz_command_LDFLAGS = -fsanitize=fuzzer

tests_fuzz_program_LDADD = $(fuzz_libraries)
tests_fuzz_program_LDFLAGS = -fsanitize=fuzzer

tests_fuzz_session_SOURCES = tests/fuzz/session.c tests/fuzz/mutator.c
tests_fuzz_session_LDADD = $(fuzz_libraries)
tests_fuzz_session_LDFLAGS = -fsanitize=fuzzer
