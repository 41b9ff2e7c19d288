libengine_a_SOURCES += \
	engine/graph/build.c \
	engine/graph/calls.h \
	engine/graph/distribution.c engine/graph/distribution.h \
	engine/graph/dot.c engine/graph/dot.h \
	engine/graph/draws.c engine/graph/draws.h \
	engine/graph/flow.c engine/graph/flow.h \
	engine/graph/graph.c engine/graph/graph.h \
	engine/graph/mgf.c \
	engine/graph/moments.c \
	engine/graph/outline.c engine/graph/outline.h \
	engine/graph/path.c engine/graph/path.h \
	engine/graph/pieces.c engine/graph/pieces.h \
	engine/graph/requirement.c engine/graph/requirement.h \
	engine/graph/routines.c engine/graph/routines.h \
	engine/graph/rule.c engine/graph/rule.h \
	engine/graph/steering.c engine/graph/steering.h
