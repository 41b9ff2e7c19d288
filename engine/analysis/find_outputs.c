/* The finder of the mean by the means of outputs. */
#include "engine/algebra/notation.h"
#include "engine/analysis/finder.h"
#include "engine/synth/outputs.h"

typedef struct {
    const Argument *argument; /* NULL if none was found */
} KeptOutputs;

static const Argument *offer(Evidence *evidence) {
    Workspace *workspace = evidence->workspace;
    Arena attempt = {0};
    workspace_progress(workspace, "the means of outputs");
    const OutputsWitness *witness = outputs_search(
        &attempt, argument_checked(workspace->facts, ARGUMENT_INVARIANT),
        bound_moment(&workspace->arena, evidence->arguments, 1, BOUND_UPPER) != NULL);
    if (!witness) {
        arena_clear(&attempt);
        return NULL;
    }
    arena_adopt(workspace_kept(workspace), &attempt);
    return evidence_offer(workspace_kept(workspace), evidence,
                          (Proposal){.kind = ARGUMENT_OUTPUTS, .witness = witness});
}

/* Where only this rule finds a mean, the shape of a summary is what fails, and sums of squares are
 * unlikely to mend that. */
static bool find(Evidence *evidence, const Query *query) {
    Workspace *workspace = evidence->workspace;
    const bool exact = evidence->upper_order > 0 && evidence_attempt(evidence, 1)->level->tight;
    if (!workspace->facts || workspace->setup.graph->routines.count == 0 || exact)
        return false;
    void **slot = workspace_state(workspace, "outputs");
    if (!*slot) {
        KeptOutputs *kept = NEW(workspace_kept(workspace), KeptOutputs, 1);
        kept->argument = offer(evidence);
        *slot = kept;
    }
    const KeptOutputs *kept = *slot;
    if (kept->argument)
        evidence_add(evidence, kept->argument);
    return kept->argument && query_is_about_moments(query) && evidence->upper_order == 0;
}

static bool is_weighted(Potentials potentials, size_t index) {
    for (size_t i = 0; i < potentials.count; i++) {
        const Weights weights = potentials.items[i].weights;
        for (size_t w = 0; i != index && w < weights.count; w++)
            if (weights.items[w].potential == index && !poly_is_zero(weights.items[w].factor))
                return true;
    }
    return false;
}

static void explain(Arena *arena, Sentences *sentences, const Argument *argument,
                    const fmpq *deadline, size_t order) {
    (void)deadline;
    (void)order;
    const Graph *graph = argument_premises(argument)->graph;
    const char *const *names = graph->program->names;
    const Potentials potentials = ((const OutputsWitness *)argument_witness(argument))->potentials;
    const Potential *cost = &potentials.items[potentials.count - 1];
    sentences_add(arena, sentences,
                  "What follows each call is bounded by a sum of multiples of the callee's outputs "
                  "and their products. The means of those are at most:");
    for (size_t i = 0; i + 1 < potentials.count; i++) {
        const Potential *potential = &potentials.items[i];
        const Routine *routine = &graph->routines.items[potential->routine];
        if (is_weighted(potentials, i))
            sentences_add(arena, sentences, "E[%s] <= %s for a call of %s",
                          poly_sketch(arena, potential->eta[routine->exit], names),
                          poly_sketch(arena, potential->eta[routine->entry], names), routine->name);
    }
    for (size_t r = 0; r < graph->routines.count; r++)
        sentences_add(arena, sentences, "A call of %s itself costs at most %s on average.",
                      graph->routines.items[r].name,
                      poly_sketch(arena, cost->eta[graph->routines.items[r].entry], names));
}

const Finder OUTPUTS_FINDER = {.stage = STAGE_FURTHER, .find = find, .explain = explain};
