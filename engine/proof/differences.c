/* The outcomes of each case, and how the first level changes over them. */
#include "engine/proof/exponential.h"

#include "engine/graph/distribution.h"
#include "engine/graph/routines.h"

enum { MAX_OUTCOMES = 512 };

/* A return without a template counts as the end does. */
static size_t template_or_end(const Placement *placement, size_t location) {
    return placement->templated[location] ? location : placement->graph->locations.count - 1;
}

/* Follows the leaves through their remaining branches, up to the templates. */
static bool all_paths(Arena *arena, Leaves *paths, const Placement *placement, Leaves leaves) {
    Leaves stack = {0};
    for (size_t i = leaves.count; i-- > 0;)
        LIST_PUSH(arena, &stack, leaves.items[i]);
    while (stack.count > 0 && paths->count <= MAX_OUTCOMES) {
        const Leaf leaf = stack.items[--stack.count];
        const Location *location = &placement->graph->locations.items[leaf.end];
        if (placement->templated[leaf.end] || location->edge_count == 0) {
            LIST_PUSH(arena, paths, (Leaf){leaf.path, template_or_end(placement, leaf.end)});
            continue;
        }
        for (size_t e = location->edge_count; e-- > 0;)
            LIST_PUSH(arena, &stack,
                      (Leaf){path_extend(arena, leaf.path, location, &location->edges[e]),
                             location->edges[e].target});
    }
    return paths->count <= MAX_OUTCOMES;
}

/* An outcome, as it is followed back from its end to its origin. */
typedef struct {
    const Program *program;
    Component h;
    Outcome *outcome;
    const Poly *cost; /* from here to the end, without the noise */
    size_t fresh;     /* the fresh slots that are taken */

    /* Later odds or a later law depend on the state. They may then depend on an earlier draw too,
     * which would not be independent of the rest of the outcome. */
    bool entangled;
} Trace;

static void substitute(Arena *arena, Trace *trace, size_t variable, const Poly *value) {
    Outcome *outcome = trace->outcome;
    outcome->difference = poly_substitute(arena, outcome->difference, variable, value);
    trace->cost = poly_substitute(arena, trace->cost, variable, value);
}

/* Takes a draw with constant arguments as noise. False unless it enters with constant factors. */
static bool take_noise(Arena *arena, Trace *trace, const Path *step) {
    Outcome *outcome = trace->outcome;
    const size_t variable = step->from->statement->variable;
    const Noise noise = {step->law, poly_slope(arena, outcome->difference, variable),
                         poly_slope(arena, trace->cost, variable)};
    if (!noise.law->constants || !noise.slope || !noise.price)
        return false;
    if (!fmpq_is_zero(noise.slope) || !fmpq_is_zero(noise.price))
        LIST_PUSH(arena, &outcome->noise, noise);
    const fmpq *mean = distribution_moments(arena, noise.law, 1) + 1;
    const fmpq *factor = rational_add(arena, noise.slope, noise.price);
    outcome->drift = rational_add(arena, outcome->drift, rational_mul(arena, factor, mean));
    substitute(arena, trace, variable, poly_zero(arena, trace->program->ring));
    return true;
}

/* Takes a draw as one more variable of the region, with its support for a range. */
static bool take_range(Arena *arena, Trace *trace, const Path *step) {
    const Program *program = trace->program;
    if (trace->fresh == program->fresh_count)
        return false;
    const Poly *value =
        poly_variable(arena, program->ring, program->variable_count + trace->fresh++);
    const Pred *range =
        path_pull_back_pred(arena, step->before, location_values(arena, step->from, value));
    Regions parts = {0};
    if (!range || !region_split(arena, &parts, trace->outcome->region, range) || parts.count != 1)
        return false;
    trace->outcome->region = parts.items[0];
    substitute(arena, trace, step->from->statement->variable, value);
    return true;
}

