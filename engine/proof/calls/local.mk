libengine_a_SOURCES += \
	engine/proof/calls/blocks.c engine/proof/calls/blocks.h \
	engine/proof/calls/circle.c engine/proof/calls/circle.h \
	engine/proof/calls/convolve.c engine/proof/calls/convolve.h \
	engine/proof/calls/fixpoint.c engine/proof/calls/fixpoint.h \
	engine/proof/calls/fourier.c engine/proof/calls/fourier.h \
	engine/proof/calls/moments.c engine/proof/calls/moments.h \
	engine/proof/calls/recurrences.c engine/proof/calls/recurrences.h \
	engine/proof/calls/runner.c engine/proof/calls/runner.h \
	engine/proof/calls/sides.h \
	engine/proof/calls/simplify.c \
	engine/proof/calls/states.c engine/proof/calls/states.h \
	engine/proof/calls/tails.c engine/proof/calls/tails.h \
	engine/proof/calls/windows.c engine/proof/calls/windows.h
