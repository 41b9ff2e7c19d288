libengine_a_SOURCES += \
	engine/lang/assignment.c engine/lang/assignment.h \
	engine/lang/callgraph.c engine/lang/callgraph.h \
	engine/lang/closed_reader.c engine/lang/closed_reader.h \
	engine/lang/control.c engine/lang/control.h \
	engine/lang/draw.c engine/lang/draw.h \
	engine/lang/expression.c engine/lang/expression.h \
	engine/lang/extreme.c engine/lang/extreme.h \
	engine/lang/fraction.c engine/lang/fraction.h \
	engine/lang/function.c engine/lang/function.h \
	engine/lang/inline.c engine/lang/inline.h \
	engine/lang/law.c engine/lang/law.h \
	engine/lang/layout.c engine/lang/layout.h \
	engine/lang/lexer.c engine/lang/lexer.h \
	engine/lang/link.c engine/lang/link.h \
	engine/lang/lower.c engine/lang/lower.h \
	engine/lang/mixture.c engine/lang/mixture.h \
	engine/lang/parser.c \
	engine/lang/power.c engine/lang/power.h \
	engine/lang/procedure.c engine/lang/procedure.h \
	engine/lang/program.c engine/lang/program.h \
	engine/lang/reader.c engine/lang/reader.h \
	engine/lang/scope.c engine/lang/scope.h \
	engine/lang/source.c engine/lang/source.h \
	engine/lang/statement.c engine/lang/statement.h \
	engine/lang/value.c engine/lang/value.h
