# libFuzzer targets, each built from the source of its name. They need clang: see `.ci/run fuzz`.
# inputs/TARGET holds the seeds of each, and a small input for every kind of fault it has found.
EXTRA_PROGRAMS = tests/fuzz/command tests/fuzz/program
EXTRA_DIST += tests/fuzz/fuzz.h tests/fuzz/inputs tests/fuzz/words.dict

fuzz_libraries = librepl.a libplots.a libengine.a $(ENGINE_LIBS) $(READLINE_LIBS)

tests_fuzz_program_LDADD = $(fuzz_libraries)
tests_fuzz_program_LDFLAGS = -fsanitize=fuzzer

tests_fuzz_command_LDADD = $(fuzz_libraries)
tests_fuzz_command_LDFLAGS = -fsanitize=fuzzer
