noinst_LIBRARIES += libengine.a
libengine_a_SOURCES = \
	engine/algebra/notation.c engine/algebra/notation.h \
	engine/algebra/outward.c engine/algebra/outward.h \
	engine/algebra/poly.c engine/algebra/poly.h \
	engine/algebra/pred.c engine/algebra/pred.h \
	engine/algebra/rational.c engine/algebra/rational.h \
	engine/algebra/region.c engine/algebra/region.h \
	engine/algebra/varset.h \
	engine/analysis/analysis.h \
	engine/analysis/certificates.c \
	engine/analysis/curves.c \
	engine/analysis/evidence.c engine/analysis/evidence.h \
	engine/analysis/explain.c \
	engine/analysis/ladder.c engine/analysis/ladder.h \
	engine/analysis/listings.c \
	engine/analysis/moments.c \
	engine/analysis/potential.h \
	engine/analysis/problem.h \
	engine/analysis/programs.c \
	engine/analysis/record.c engine/analysis/record.h \
	engine/analysis/report.c engine/analysis/report.h \
	engine/analysis/setup.c engine/analysis/setup.h \
	engine/analysis/study.c engine/analysis/study.h \
	engine/analysis/tails.c \
	engine/analysis/truth.c \
	engine/analysis/why.c \
	engine/base/arena.c engine/base/arena.h \
	engine/base/clock.c engine/base/clock.h \
	engine/base/error.c engine/base/error.h \
	engine/base/limits.h \
	engine/base/sanitized.h \
	engine/base/text.c engine/base/text.h \
	engine/certificate/decode.c engine/certificate/decode.h \
	engine/certificate/encode.c engine/certificate/encode.h \
	engine/certificate/verify.c engine/certificate/verify.h \
	engine/graph/distribution.c engine/graph/distribution.h \
	engine/graph/dot.c engine/graph/dot.h \
	engine/graph/draws.c engine/graph/draws.h \
	engine/graph/flow.c engine/graph/flow.h \
	engine/graph/graph.c engine/graph/graph.h \
	engine/graph/mgf.c \
	engine/graph/path.c engine/graph/path.h \
	engine/graph/pieces.c engine/graph/pieces.h \
	engine/graph/rule.c engine/graph/rule.h \
	engine/graph/steering.c engine/graph/steering.h \
	engine/invariant/anchors.c engine/invariant/anchors.h \
	engine/invariant/establish.c engine/invariant/establish.h \
	engine/invariant/guards.c engine/invariant/guards.h \
	engine/invariant/houdini.c engine/invariant/houdini.h \
	engine/invariant/infer.c engine/invariant/infer.h \
	engine/invariant/mode.h \
	engine/invariant/packs.c engine/invariant/packs.h \
	engine/invariant/polyhedron.c engine/invariant/polyhedron.h \
	engine/invariant/shape.c engine/invariant/shape.h \
	engine/lang/draw.c engine/lang/draw.h \
	engine/lang/expression.c engine/lang/expression.h \
	engine/lang/lexer.c engine/lang/lexer.h \
	engine/lang/parser.c \
	engine/lang/program.c engine/lang/program.h \
	engine/lang/reader.c engine/lang/reader.h \
	engine/lang/source.c engine/lang/source.h \
	engine/lang/statement.c engine/lang/statement.h \
	engine/proof/differences.c \
	engine/proof/exponential.c engine/proof/exponential.h \
	engine/proof/identity.c engine/proof/identity.h \
	engine/proof/induction.c engine/proof/induction.h \
	engine/proof/moments.c engine/proof/moments.h \
	engine/proof/plan.c engine/proof/plan.h \
	engine/proof/stopping.c engine/proof/stopping.h \
	engine/proof/tails.c engine/proof/tails.h \
	engine/proof/tower.c engine/proof/tower.h \
	engine/solver/chart.c engine/solver/chart.h \
	engine/solver/csdp.c engine/solver/csdp.h \
	engine/solver/equations.c engine/solver/equations.h \
	engine/solver/export.c engine/solver/export.h \
	engine/solver/farkas.c engine/solver/farkas.h \
	engine/solver/form.c engine/solver/form.h \
	engine/solver/glpk.c engine/solver/glpk.h \
	engine/solver/lifting.c engine/solver/lifting.h \
	engine/solver/lp.c engine/solver/lp.h \
	engine/solver/modular.c engine/solver/modular.h \
	engine/solver/products.c engine/solver/products.h \
	engine/solver/prover.c engine/solver/prover.h \
	engine/solver/scales.c engine/solver/scales.h \
	engine/solver/scaling.c engine/solver/scaling.h \
	engine/solver/sdp.c engine/solver/sdp.h \
	engine/solver/squares.c engine/solver/squares.h \
	engine/solver/standard.c engine/solver/standard.h \
	engine/solver/system.c engine/solver/system.h \
	engine/solver/tight.c engine/solver/tight.h \
	engine/solver/vertex.c engine/solver/vertex.h \
	engine/synth/climb.c engine/synth/climb.h \
	engine/synth/conflict.c engine/synth/conflict.h \
	engine/synth/placement.c engine/synth/placement.h \
	engine/synth/rung.c engine/synth/rung.h \
	engine/synth/scaffold.c engine/synth/scaffold.h \
	engine/synth/settings.h \
	engine/synth/trial.c engine/synth/trial.h \
	engine/tail/chernoff.c engine/tail/chernoff.h \
	engine/tail/estimate.c engine/tail/estimate.h \
	engine/tail/majorant.c engine/tail/majorant.h \
	engine/tail/offsets.c engine/tail/offsets.h \
	engine/tail/ranges.c engine/tail/ranges.h \
	engine/truth/chain.c engine/truth/chain.h \
	engine/truth/cycles.c engine/truth/cycles.h \
	engine/truth/exact.c engine/truth/exact.h \
	engine/truth/formula.c engine/truth/formula.h \
	engine/truth/lattice.c engine/truth/lattice.h \
	engine/truth/machine.c engine/truth/machine.h \
	engine/truth/outcomes.c engine/truth/outcomes.h \
	engine/truth/probes.c engine/truth/probes.h \
	engine/truth/random.h \
	engine/truth/run.c engine/truth/run.h \
	engine/truth/sampler.c engine/truth/sampler.h \
	engine/truth/states.c engine/truth/states.h \
	engine/truth/sweep.c engine/truth/sweep.h \
	engine/truth/tally.c engine/truth/tally.h \
	engine/truth/witness.c engine/truth/witness.h
