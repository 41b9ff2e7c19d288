noinst_LIBRARIES += libengine.a
libengine_a_SOURCES =

include engine/algebra/local.mk
include engine/analysis/local.mk
include engine/base/local.mk
include engine/calls/local.mk
include engine/certificate/local.mk
include engine/checker/local.mk
include engine/drift/local.mk
include engine/graph/local.mk
include engine/grid/local.mk
include engine/invariant/local.mk
include engine/lang/local.mk
include engine/proof/local.mk
include engine/proof/calls/local.mk
include engine/proof/grid/local.mk
include engine/proof/table/local.mk
include engine/solver/local.mk
include engine/synth/local.mk
include engine/table/local.mk
include engine/tail/local.mk
include engine/truth/local.mk
