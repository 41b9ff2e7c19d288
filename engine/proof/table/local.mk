libengine_a_SOURCES += \
	engine/proof/table/beyond.c engine/proof/table/beyond.h \
	engine/proof/table/chain.h \
	engine/proof/table/chance.h \
	engine/proof/table/components.c engine/proof/table/components.h \
	engine/proof/table/cycle.c engine/proof/table/cycle.h \
	engine/proof/table/decay.c engine/proof/table/decay.h \
	engine/proof/table/entries.c engine/proof/table/entries.h \
	engine/proof/table/expression.c engine/proof/table/expression.h \
	engine/proof/table/layers.c engine/proof/table/layers.h \
	engine/proof/table/linear.c engine/proof/table/linear.h \
	engine/proof/table/lots.c engine/proof/table/lots.h \
	engine/proof/table/masses.c engine/proof/table/masses.h \
	engine/proof/table/schedule.c engine/proof/table/schedule.h \
	engine/proof/table/shifts.c engine/proof/table/shifts.h \
	engine/proof/table/slices.c engine/proof/table/slices.h \
	engine/proof/table/states.c engine/proof/table/states.h \
	engine/proof/table/steps.c engine/proof/table/steps.h \
	engine/proof/table/table.c engine/proof/table/table.h \
	engine/proof/table/tuples.c engine/proof/table/tuples.h \
	engine/proof/table/unroll.c engine/proof/table/unroll.h \
	engine/proof/table/values.c engine/proof/table/values.h \
	engine/proof/table/walk.c engine/proof/table/walk.h
