libengine_a_SOURCES += \
	engine/table/caps.c engine/table/caps.h \
	engine/table/explore.c engine/table/explore.h \
	engine/table/fractions.c \
	engine/table/plan.c engine/table/plan.h \
	engine/table/solve.c engine/table/solve.h \
	engine/table/spans.c engine/table/spans.h \
	engine/table/symmetry.c engine/table/symmetry.h
