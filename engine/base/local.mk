libengine_a_SOURCES += \
	engine/base/arena.c engine/base/arena.h \
	engine/base/clock.c engine/base/clock.h \
	engine/base/error.c engine/base/error.h \
	engine/base/limits.h \
	engine/base/parallel.c engine/base/parallel.h \
	engine/base/sanitized.h \
	engine/base/text.c engine/base/text.h
