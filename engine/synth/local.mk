libengine_a_SOURCES += \
	engine/synth/closed_basis.c engine/synth/closed_basis.h \
	engine/synth/closed_search.c engine/synth/closed_search.h \
	engine/synth/closed_trial.c engine/synth/closed_trial.h \
	engine/synth/conflict.c engine/synth/conflict.h \
	engine/synth/hints.c engine/synth/hints.h \
	engine/synth/level.c engine/synth/level.h \
	engine/synth/outputs.c engine/synth/outputs.h \
	engine/synth/overshoot.c engine/synth/overshoot.h \
	engine/synth/placement.c engine/synth/placement.h \
	engine/synth/search.c engine/synth/search.h \
	engine/synth/settings.h \
	engine/synth/templates.c engine/synth/templates.h \
	engine/synth/trial.c engine/synth/trial.h
