/* The outcomes of each case, and how the first level changes over them. */
#include "engine/proof/exponential.h"

#include "engine/graph/distribution.h"

enum { MAX_OUTCOMES = 512 };

/* Follows the leaves through their remaining branches, up to the templates. */
static bool all_paths(Arena *arena, Leaves *paths, const Placement *placement, Leaves leaves) {
    Leaves stack = {0};
    for (size_t i = leaves.count; i-- > 0;)
        LIST_PUSH(arena, &stack, leaves.items[i]);
    while (stack.count > 0 && paths->count <= MAX_OUTCOMES) {
        const Leaf leaf = stack.items[--stack.count];
        const Location *location = &placement->graph->locations.items[leaf.end];
        if (placement->templated[leaf.end] || location->kind == LOCATION_END) {
            LIST_PUSH(arena, paths, leaf);
            continue;
        }
        for (size_t e = location->edge_count; e-- > 0;)
            LIST_PUSH(arena, &stack,
                      (Leaf){path_extend(arena, leaf.path, location, &location->edges[e]),
                             location->edges[e].target});
    }
    return paths->count <= MAX_OUTCOMES;
}

/* Takes the draw of a step out of the difference: as noise where it enters with a constant slope,
 * and otherwise as one more bounded variable. */
static bool take_draw(Arena *arena, Outcome *outcome, const Program *program, const Path *step,
                      size_t *fresh) {
    const Statement *statement = step->from->statement;
    if (!step->law->constants)
        return false;
    const fmpq *slope = poly_slope(arena, outcome->difference, statement->variable);
    if (slope) {
        if (!fmpq_is_zero(slope))
            LIST_PUSH(arena, &outcome->noise, (Noise){&statement->distribution, slope});
        const fmpq *mean = distribution_moments(arena, &statement->distribution, 1) + 1;
        outcome->drift = rational_add(arena, outcome->drift, rational_mul(arena, slope, mean));
        outcome->difference = poly_coefficient(arena, outcome->difference, statement->variable, 0);
        return true;
    }
    const Pred *range = NULL;
    const Path so_far = {.fresh_used = (*fresh)++, .cost = outcome->cost};
    const Path *draw = path_extend_fresh(arena, &range, program, &so_far, step->from);
    Regions parts = {0};
    if (!draw || !region_split(arena, &parts, outcome->region, range) || parts.count != 1)
        return false;
    outcome->region = parts.items[0];
    outcome->difference =
        poly_substitute(arena, outcome->difference, statement->variable, draw->value);
    return true;
}

static bool make_outcome(Arena *arena, Outcome *outcome, const Martingale *martingale,
                         const Case *c, Leaf leaf) {
    const Program *program = martingale->obligations->placement.graph->program;
    const fmpq *cost = leaf.path ? leaf.path->cost : rational_of(arena, 0);
    if (!cost)
        return false;
    *outcome = (Outcome){.end = leaf.end,
                         .cost = cost,
                         .probability = rational_of(arena, 1),
                         .difference = martingale->rows[0][leaf.end],
                         .region = c->region,
                         .drift = cost};
    size_t fresh = leaf.path ? leaf.path->fresh_used : 0;
    for (const Path *step = leaf.path; step; step = step->before) {
        const fmpq *chance =
            step->edge->weight ? poly_constant_term(arena, step->edge->weight) : step->chance;
        if (location_has_varying_odds(step->from))
            outcome->probability = NULL;
        if (outcome->probability && chance)
            outcome->probability = rational_mul(arena, outcome->probability, chance);
        if (step->value)
            outcome->difference = poly_substitute(arena, outcome->difference,
                                                  step->from->statement->variable, step->value);
        /* Later odds might depend on the draw, which would then not be independent. */
        else if (step->from->kind == LOCATION_SAMPLE &&
                 (!outcome->probability || !take_draw(arena, outcome, program, step, &fresh)))
            return false;
    }
    outcome->difference =
        region_reduce(arena, outcome->region,
                      poly_sub(arena, outcome->difference, martingale->rows[0][c->origin]));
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
        Move move = {.origin = c->origin};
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
