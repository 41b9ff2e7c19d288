#include "engine/proof/drift_rounds.h"

#include "engine/graph/distribution.h"
#include "engine/proof/drift_draws.h"

#include <assert.h>

enum { MOST_WAYS = 256, MOST_ATOMS = 8 };

VarSet drift_constant_inputs(const Graph *graph) {
    VarSet inputs = program_inputs(graph->program);
    for (size_t l = 0; l < graph->locations.count; l++)
        if (location_assigns(&graph->locations.items[l]))
            inputs = varset_without(inputs, graph->locations.items[l].statement->variable);
    return inputs;
}

bool drift_pin(Arena *arena, Regions *parts, const Rounds *rounds, size_t location,
               const Region *region) {
    const Graph *graph = rounds->invariant->graph;
    const Pred *given = &PRED_TRUE;
    if (rounds->shape.pinned) {
        const fmpq *start = program_start(arena, graph->program);
        const VarSet known =
            location == 0 ? program_inputs(graph->program) : drift_constant_inputs(graph);
        FOR_EACH_VARIABLE (v, known) {
            const Poly *input = poly_variable(arena, graph->program->ring, v);
            given = pred_and(arena, given, pred_between(arena, start + v, input, start + v));
        }
    }
    return region_split(arena, parts, region, given);
}

const Pred *drift_spike_pred(Arena *arena, const DriftAnchor *anchor, bool at_spike) {
    if (!anchor->spiked)
        return at_spike ? &PRED_FALSE : &PRED_TRUE;
    return pred_tighten(arena, pred_compare(arena, at_spike ? PRED_EQ : PRED_NE, anchor->spiked),
                        poly_variables(anchor->spiked));
}

bool round_is_certain(const Round *round) {
    for (const Path *step = round->ways.items[0].path; step; step = step->before)
        if (step->from->kind == LOCATION_PROB || step->from->kind == LOCATION_SAMPLE)
            return false;
    return round->ways.count == 1;
}

static bool has_divisors(const Rounds *rounds) {
    for (size_t l = 0; l < rounds->invariant->graph->locations.count; l++)
        if (rounds->shape.templated[l] && rounds->shape.anchors[l].divisor)
            return true;
    return false;
}

/* Queues each way to take one more step from a settled location. A draw with few values is taken
 * value by value where there are divisors, since these are then known. */
static void queue_steps(Arena *arena, Leaves *queue, const Location *location, const Path *path,
                        bool by_value) {
    assert(!location_branches(location));
    const Atoms atoms =
        by_value && location->kind == LOCATION_SAMPLE
            ? distribution_atoms(arena, &location->statement->distribution, MOST_ATOMS)
            : (Atoms){0};
    for (size_t i = 0; i < atoms.count; i++) {
        Path *step = path_extend(arena, path, location, &location->edges[0]);
        step->value = poly_constant(arena, step->edge->cost->ring, atoms.items[i].value);
        step->chance = atoms.items[i].probability;
        LIST_PUSH(arena, queue, (Leaf){step, step->edge->target});
    }
    for (size_t e = 0; atoms.count == 0 && e < location->edge_count; e++) {
        const Edge *edge = &location->edges[e];
        LIST_PUSH(arena, queue, (Leaf){path_extend(arena, path, location, edge), edge->target});
    }
}

/* Follows the leaves of a case to the anchors, and notes the costs. False for too many ways. */
static bool find_ways(Arena *arena, Round *round, const Rounds *rounds, const Case *c) {
    const Location *locations = rounds->invariant->graph->locations.items;
    const bool by_value = has_divisors(rounds);
    Leaves queue = {arena_copy(arena, c->leaves.items, c->leaves.count, sizeof(Leaf)),
                    c->leaves.count, c->leaves.count};
    round->cost = rational_of(arena, 0);
    for (size_t i = 0; i < queue.count; i++) {
        const Leaf leaf = queue.items[i];
        if (round->ways.count + queue.count - i > MOST_WAYS)
            return false;
        if (!rounds->shape.templated[leaf.end] && locations[leaf.end].kind != LOCATION_END) {
            queue_steps(arena, &queue, &locations[leaf.end], leaf.path, by_value);
            continue;
        }
        const RoundWay way = {.path = leaf.path,
                              .end = leaf.end,
                              .cost = drift_fixed_cost(arena, &rounds->costs, leaf.path)};
        LIST_PUSH(arena, &round->ways, way);
        const fmpq *most = drift_most_cost(arena, &rounds->costs, leaf.path);
        if (fmpq_cmp(most, round->cost) > 0)
            round->cost = most;
    }
    return true;
}

