libengine_a_SOURCES += \
	engine/proof/table/expression.c engine/proof/table/expression.h \
	engine/proof/table/masses.c engine/proof/table/masses.h \
	engine/proof/table/tuples.c engine/proof/table/tuples.h \
	engine/proof/table/values.c engine/proof/table/values.h
