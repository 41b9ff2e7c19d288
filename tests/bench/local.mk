# `make bench` runs every case. `make bench CASES='linear step:walk_int'` runs some, and
# `make bench CASES=--help` lists them.
EXTRA_DIST += \
	tests/bench/cases.py \
	tests/bench/continuous.py \
	tests/bench/contracting.py tests/bench/generate.py \
	tests/bench/discrete.py \
	tests/bench/measure.py \
	tests/bench/paper.py \
	tests/bench/recursive.py \
	tests/bench/run.py tests/bench/symbolic.py

EXTRA_PROGRAMS = tests/bench/layers
tests_bench_layers_LDADD = libengine.a $(ENGINE_LIBS)

.PHONY: bench
bench: tailbound$(EXEEXT) tests/bench/layers$(EXEEXT)
	@python3 -B $(top_srcdir)/tests/bench/run.py --tailbound tailbound$(EXEEXT) $(CASES)
