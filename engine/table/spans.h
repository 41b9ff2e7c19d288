/* Rough intervals of doubles, for guesses about a table. Nothing is proved with them. */
#ifndef TAILBOUND_TABLE_SPANS_H
#define TAILBOUND_TABLE_SPANS_H

#include "engine/proof/induction.h"
#include "engine/proof/table/states.h"

typedef struct {
    double low;
    double high;
} Span;

/* NULL is no limit. */
Span span_between(const fmpq *low, const fmpq *high);
Span span_join(Span a, Span b);
Span span_scale(Span span, double factor);

/* `spans` has one for each slot. */
Span span_of_poly(const Poly *p, const Span *spans);

/* Whether the invariant leaves so few states at the loops' heads that all of them may well fit in a
 * table of that size. */
bool spans_suggest_fit(const Invariant *invariant, const States *states, double size);

#endif
