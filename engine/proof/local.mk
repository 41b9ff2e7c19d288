libengine_a_SOURCES += \
	engine/proof/differences.c \
	engine/proof/elapse.c engine/proof/elapse.h \
	engine/proof/envelope.c engine/proof/envelope.h \
	engine/proof/exponential.c engine/proof/exponential.h \
	engine/proof/identity.c engine/proof/identity.h \
	engine/proof/induction.c engine/proof/induction.h \
	engine/proof/martingale.c engine/proof/martingale.h \
	engine/proof/moments.c engine/proof/moments.h \
	engine/proof/obligations.c engine/proof/obligations.h \
	engine/proof/stopping.c engine/proof/stopping.h \
	engine/proof/summary.c engine/proof/summary.h
