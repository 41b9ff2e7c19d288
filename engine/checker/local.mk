libengine_a_SOURCES += \
	engine/checker/arguments.h \
	engine/checker/bound.c engine/checker/bound.h \
	engine/checker/calls.c engine/checker/calls.h \
	engine/checker/checker.c engine/checker/checker.h \
	engine/checker/closed.c engine/checker/closed.h \
	engine/checker/drift.c engine/checker/drift.h \
	engine/checker/exponential.c \
	engine/checker/grid.c engine/checker/grid.h \
	engine/checker/invariant.c \
	engine/checker/majorant.c \
	engine/checker/markov.c \
	engine/checker/martingale.c \
	engine/checker/outputs.c engine/checker/outputs.h \
	engine/checker/ranges.c \
	engine/checker/rule.h \
	engine/checker/table.c engine/checker/table.h \
	engine/checker/table_json.c \
	engine/checker/verify.c engine/checker/verify.h \
	engine/checker/witnesses.h
