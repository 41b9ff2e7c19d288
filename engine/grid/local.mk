libengine_a_SOURCES += \
	engine/grid/coordinates.c engine/grid/coordinates.h \
	engine/grid/families.c engine/grid/families.h \
	engine/grid/lattices.c engine/grid/lattices.h \
	engine/grid/mesh.c engine/grid/mesh.h \
	engine/grid/refine.c engine/grid/refine.h \
	engine/grid/room.c engine/grid/room.h \
	engine/grid/scout.c engine/grid/scout.h \
	engine/grid/terrain.c engine/grid/terrain.h \
	engine/grid/timing.c engine/grid/timing.h
