libengine_a_SOURCES += \
	engine/proof/averages.c engine/proof/averages.h \
	engine/proof/closed_martingale.c engine/proof/closed_martingale.h \
	engine/proof/differences.c \
	engine/proof/drift.c engine/proof/drift.h \
	engine/proof/drift_bounds.c engine/proof/drift_bounds.h \
	engine/proof/drift_costs.c engine/proof/drift_costs.h \
	engine/proof/drift_draws.c engine/proof/drift_draws.h \
	engine/proof/drift_duties.c engine/proof/drift_duties.h \
	engine/proof/drift_rounds.c engine/proof/drift_rounds.h \
	engine/proof/elapse.c engine/proof/elapse.h \
	engine/proof/elimination.c engine/proof/elimination.h \
	engine/proof/envelope.c engine/proof/envelope.h \
	engine/proof/exponential.c engine/proof/exponential.h \
	engine/proof/identity.c engine/proof/identity.h \
	engine/proof/induction.c engine/proof/induction.h \
	engine/proof/martingale.c engine/proof/martingale.h \
	engine/proof/moments.c engine/proof/moments.h \
	engine/proof/moves.c engine/proof/moves.h \
	engine/proof/obligations.c engine/proof/obligations.h \
	engine/proof/outputs.c engine/proof/outputs.h \
	engine/proof/stopping.c engine/proof/stopping.h \
	engine/proof/summary.c engine/proof/summary.h \
	engine/proof/symbolic.c engine/proof/symbolic.h
