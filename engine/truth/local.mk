libengine_a_SOURCES += \
	engine/truth/formula.c engine/truth/formula.h \
	engine/truth/lattice.c engine/truth/lattice.h \
	engine/truth/machine.c engine/truth/machine.h \
	engine/truth/probes.c engine/truth/probes.h \
	engine/truth/random.h \
	engine/truth/run.c engine/truth/run.h \
	engine/truth/sampler.c engine/truth/sampler.h \
	engine/truth/stack.c engine/truth/stack.h \
	engine/truth/states.c engine/truth/states.h \
	engine/truth/tally.c engine/truth/tally.h \
	engine/truth/varying.c engine/truth/varying.h \
	engine/truth/witness.c engine/truth/witness.h