/* Takes the trace back over one step. The step's own cost is in terms of the state before it. */
static bool go_back(Arena *arena, Trace *trace, const Path *step) {
    Outcome *outcome = trace->outcome;
    if (location_has_varying_odds(step->from)) {
        outcome->probability = NULL;
        trace->entangled = true;
    }
    const fmpq *chance =
        step->edge->weight ? poly_constant_term(arena, step->edge->weight) : step->chance;
    if (outcome->probability && chance)
        outcome->probability = rational_mul(arena, outcome->probability, chance);
    if (step->from->kind == LOCATION_CALL) {
        const CallSite *call = step->from->call;
        outcome->difference =
            poly_add(arena, outcome->difference,
                     bindings_pull_back(arena, call->arguments, trace->h[call->entry]));
        LIST_PUSH(arena, &outcome->entries, call->entry);
    } else if (step->bindings) {
        outcome->difference = bindings_pull_back(arena, *step->bindings, outcome->difference);
        trace->cost = bindings_pull_back(arena, *step->bindings, trace->cost);
    } else if (step->value) {
        substitute(arena, trace, step->from->statement->variable, step->value);
    } else if (step->from->kind == LOCATION_SAMPLE) {
        if (trace->entangled ||
            (!take_noise(arena, trace, step) && !take_range(arena, trace, step)))
            return false;
        trace->entangled = !step->law->constants;
    }
    trace->cost = poly_add(arena, trace->cost, step->edge->cost);
    return true;
}

static bool make_outcome(Arena *arena, Outcome *outcome, const Martingale *martingale,
                         const Case *c, Leaf leaf) {
    const Program *program = martingale->obligations->placement.graph->program;
    *outcome = (Outcome){.end = leaf.end,
                         .probability = rational_of(arena, 1),
                         .difference = martingale->rows[0][leaf.end],
                         .region = c->region,
                         .drift = rational_of(arena, 0)};
    Trace trace = {.program = program,
                   .h = martingale->rows[0],
                   .outcome = outcome,
                   .cost = poly_zero(arena, program->ring),
                   .fresh = leaf.path ? leaf.path->fresh_used : 0};
    for (const Path *step = leaf.path; step; step = step->before)
        if (!go_back(arena, &trace, step))
            return false;
    const Poly *cost = region_reduce(arena, outcome->region, trace.cost);
    if (!poly_is_constant(cost))
        return false;
    outcome->cost = poly_constant_term(arena, cost);
    outcome->drift = rational_add(arena, outcome->drift, outcome->cost);
    outcome->difference =
        region_reduce(arena, outcome->region,
                      poly_sub(arena, outcome->difference, martingale_left(arena, martingale, c)));
    return true;
}

bool differences_build(Arena *arena, Differences *differences, const Martingale *martingale,
                       Proofs proofs) {
    const Obligations *obligations = martingale->obligations;
    *differences = (Differences){.martingale = martingale};
    for (size_t i = 0; i < obligations->cases.count; i++) {
        const Case *c = &obligations->cases.items[i];
        if (proofs.items[i].refutes)
            continue;
        Leaves paths = {0};
        if (c->leaves.count == 0)
            LIST_PUSH(arena, &paths,
                      (Leaf){NULL, obligations->placement.graph->locations.count - 1});
        if (!all_paths(arena, &paths, &obligations->placement, c->leaves))
            return false;
        const Graph *graph = obligations->placement.graph;
        const Location *origin = &graph->locations.items[c->origin];
        Move move = {.origin = c->origin, .returned = graph->locations.count - 1};
        if (c->leaves.count > 0 && location_receives(origin))
            move.returned = template_or_end(&obligations->placement, origin->call->exit);
        for (size_t p = 0; p < paths.count; p++) {
            Outcome outcome;
            if (!make_outcome(arena, &outcome, martingale, c, paths.items[p]))
                return false;
            LIST_PUSH(arena, &move.outcomes, outcome);
        }
        LIST_PUSH(arena, &differences->moves, move);
    }
    return true;
}

static bool range_holds(Arena *arena, const Outcome *outcome) {
    const Range *range = &outcome->range;
    if (!range->high ||
        !proof_holds(&range->high_proof, outcome->region,
                     poly_neg(arena, poly_minus(arena, outcome->difference, range->high))))
        return false;
    return !range->low || proof_holds(&range->low_proof, outcome->region,
                                      poly_minus(arena, outcome->difference, range->low));
}

bool differences_check(const Differences *differences, Error *error) {
    Arena scratch = {0};
    bool ok = true;
    for (size_t m = 0; ok && m < differences->moves.count; m++) {
        const Move *move = &differences->moves.items[m];
        for (size_t o = 0; ok && o < move->outcomes.count; o++)
            ok = range_holds(&scratch, &move->outcomes.items[o]);
        if (!ok)
            error_set(
                error, NOWHERE, "the obligation that the differences from %s are bounded fails",
                graph_place_name(&scratch, differences->martingale->obligations->placement.graph,
                                 move->origin));
        arena_clear(&scratch);
    }
    return ok;
}
