#include "engine/invariant/houdini.h"

#include "engine/graph/routines.h"
#include "engine/solver/prover.h"

/* A refutation, with the fact that it serves. */
typedef struct {
    size_t target;
    const Pred *fact;
    Proof proof;
} Support;

typedef LIST(Support) Supports;

typedef struct {
    Arena *arena;
    Invariant *invariant;
    Csdp *csdp;
    bool *pending;      /* for each anchor: its hypotheses have changed */
    Supports *supports; /* for each anchor */
} Houdini;

static bool prove_fact(Houdini *houdini, size_t anchor, const Arrival *arrival, const Pred *fact) {
    Arena scratch = {0};
    Regions violations = {0};
    bool kept =
        induction_violations(&scratch, &violations, houdini->invariant->graph, arrival, fact);
    for (size_t v = 0; kept && v < violations.count; v++) {
        Support support = {.target = arrival->target, .fact = fact};
        kept = prover_refute(houdini->arena, &support.proof, violations.items[v], houdini->csdp);
        LIST_PUSH(houdini->arena, &houdini->supports[anchor], support);
    }
    arena_clear(&scratch);
    return kept;
}

/* The facts at a location have become fewer. Those at a return serve each caller too. */
static void reopen(Houdini *houdini, size_t location) {
    const Graph *graph = houdini->invariant->graph;
    houdini->pending[location] = true;
    if (graph->locations.items[location].kind != LOCATION_RETURN)
        return;
    for (size_t l = 0; l < graph->locations.count; l++)
        houdini->pending[l] |= location_receives(&graph->locations.items[l]) &&
                               graph->locations.items[l].call->exit == location;
}

static void prove_arrival(Houdini *houdini, size_t anchor, const Arrival *arrival) {
    Facts *facts = &houdini->invariant->sites[arrival->target].facts;
    size_t kept = 0;
    for (size_t f = 0; f < facts->count; f++) {
        if (prove_fact(houdini, anchor, arrival, facts->items[f].pred))
            facts->items[kept++] = facts->items[f];
        else
            reopen(houdini, arrival->target);
    }
    facts->count = kept;
}

static bool prove_anchor(Houdini *houdini, size_t anchor, Error *error) {
    const Graph *graph = houdini->invariant->graph;
    Arena scratch = {0};
    Arrivals arrivals = {0};
    houdini->pending[anchor] = false;
    houdini->supports[anchor].count = 0;
    const bool ok = induction_arrivals(&scratch, &arrivals, houdini->invariant, anchor);
    for (size_t a = 0; ok && a < arrivals.count; a++)
        prove_arrival(houdini, anchor, &arrivals.items[a]);
    const Statement *statement = graph->locations.items[anchor].statement;
    if (!ok)
        error_set(error, statement ? statement->at : NOWHERE,
                  "the paths from %s are past the limit of %d cases; simplify their conditions or "
                  "annotations",
                  graph_place_name(&scratch, graph, anchor), MAX_CASES);
    arena_clear(&scratch);
    return ok;
}

static bool has_fact(Facts facts, const Pred *pred) {
    for (size_t f = 0; f < facts.count; f++)
        if (facts.items[f].pred == pred)
            return true;
    return false;
}

bool houdini_prove(Arena *arena, Invariant *invariant, Csdp *csdp, Error *error) {
    const size_t count = invariant->graph->locations.count;
    Houdini houdini = {arena, invariant, csdp, NEW(arena, bool, count),
                       NEW(arena, Supports, count)};
    for (size_t l = 0; l < count; l++)
        houdini.pending[l] = invariant->sites[l].anchor;
    for (bool busy = true; busy;) {
        busy = false;
        for (size_t l = 0; l < count; l++) {
            busy |= houdini.pending[l];
            if (houdini.pending[l] && !prove_anchor(&houdini, l, error))
                return false;
        }
    }
    for (size_t l = 0; l < count; l++) {
        invariant->sites[l].proofs = (Proofs){0};
        for (size_t i = 0; i < houdini.supports[l].count; i++) {
            const Support *support = &houdini.supports[l].items[i];
            if (has_fact(invariant->sites[support->target].facts, support->fact))
                LIST_PUSH(arena, &invariant->sites[l].proofs, support->proof);
        }
    }
    return true;
}
