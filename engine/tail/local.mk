libengine_a_SOURCES += \
	engine/tail/chernoff.c engine/tail/chernoff.h \
	engine/tail/majorant.c engine/tail/majorant.h \
	engine/tail/offsets.c engine/tail/offsets.h \
	engine/tail/ranges.c engine/tail/ranges.h
