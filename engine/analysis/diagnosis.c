#include "engine/analysis/diagnosis.h"

#include "engine/algebra/notation.h"
#include "engine/graph/distribution.h"
#include "engine/graph/flow.h"
#include "engine/graph/routines.h"
#include "engine/synth/conflict.h"

enum { MOST_NAMED = 4, MOST_UNKNOWNS = 3000, FEW_VALUES = 32 };

/* The innermost loop around all these cases; failing that, the location of the first. */
static size_t culprit(const Obligations *obligations, Indices cases) {
    const Location *locations = obligations->placement.graph->locations.items;
    const size_t first = obligations->cases.items[cases.items[0]].origin;
    const size_t last = obligations->cases.items[cases.items[cases.count - 1]].origin;
    size_t around_first = first;
    for (size_t l = 1; l <= first; l++)
        if (locations[l].loop_head && first < locations[l].loop_end &&
            (last < locations[l].loop_end || around_first == first))
            around_first = l;
    return around_first;
}

static const char *demand_of(Arena *arena, const Graph *graph, const Case *c) {
    const Pred *given = region_pred(arena, c->region);
    const char *place = graph_place_name(arena, graph, c->origin);
    if (given != &PRED_TRUE)
        place = string_format(arena, "%s when %s", place,
                              pred_text(arena, given, case_names(arena, graph, c)));
    if (c->leaves.count == 0)
        return string_format(arena, "not be negative at %s", place);
    if (c->origin == 0)
        return string_format(arena, "be finite at %s", place);
    return string_format(arena, "fall on average by what the run pays, going on from %s", place);
}

static const char *condition_of(Arena *arena, const Obligations *obligations, Indices cases) {
    Text text = {.arena = arena};
    text_add(&text, "a polynomial that bounds the cost still to come. It must ");
    for (size_t i = 0; i < FLINT_MIN(cases.count, MOST_NAMED); i++)
        text_printf(&text, "%s%s", i > 0 ? "; and " : "",
                    demand_of(arena, obligations->placement.graph,
                              &obligations->cases.items[cases.items[i]]));
    if (cases.count > MOST_NAMED)
        text_printf(&text, "; and meet %zu more such demands", cases.count - MOST_NAMED);
    return text.bytes;
}

/* The pre-expectation over a case of p at the loop's head, plus the cost; with 0 elsewhere. */
static Ratio expectation_at_head(Arena *arena, const Obligations *obligations, const Case *c,
                                 const Poly *p) {
    const size_t count = obligations->placement.graph->locations.count;
    const Poly **row = NEW(arena, const Poly *, count);
    for (size_t l = 0; l < count; l++)
        if (obligations->placement.templated[l])
            row[l] = l == c->origin ? p : poly_zero(arena, p->ring);
    const Martingale probe =
        martingale_extend(arena, &(Martingale){.obligations = obligations}, row);
    return case_expectation(arena, (Components){probe.rows, 1}, c, 0);
}

/* The mean change of g over a case that always leads from a loop's head back to it. NULL if it
 * does not, or if that change is not a number. */
static const fmpq *round_drift(Arena *arena, const Obligations *obligations, const Case *c,
                               const Poly *g) {
    if (c->leaves.count == 0 || c->denominator || c->dividing)
        return NULL;
    const Poly *one = poly_integer(arena, g->ring, 1);
    const Poly *cost =
        expectation_at_head(arena, obligations, c, poly_zero(arena, g->ring)).numerator;
    const Poly *back =
        poly_sub(arena, expectation_at_head(arena, obligations, c, one).numerator, cost);
    const Poly *next =
        poly_sub(arena, expectation_at_head(arena, obligations, c, g).numerator, cost);
    const Poly *change = region_reduce(arena, c->region, poly_sub(arena, next, g));
    return poly_equal(back, one) && poly_is_constant(change) ? poly_constant_term(arena, change)
                                                             : NULL;
}

/* What a round of the loop is up to: the adversary, if it has a choice there. */
static const char *actor_in(Arena *arena, const Graph *graph, size_t head) {
    const Location *locations = graph->locations.items;
    for (size_t l = head; l < locations[head].loop_end; l++)
        if (locations[l].kind == LOCATION_DEMON || locations[l].kind == LOCATION_CHOOSE)
            return string_format(arena, "with the adversary's choice on line %u a round",
                                 locations[l].statement->at.line);
    return "a round";
}

/* Where the loop goes on while a linear g >= 0, and g does not fall in a case of the conflict. */
static const char *lack_of_drift(Arena *arena, const Obligations *obligations, Indices cases,
                                 size_t head) {
    const Graph *graph = obligations->placement.graph;
    const Pred *guard = graph->locations.items[head].edges[0].guard;
    if (graph->routines.count > 0 || graph->locations.items[head].kind != LOCATION_TEST ||
        guard->kind > PRED_GT || poly_degree(guard->poly) > 1)
        return NULL;
    fmpq *scale = rationals_new(arena, 2);
    const Poly *form = poly_primitive(arena, scale, scale + 1, guard->poly);
    const char *name = poly_text(arena, form, graph_names_at(arena, graph, head));
    const char *way = fmpq_sgn(scale) > 0 ? "fall" : "rise";
    const char *actor = actor_in(arena, graph, head);
    for (size_t i = 0; i < cases.count; i++) {
        const Case *c = &obligations->cases.items[cases.items[i]];
        const fmpq *drift = c->origin == head ? round_drift(arena, obligations, c, form) : NULL;
        if (drift && fmpq_is_zero(drift))
            return string_format(arena,
                                 "the loop ends only once %s %ss far enough, but %s can leave "
                                 "it unchanged on average. Such a loop may well have an infinite "
                                 "mean, even if it always ends",
                                 name, way, actor);
        if (drift && fmpq_sgn(drift) == fmpq_sgn(scale))
            return string_format(arena,
                                 "the loop ends only once %s %ss far enough, but %s can change "
                                 "it by %s%s on average. Some runs may never end",
                                 name, way, actor, fmpq_sgn(drift) > 0 ? "+" : "",
                                 rational_pretty(arena, drift));
    }
    return NULL;
}

