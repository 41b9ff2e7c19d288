/* Rough intervals of doubles, for guesses about a table. Nothing is proved with them. */
#ifndef TAILBOUND_TABLE_SPANS_H
#define TAILBOUND_TABLE_SPANS_H

#include "engine/proof/induction.h"
#include "engine/proof/table/states.h"

typedef struct {
    double low;
    double high;
} ValueSpan;

/* NULL is no limit. */
ValueSpan span_between(const fmpq *low, const fmpq *high);
ValueSpan span_join(ValueSpan a, ValueSpan b);
ValueSpan span_scale(ValueSpan span, double factor);

/* `spans` has one for each slot. */
ValueSpan span_of_poly(const Poly *p, const ValueSpan *spans);

/* Whether the invariant leaves so few states at the loops' heads that all of them may well fit in a
 * table of that size. */
bool spans_suggest_fit(const Invariant *invariant, const States *states, double size);

#endif
