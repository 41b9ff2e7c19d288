libengine_a_SOURCES += \
	engine/invariant/across.c \
	engine/invariant/anchors.c engine/invariant/anchors.h \
	engine/invariant/establish.c engine/invariant/establish.h \
	engine/invariant/guards.c engine/invariant/guards.h \
	engine/invariant/houdini.c engine/invariant/houdini.h \
	engine/invariant/infer.c engine/invariant/infer.h \
	engine/invariant/mode.h \
	engine/invariant/packs.c engine/invariant/packs.h \
	engine/invariant/polyhedron.c engine/invariant/polyhedron.h \
	engine/invariant/shape.c engine/invariant/shape.h \
	engine/invariant/walk.h
