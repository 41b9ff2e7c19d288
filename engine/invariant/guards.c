#include "engine/invariant/guards.h"

#include "engine/graph/flow.h"
#include "engine/graph/routines.h"
#include "engine/solver/prover.h"

enum { MOST_CARRIED = 8, MOST_CASES_CARRIED = 4, RADIUS_DIGITS = 4 };

static void add_unusual(Arena *arena, Preds *list, const Pred *pred, VarSet integers) {
    const Preds parts = pred_conjuncts(arena, pred);
    for (size_t i = 0; i < parts.count && list->count < MOST_CARRIED; i++) {
        const Pred *part = parts.items[i];
        const bool polyhedral =
            pred_degree(part) == 1 &&
            (part->kind == PRED_GE || part->kind == PRED_EQ ||
             (part->kind == PRED_GT && varset_within(pred_variables(part), integers)));
        if (!polyhedral && pred_case_count(part, false) <= MOST_CASES_CARRIED)
            LIST_PUSH(arena, list, part);
    }
}

static Preds untouched(Arena *arena, Preds list, VarSet assigned) {
    Preds kept = {0};
    for (size_t i = 0; i < list.count; i++)
        if (!varset_meets(pred_variables(list.items[i]), assigned))
            LIST_PUSH(arena, &kept, list.items[i]);
    return kept;
}

static Preds common(Arena *arena, Preds a, Preds b) {
    Preds both = {0};
    for (size_t i = 0; i < a.count; i++) {
        size_t j = 0;
        while (j < b.count && !pred_equal(a.items[i], b.items[j]))
            j++;
        if (j < b.count)
            LIST_PUSH(arena, &both, a.items[i]);
    }
    return both;
}

static VarSet assigned_within(const Graph *graph, size_t from, size_t to) {
    VarSet assigned = NO_VARIABLES;
    for (size_t l = from; l < to; l++)
        assigned = varset_union(assigned, location_writes(&graph->locations.items[l]));
    return assigned;
}

/* What a floor says of its result, where the operands are still there to compare it with. */
static void add_floor(Arena *arena, Preds *list, const Location *location) {
    const Statement *statement = location->statement;
    if (poly_is_constant(statement->ratio.denominator) ||
        varset_has(flow_reads(location), statement->variable))
        return;
    const Poly *result =
        poly_variable(arena, statement->ratio.numerator->ring, statement->variable);
    add_unusual(arena, list, location_values(arena, location, result), NO_VARIABLES);
}

const Preds *guards_carry(Arena *arena, const Graph *graph, Claims granted, bool loops) {
    const size_t count = graph->locations.count;
    Preds *carried = NEW(arena, Preds, count);
    Preds *claimed = NEW(arena, Preds, count);
    bool *reached = NEW(arena, bool, count);
    for (size_t i = 0; i < granted.count; i++)
        LIST_PUSH(arena, &claimed[granted.items[i].location], granted.items[i].pred);
    LIST_PUSH(arena, &claimed[0], graph->initial);
    for (size_t l = 0; l < count; l++) {
        const Location *location = &graph->locations.items[l];
        if (location->loop_head)
            carried[l] = untouched(arena, loops ? carried[l] : (Preds){0},
                                   assigned_within(graph, l, location->loop_end));
        for (size_t e = 0; e < location->edge_count; e++) {
            const size_t target = location->edges[e].target;
            if (target <= l)
                continue;
            Preds next = {carried[l].items, carried[l].count, 0};
            for (size_t i = 0; i < claimed[l].count; i++)
                add_unusual(arena, &next, claimed[l].items[i], location->integers);
            if (location->kind == LOCATION_TEST)
                add_unusual(arena, &next, location->edges[e].guard, location->integers);
            const VarSet stale = varset_minus(location->live, graph->locations.items[target].live);
            next = untouched(arena, next, varset_union(stale, assigned_within(graph, l, l + 1)));
            if (location->kind == LOCATION_FLOOR)
                add_floor(arena, &next, location);
            carried[target] = reached[target] ? common(arena, carried[target], next) : next;
            reached[target] = true;
        }
    }
    return carried;
}

/* The most that -g can be on arrival at the head, or NULL. */
static const fmpq *overshoot(Arena *arena, const Invariant *invariant, size_t head, const Poly *g,
                             Csdp *csdp) {
    const fmpq *most = rational_of(arena, 0);
    const size_t end = invariant->graph->locations.items[head].loop_end;
    for (size_t l = 0; l < end; l++) {
        Arrivals arrivals = {0};
        if (invariant->sites[l].anchor && !induction_arrivals(arena, &arrivals, invariant, l))
            return NULL;
        for (size_t i = 0; i < arrivals.count; i++) {
            const Arrival *arrival = &arrivals.items[i];
            if (arrival->target != head)
                continue;
            const Poly *before = region_reduce(
                arena, arrival->region, path_pull_back(arena, arrival->path, poly_neg(arena, g)));
            Proof proof;
            const fmpq *bound =
                prover_maximum(arena, &proof, domain_new(arena, arrival->region), before, csdp);
            if (!bound)
                return NULL;
            most = fmpq_cmp(bound, most) > 0 ? bound : most;
        }
    }
    return most;
}

/* Whether g falls like an even power along each axis, as it must if g >= 0 is bounded. */
static bool falls_everywhere(Arena *arena, const Poly *g) {
    const VarSet variables = poly_variables(g);
    FOR_EACH_VARIABLE (v, variables) {
        const size_t degree = poly_degree_in(g, v);
        if (degree % 2 == 1 ||
            fmpq_sgn(poly_constant_term(arena, poly_coefficient(arena, g, v, degree))) >= 0)
            return false;
    }
    return true;
}

Claims guards_enlarge(Arena *arena, const Invariant *invariant, Csdp *csdp) {
    const Graph *graph = invariant->graph;
    Claims claims = {0};
    for (size_t l = 0; l < graph->locations.count; l++) {
        const Location *location = &graph->locations.items[l];
        const Preds parts =
            location->loop_head ? pred_conjuncts(arena, location->edges[0].guard) : (Preds){0};
        for (size_t i = 0; i < parts.count; i++) {
            const Poly *g = parts.items[i]->poly;
            if (parts.items[i]->kind > PRED_GT || !falls_everywhere(arena, g))
                continue;
            const fmpq *most = overshoot(arena, invariant, l, g, csdp);
            if (!most)
                continue;
            /* A little room, so that the proof survives rounding. */
            most = rational_mul(arena, most, rational_from_double(arena, 1.001));
            most = rational_parse(arena, rational_decimal(arena, most, RADIUS_DIGITS, ROUND_UP),
                                  MAX_DIGITS);
            if (most)
                LIST_PUSH(
                    arena, &claims,
                    (Claim){l, pred_between(arena, rational_neg(arena, most), g, NULL), NOWHERE});
        }
    }
    return claims;
}
