libengine_a_SOURCES += \
	engine/synth/conflict.c engine/synth/conflict.h \
	engine/synth/level.c engine/synth/level.h \
	engine/synth/outputs.c engine/synth/outputs.h \
	engine/synth/placement.c engine/synth/placement.h \
	engine/synth/search.c engine/synth/search.h \
	engine/synth/settings.h \
	engine/synth/templates.c engine/synth/templates.h \
	engine/synth/trial.c engine/synth/trial.h
