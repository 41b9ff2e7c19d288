libengine_a_SOURCES += \
	engine/algebra/bindings.c engine/algebra/bindings.h \
	engine/algebra/closed_form.c engine/algebra/closed_form.h \
	engine/algebra/closed_round.c engine/algebra/closed_round.h \
	engine/algebra/closed_text.c engine/algebra/closed_text.h \
	engine/algebra/notation.c engine/algebra/notation.h \
	engine/algebra/outward.c engine/algebra/outward.h \
	engine/algebra/poly.c engine/algebra/poly.h \
	engine/algebra/pred.c engine/algebra/pred.h \
	engine/algebra/rational.c engine/algebra/rational.h \
	engine/algebra/region.c engine/algebra/region.h \
	engine/algebra/roundings.h \
	engine/algebra/varset.h
