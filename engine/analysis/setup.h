/* A problem's texts, parsed and tied to the locations of its graph. */
#ifndef TAILBOUND_ANALYSIS_SETUP_H
#define TAILBOUND_ANALYSIS_SETUP_H

#include "engine/analysis/problem.h"
#include "engine/synth/placement.h"

typedef struct {
    const Graph *graph;
    Claims added;
    const Choice **choices; /* as in SynthesisTask */
    Indices chosen;         /* the locations that have one */
} Setup;

bool setup_build(Arena *arena, Setup *setup, const Graph *graph, const Problem *problem,
                 Error *error);

#endif
