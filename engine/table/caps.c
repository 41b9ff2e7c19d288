#include "engine/table/caps.h"

#include "engine/graph/distribution.h"
#include "engine/graph/flow.h"
#include "engine/table/spans.h"

#include <math.h>

enum { WIDENING_ROUND = 3 };

static const double FARTHEST_CAP = 1e15;

typedef struct {
    Arena arena;
    const Graph *graph;
    ValueSpan *spans; /* of all values that each variable ever holds */
    double *tops;     /* above this, no test tells a variable's values apart; infinite for none */
    double *bottoms;  /* likewise below */
} Survey;

static ValueSpan span_of_draw(Survey *survey, const Location *location) {
    const Statement *statement = location->statement;
    const Distribution *law = &statement->distribution;
    if (location->kind == LOCATION_ASSIGN)
        return span_of_poly(statement->value, survey->spans);
    if (location->kind == LOCATION_SAMPLE && law->kind == DIST_UNIFORM_INT)
        return (ValueSpan){span_of_poly(law->arguments.items[0].numerator, survey->spans).low,
                           span_of_poly(law->arguments.items[1].numerator, survey->spans).high};
    ValueSpan span = {INFINITY, -INFINITY};
    for (size_t i = 0; location->kind == LOCATION_CHOOSE && i < statement->domain.count; i++)
        span = span_join(
            span, span_between(statement->domain.items[i].low, statement->domain.items[i].high));
    if (location->kind != LOCATION_SAMPLE)
        return location->kind == LOCATION_CHOOSE ? span : span_between(NULL, NULL);
    const fmpq *low;
    const fmpq *high;
    distribution_range(&survey->arena, &low, &high, law);
    return span_between(low, high);
}

/* One span for each variable, whatever the location. An end that keeps moving goes to infinity. */
static void find_spans(Survey *survey) {
    const Graph *graph = survey->graph;
    const fmpq *start = program_start(&survey->arena, graph->program);
    for (size_t v = 0; v < graph->program->ring->slots; v++)
        survey->spans[v] = span_between(start + v, start + v);
    for (size_t round = 0, changes = 1; changes > 0; round++) {
        changes = 0;
        for (size_t l = 0; l < graph->locations.count; l++) {
            const Location *location = &graph->locations.items[l];
            if (!location_assigns(location))
                continue;
            ValueSpan *span = &survey->spans[location->statement->variable];
            ValueSpan next = span_join(*span, span_of_draw(survey, location));
            changes += next.low < span->low || next.high > span->high;
            if (round >= WIDENING_ROUND)
                next = (ValueSpan){next.low < span->low ? -INFINITY : next.low,
                                   next.high > span->high ? INFINITY : next.high};
            *span = next;
        }
    }
}

static void forbid(Survey *survey, VarSet variables) {
    FOR_EACH_VARIABLE (v, variables) {
        survey->tops[v] = INFINITY;
        survey->bottoms[v] = -INFINITY;
    }
}

/* The span of p without its term in v, and that term's factor; or 0 if p is not linear in v. */
static double split_off(Survey *survey, ValueSpan *rest, const Poly *p, size_t v) {
    Arena scratch = {0};
    const fmpq *slope = poly_slope(&scratch, p, v);
    const double factor = slope ? fmpq_get_d(slope) : 0;
    *rest = span_of_poly(poly_coefficient(&scratch, p, v, 0), survey->spans);
    arena_clear(&scratch);
    return factor;
}

static void survey_test(Survey *survey, const Pred *pred) {
    for (size_t i = 0; i < pred->parts.count; i++)
        survey_test(survey, pred->parts.items[i]);
    const VarSet variables = pred->poly ? poly_variables(pred->poly) : NO_VARIABLES;
    FOR_EACH_VARIABLE (v, variables) {
        ValueSpan rest;
        const double slope = split_off(survey, &rest, pred->poly, v);
        if (slope == 0) {
            forbid(survey, varset_with(NO_VARIABLES, v));
            continue;
        }
        const ValueSpan roots = span_scale(rest, -1 / slope);
        survey->tops[v] = fmax(survey->tops[v], roots.high);
        survey->bottoms[v] = fmin(survey->bottoms[v], roots.low);
    }
}

/* The assigned variable may only be moved on in the direction of its cap. */
static void survey_assignment(Survey *survey, const Location *location) {
    const size_t v = location->statement->variable;
    const VarSet reads = flow_reads(location);
    ValueSpan step;
    const bool counts = location->kind == LOCATION_ASSIGN && varset_has(reads, v) &&
                        split_off(survey, &step, location->statement->value, v) == 1;
    forbid(survey, counts ? varset_without(reads, v) : reads);
    if (counts && step.low < 0)
        survey->tops[v] = INFINITY;
    if (counts && step.high > 0)
        survey->bottoms[v] = -INFINITY;
}

Caps caps_find(Arena *arena, const Graph *graph) {
    const size_t slots = graph->program->ring->slots;
    Survey survey = {.graph = graph};
    survey.spans = NEW(&survey.arena, ValueSpan, slots);
    survey.tops = NEW(&survey.arena, double, slots);
    survey.bottoms = NEW(&survey.arena, double, slots);
    find_spans(&survey);
    for (size_t v = 0; v < slots; v++) {
        survey.tops[v] = -INFINITY;
        survey.bottoms[v] = INFINITY;
    }
    for (size_t l = 0; l < graph->locations.count; l++) {
        const Location *location = &graph->locations.items[l];
        if (location->kind == LOCATION_TEST)
            survey_test(&survey, location->edges[0].guard);
        else if (!location_assigns(location))
            forbid(&survey, flow_reads(location));
        else if (varset_has(graph->locations.items[location->edges[0].target].live,
                            location->statement->variable))
            survey_assignment(&survey, location);
    }
    Caps caps = {0};
    for (size_t v = 0; v < graph->program->variable_count; v++) {
        const double top = floor(survey.tops[v]) + 1;
        const double bottom = ceil(survey.bottoms[v]) - 1;
        if (fabs(top) < FARTHEST_CAP && survey.spans[v].high > top)
            LIST_PUSH(arena, &caps, (Cap){v, (int64_t)top, true});
        else if (fabs(bottom) < FARTHEST_CAP && survey.spans[v].low < bottom)
            LIST_PUSH(arena, &caps, (Cap){v, (int64_t)bottom, false});
    }
    arena_clear(&survey.arena);
    return caps;
}
