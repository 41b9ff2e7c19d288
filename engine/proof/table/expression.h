/* Polynomials and predicates, prepared for exact evaluation at many states. A state is an array
 * with a Value for each variable. Machine integers do the work wherever nothing overflows. */
#ifndef TAILBOUND_PROOF_TABLE_EXPRESSION_H
#define TAILBOUND_PROOF_TABLE_EXPRESSION_H

#include "engine/algebra/pred.h"
#include "engine/proof/table/values.h"

/* Not in lowest terms. The denominator is positive, or 0 where the number does not fit. */
typedef struct {
    int64_t numerator;
    int64_t denominator;
} Fraction;

#define NO_FRACTION ((Fraction){0, 0})

Fraction fraction_of(const fmpq *number);
Fraction fraction_add(Fraction a, Fraction b);
Fraction fraction_mul(Fraction a, Fraction b);
Fraction fraction_reduce(Fraction a);

typedef struct Expression Expression;

const Expression *expression_new(Arena *arena, const Poly *poly);

/* The quick way, which gives NO_FRACTION unless all values that it reads are small integers. */
Fraction expression_fraction(const Expression *expression, const Value *state);

/* Sets the number, or the end of a ray that holds the result for all numbers within the state's
 * rays. A term with more than one factor that is a ray gives EXTENT_ANY. */
Extent expression_number(fmpq *number, const Expression *expression, const Values *values,
                         const Value *state);

Value expression_value(const Expression *expression, Values *values, const Value *state);

/* VERDICT_OPEN where rays leave the answer open. */
typedef enum { VERDICT_FALSE, VERDICT_TRUE, VERDICT_OPEN } Verdict;

typedef struct Test Test;

const Test *test_new(Arena *arena, const Pred *pred);
Verdict test_verdict(const Test *test, const Values *values, const Value *state);

/* True only if the verdict is the same for each integer from `low` to `high` in that variable,
 * whose entry in the state is overwritten. */
bool test_is_steady(const Test *test, const Values *values, Value *state, size_t variable,
                    Value low, Value high);

#endif
