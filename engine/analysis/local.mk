libengine_a_SOURCES += \
	engine/analysis/analysis.h \
	engine/analysis/cache.c engine/analysis/cache.h \
	engine/analysis/calls_finding.h \
	engine/analysis/certificates.c \
	engine/analysis/curves.c \
	engine/analysis/diagnosis.c engine/analysis/diagnosis.h \
	engine/analysis/evidence.c engine/analysis/evidence.h \
	engine/analysis/exact.c \
	engine/analysis/explain.c \
	engine/analysis/find_calls.c \
	engine/analysis/find_calls_chernoff.c \
	engine/analysis/find_calls_unrolled.c \
	engine/analysis/find_closed.c engine/analysis/find_closed.h \
	engine/analysis/find_drift.c \
	engine/analysis/find_exponential.c \
	engine/analysis/find_grid.c \
	engine/analysis/find_invariant.c \
	engine/analysis/find_majorant.c \
	engine/analysis/find_markov.c \
	engine/analysis/find_martingale.c \
	engine/analysis/find_outputs.c \
	engine/analysis/find_table.c \
	engine/analysis/finder.h \
	engine/analysis/formulas.c engine/analysis/formulas.h \
	engine/analysis/gather.c engine/analysis/gather.h \
	engine/analysis/listings.c \
	engine/analysis/moments.c \
	engine/analysis/narrowing.c engine/analysis/narrowing.h \
	engine/analysis/potential.h \
	engine/analysis/problem.h \
	engine/analysis/programs.c \
	engine/analysis/record.c engine/analysis/record.h \
	engine/analysis/report.c engine/analysis/report.h \
	engine/analysis/setup.c engine/analysis/setup.h \
	engine/analysis/synthesis.c engine/analysis/synthesis.h \
	engine/analysis/table_moments.c \
	engine/analysis/table_tails.c \
	engine/analysis/tabling.h \
	engine/analysis/tails.c engine/analysis/tails.h \
	engine/analysis/tell_closed.c \
	engine/analysis/tell_drift.c engine/analysis/tell_drift.h \
	engine/analysis/truth.c \
	engine/analysis/why.c \
	engine/analysis/workspace.c engine/analysis/workspace.h