/* Where a test of the loop reads a draw with many values, just as it was drawn in the loop. */
static const char *tested_draw(Arena *arena, const Graph *graph, size_t head) {
    const Location *locations = graph->locations.items;
    VarSet tested = NO_VARIABLES;
    for (size_t l = head; l < locations[head].loop_end; l++)
        if (locations[l].kind == LOCATION_TEST)
            tested = varset_union(tested, flow_reads(&locations[l]));
    for (size_t l = head; l < locations[head].loop_end; l++) {
        const Statement *draw = locations[l].statement;
        if (locations[l].kind == LOCATION_SAMPLE && varset_has(tested, draw->variable) &&
            distribution_atoms(arena, &draw->distribution, FEW_VALUES).count == 0)
            return string_format(
                arena,
                "the loop tests the value of '%s' on line %u. A polynomial sees "
                "only the moments of a draw, and not its chance of passing a test. "
                "If you know that chance, write the test as 'prob(...)'",
                draw->text, draw->at.line);
    }
    return NULL;
}

/* The mean number of calls within its own cycle that a case makes, or NULL if that is no number. */
static const fmpq *offspring(Arena *arena, const Obligations *obligations, const Case *c) {
    const Graph *graph = obligations->placement.graph;
    if (c->leaves.count == 0 || c->denominator || c->dividing)
        return NULL;
    const Poly *means[2];
    for (slong worth = 0; worth <= 1; worth++) {
        const Poly **row = NEW(arena, const Poly *, graph->locations.count);
        for (size_t l = 0; l < graph->locations.count; l++) {
            const bool counted = routine_begins_at(graph, l) &&
                                 routine_at(graph, l)->cycle == routine_at(graph, c->origin)->cycle;
            row[l] = poly_integer(arena, graph->program->ring, counted ? worth : 0);
        }
        const Martingale probe =
            martingale_extend(arena, &(Martingale){.obligations = obligations}, row);
        means[worth] = martingale_expectation(arena, &probe, c);
    }
    const Poly *calls = region_reduce(arena, c->region, poly_sub(arena, means[1], means[0]));
    return poly_is_constant(calls) ? poly_constant_term(arena, calls) : NULL;
}

/* Where a call of the routine at `entry` starts too many more in a case of the conflict. */
static const char *too_many_calls(Arena *arena, const Obligations *obligations, Indices cases,
                                  size_t entry) {
    const Graph *graph = obligations->placement.graph;
    const bool stateless = varset_is_empty(graph->locations.items[entry].live);
    for (size_t i = 0; i < cases.count; i++) {
        const Case *c = &obligations->cases.items[cases.items[i]];
        const fmpq *calls = c->origin == entry ? offspring(arena, obligations, c) : NULL;
        if (!calls || fmpq_cmp_ui(calls, 1) < (stateless ? 0 : 1))
            continue;
        return string_format(
            arena, "a call of %s can start %s more on average. %s", routine_at(graph, entry)->name,
            rational_pretty(arena, calls),
            stateless ? "From 1 on such a recursion has an infinite mean, even if it always ends"
                      : "The cost may then grow faster than any polynomial in the arguments");
    }
    return NULL;
}

/* Where some caller's further cost depends on an output of a routine. */
static const char *steering_output(Arena *arena, const Graph *graph) {
    for (size_t l = 0; l < graph->locations.count; l++) {
        const Location *resume = &graph->locations.items[l];
        if (location_receives(resume) &&
            varset_meets(location_writes(resume),
                         graph->locations.items[resume->edges[0].target].live))
            return string_format(
                arena,
                "the cost depends on what '%s' on line %u gives back. A summary follows that at "
                "every order only where each level of the recursion adds to the cost; where the "
                "levels multiply, only the mean is bounded, if it is finite",
                resume->statement->text, resume->statement->at.line);
    }
    return NULL;
}

static const char *cause_of(Arena *arena, const Obligations *obligations, Indices cases,
                            size_t head, size_t order) {
    const Graph *graph = obligations->placement.graph;
    const char *cause = NULL;
    if (order == 1 && routine_begins_at(graph, head))
        cause = too_many_calls(arena, obligations, cases, head);
    if (order == 1 && graph->locations.items[head].loop_head) {
        cause = lack_of_drift(arena, obligations, cases, head);
        cause = cause ? cause : tested_draw(arena, graph, head);
    }
    return cause ? cause : steering_output(arena, graph);
}

Diagnosis diagnose(Arena *arena, Synthesis *synthesis) {
    size_t degree;
    Trial trial;
    Error ignored;
    if (!synthesis_trial(&trial, &degree, synthesis, &ignored) ||
        trial_unknowns(&trial) > MOST_UNKNOWNS || trial.degrees.items[0] > MAX_DEGREE)
        return (Diagnosis){0};
    const Obligations *obligations = trial.templates->obligations;
    const Indices cases = conflict_find(arena, &trial);
    if (cases.count == 0)
        return (Diagnosis){0};
    const size_t head = culprit(obligations, cases);
    const size_t order = trial.below ? trial.below->martingale.order + 1 : 1;
    return (Diagnosis){obligations->placement.graph->locations.items[head].source,
                       condition_of(arena, obligations, cases),
                       cause_of(arena, obligations, cases, head, order)};
}
