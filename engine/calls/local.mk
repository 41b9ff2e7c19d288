libengine_a_SOURCES += \
	engine/calls/exponent.c engine/calls/exponent.h \
	engine/calls/horizon.c engine/calls/horizon.h
