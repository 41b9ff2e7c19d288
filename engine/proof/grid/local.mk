libengine_a_SOURCES += \
	engine/proof/grid/average.c engine/proof/grid/average.h \
	engine/proof/grid/axis.c engine/proof/grid/axis.h \
	engine/proof/grid/compile.c engine/proof/grid/compile.h \
	engine/proof/grid/convolve.c engine/proof/grid/convolve.h \
	engine/proof/grid/density.c engine/proof/grid/density.h \
	engine/proof/grid/draw.c engine/proof/grid/draw.h \
	engine/proof/grid/enclosure.c engine/proof/grid/enclosure.h \
	engine/proof/grid/gather.c engine/proof/grid/gather.h \
	engine/proof/grid/jet.c engine/proof/grid/jet.h \
	engine/proof/grid/layers.c engine/proof/grid/layers.h \
	engine/proof/grid/odds.c engine/proof/grid/odds.h \
	engine/proof/grid/options.c engine/proof/grid/options.h \
	engine/proof/grid/plane.h \
	engine/proof/grid/reach.c engine/proof/grid/reach.h \
	engine/proof/grid/schedule.c engine/proof/grid/schedule.h \
	engine/proof/grid/shares.c engine/proof/grid/shares.h \
	engine/proof/grid/sheet.c engine/proof/grid/sheet.h \
	engine/proof/grid/slices.c engine/proof/grid/slices.h \
	engine/proof/grid/span.c engine/proof/grid/span.h \
	engine/proof/grid/staircase.c engine/proof/grid/staircase.h \
	engine/proof/grid/state.c engine/proof/grid/state.h \
	engine/proof/grid/steps.c engine/proof/grid/steps.h \
	engine/proof/grid/sweep.c engine/proof/grid/sweep.h \
	engine/proof/grid/witness.h