/* Adds the round on one region, with what is known there of its ways' divisors and spikes. */
static bool add_round(Arena *arena, Rounds *rounds, Round round) {
    round.ways.items = arena_copy(arena, round.ways.items, round.ways.count, sizeof(RoundWay));
    if (!round_find_quotients(arena, &round, rounds) || !round_find_spikes(arena, &round, rounds))
        return false;
    LIST_PUSH(arena, &rounds->rounds, round);
    if (fmpq_cmp(round.cost, rounds->cost) > 0)
        rounds->cost = round.cost;
    return true;
}

static bool add_rounds(Arena *arena, Rounds *rounds, const Case *c) {
    Round round = {.origin = c->origin, .denominator = c->denominator, .dividing = c->dividing};
    Regions pinned = {0};
    if (!find_ways(arena, &round, rounds, c) ||
        !drift_pin(arena, &pinned, rounds, c->origin, c->region))
        return false;
    for (size_t i = 0; i < 2 * pinned.count; i++) {
        round.at_spike = i % 2 == 1;
        Regions parts = {0};
        if (!region_split(
                arena, &parts, pinned.items[i / 2],
                drift_spike_pred(arena, &rounds->shape.anchors[c->origin], round.at_spike)))
            return false;
        for (size_t p = 0; p < parts.count; p++) {
            round.region = parts.items[p];
            if (!add_round(arena, rounds, round))
                return false;
        }
    }
    return true;
}

static bool is_integer_variable(const Poly *p, const Location *location) {
    return fmpq_mpoly_is_gen(p->terms, -1, p->ring->context) &&
           varset_within(poly_variables(p), location->integers);
}

/* V is a plain polynomial at the start, and 0 at the end. The bound on a reciprocal needs a body
 * that is at least 0, which one with a spike need not be. */
static bool shape_fits(const Rounds *rounds, Error *error) {
    const Graph *graph = rounds->invariant->graph;
    const DriftShape *shape = &rounds->shape;
    for (size_t l = 0; l < graph->locations.count; l++) {
        const DriftAnchor *anchor = &shape->anchors[l];
        const Location *location = &graph->locations.items[l];
        if (drift_cost_varies(location) && fmpq_sgn(shape->caps + l) <= 0)
            return FAIL(error, NOWHERE, "the obligation that each cap is positive fails");
        if ((anchor->divisor || anchor->spiked) && (l == 0 || !shape->templated[l]))
            return FAIL(error, NOWHERE, "V can have no divisor and no spike at the start");
        if (anchor->divisor && varset_next(poly_variables(anchor->divisor),
                                           graph->program->variable_count) < MAX_SLOTS)
            return FAIL(error, NOWHERE, "a divisor speaks of more than the program's variables");
        if (anchor->spiked && (anchor->divisor || !is_integer_variable(anchor->spiked, location)))
            return FAIL(error, NOWHERE, "a spike needs an integer variable, and no divisor");
    }
    return true;
}

const Rounds *drift_rounds(Arena *arena, const Invariant *invariant, DriftShape shape,
                           Error *error) {
    const Graph *graph = invariant->graph;
    Rounds *rounds = NEW(arena, Rounds, 1);
    *rounds = (Rounds){.invariant = invariant, .shape = shape, .cost = rational_of(arena, 0)};
    const Placement placement = {
        .invariant = invariant, .graph = graph, .templated = shape.templated, .split = shape.split};
    size_t obstacle;
    const Obligations *obligations =
        shape_fits(rounds, error) ? obligations_derive(arena, &placement, &obstacle, error) : NULL;
    if (!obligations)
        return NULL;
    rounds->costs = drift_costs(arena, graph, shape.caps);
    for (size_t i = 0; i < obligations->cases.count; i++) {
        const Case *c = &obligations->cases.items[i];
        if (c->leaves.count > 0 && !add_rounds(arena, rounds, c)) {
            error_set(error, NOWHERE,
                      "%s has too many outcomes, or one that V's divisors or spikes do not fit",
                      case_name(arena, obligations, c));
            return NULL;
        }
    }
    return rounds;
}
