libengine_a_SOURCES += \
	engine/drift/divisors.c engine/drift/divisors.h \
	engine/drift/family.c engine/drift/family.h \
	engine/drift/outlook.c engine/drift/outlook.h \
	engine/drift/rates.c engine/drift/rates.h \
	engine/drift/search.c engine/drift/search.h \
	engine/drift/stencil.c engine/drift/stencil.h
