noinst_LIBRARIES += libengine.a
libengine_a_SOURCES = \
	engine/base/arena.c engine/base/arena.h \
	engine/base/clock.c engine/base/clock.h \
	engine/base/error.c engine/base/error.h \
	engine/base/text.c engine/base/text.h
