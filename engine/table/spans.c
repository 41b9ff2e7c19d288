#include "engine/table/spans.h"

#include <math.h>

enum { NARROWING_ROUNDS = 3 };

/* A box of states is taken to be at most this many times too wide in each dimension but one. */
static const double SLACK_PER_DIMENSION = 8;

ValueSpan span_between(const fmpq *low, const fmpq *high) {
    return (ValueSpan){low ? rational_to_double(low, ROUND_DOWN) : -INFINITY,
                       high ? rational_to_double(high, ROUND_UP) : INFINITY};
}

ValueSpan span_join(ValueSpan a, ValueSpan b) {
    return (ValueSpan){fmin(a.low, b.low), fmax(a.high, b.high)};
}

ValueSpan span_scale(ValueSpan span, double factor) {
    if (factor == 0)
        return (ValueSpan){0, 0};
    const double a = span.low == 0 ? 0 : span.low * factor;
    const double b = span.high == 0 ? 0 : span.high * factor;
    return (ValueSpan){fmin(a, b), fmax(a, b)};
}

ValueSpan span_of_poly(const Poly *p, const ValueSpan *spans) {
    ValueSpan sum = {0, 0};
    fmpq_t coefficient;
    fmpq_init(coefficient);
    Exponents exponents;
    for (size_t i = 0; i < poly_length(p); i++) {
        poly_term(coefficient, &exponents, p, i);
        ValueSpan term = span_between(coefficient, coefficient);
        for (size_t v = 0; v < p->ring->slots; v++)
            for (ulong power = 0; power < exponents.of[v]; power++)
                term = span_join(span_scale(term, spans[v].low), span_scale(term, spans[v].high));
        sum = (ValueSpan){sum.low + term.low, sum.high + term.high};
    }
    fmpq_clear(coefficient);
    return (ValueSpan){isnan(sum.low) ? -INFINITY : sum.low, isnan(sum.high) ? INFINITY : sum.high};
}

/* Narrows each variable that a comparison is linear in, by the spans of the others. */
static void narrow(ValueSpan *spans, const Pred *pred) {
    for (size_t i = 0; pred->kind == PRED_AND && i < pred->parts.count; i++)
        narrow(spans, pred->parts.items[i]);
    const VarSet variables = pred->kind <= PRED_EQ ? poly_variables(pred->poly) : NO_VARIABLES;
    Arena scratch = {0};
    FOR_EACH_VARIABLE (v, variables) {
        const fmpq *slope = poly_slope(&scratch, pred->poly, v);
        if (!slope)
            continue;
        const ValueSpan roots =
            span_scale(span_of_poly(poly_coefficient(&scratch, pred->poly, v, 0), spans),
                       -1 / fmpq_get_d(slope));
        if (pred->kind == PRED_EQ || fmpq_sgn(slope) > 0)
            spans[v].low = fmax(spans[v].low, roots.low);
        if (pred->kind == PRED_EQ || fmpq_sgn(slope) < 0)
            spans[v].high = fmin(spans[v].high, roots.high);
    }
    arena_clear(&scratch);
}

static double states_at(ValueSpan *spans, const Invariant *invariant, const States *states,
                        size_t l) {
    const Program *program = invariant->graph->program;
    Arena scratch = {0};
    const fmpq *start = program_start(&scratch, program);
    for (size_t v = 0; v < program->ring->slots; v++)
        spans[v] = varset_has(states->steps.fixed, v) ? span_between(start + v, start + v)
                                                      : span_between(NULL, NULL);
    arena_clear(&scratch);
    const Facts facts = invariant->sites[l].facts;
    for (size_t round = 0; round < NARROWING_ROUNDS; round++)
        for (size_t i = 0; i < facts.count; i++)
            narrow(spans, facts.items[i].pred);
    double count = SLACK_PER_DIMENSION;
    FOR_EACH_VARIABLE (v, states->steps.steps[l].kept) {
        if (!varset_has(invariant->graph->locations.items[l].integers, v))
            return INFINITY;
        const Cap *cap = states->caps[v];
        const double low =
            cap && !cap->upward ? fmax(spans[v].low, (double)cap->end) : spans[v].low;
        const double high =
            cap && cap->upward ? fmin(spans[v].high, (double)cap->end) : spans[v].high;
        count *= fmax(1, (high - low + 1) / SLACK_PER_DIMENSION);
    }
    return count;
}

bool spans_suggest_fit(const Invariant *invariant, const States *states, double size) {
    const Graph *graph = invariant->graph;
    Arena scratch = {0};
    ValueSpan *spans = NEW(&scratch, ValueSpan, graph->program->ring->slots);
    double count = 0;
    for (size_t l = 0; l < graph->locations.count && count <= size; l++)
        if (graph->locations.items[l].loop_head && states->steps.steps[l].pays)
            count += states_at(spans, invariant, states, l);
    arena_clear(&scratch);
    return count <= size;
}
