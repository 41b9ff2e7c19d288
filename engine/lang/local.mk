libengine_a_SOURCES += \
	engine/lang/draw.c engine/lang/draw.h \
	engine/lang/expression.c engine/lang/expression.h \
	engine/lang/law.c engine/lang/law.h \
	engine/lang/lexer.c engine/lang/lexer.h \
	engine/lang/parser.c \
	engine/lang/program.c engine/lang/program.h \
	engine/lang/reader.c engine/lang/reader.h \
	engine/lang/source.c engine/lang/source.h \
	engine/lang/statement.c engine/lang/statement.h
