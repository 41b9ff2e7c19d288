/* What an expression denotes while it is read, and arithmetic on that. Private to lang/.
 *
 * A value is kept in the most telling form for as long as possible, so that `x := Unif(0, 1)` needs
 * no temporary and `abs(x) < 5` is one predicate. Where an operation has no use for that form,
 * lower.h computes the value into a temporary. Values live in the reader's scratch arena, and false
 * means that an error was set. */
#ifndef TAILBOUND_LANG_VALUE_H
#define TAILBOUND_LANG_VALUE_H

#include "engine/lang/reader.h"

/* A polynomial, or the greater or the lesser of two such trees. */
typedef struct Extreme {
    const Poly *leaf; /* or NULL */
    bool greatest;
    const struct Extreme *sides[2];
    size_t leaves;
} Extreme;

typedef enum { TRUTH_LEAF, TRUTH_AND, TRUTH_OR } TruthKind;

/* A condition. The parts of a junction are tried in order, and only until one decides it. */
typedef struct Truth {
    TruthKind kind;
    TokenSpan span;
    Block prelude;                    /* runs first, if this part is tried at all */
    Condition condition;              /* LEAF */
    LIST(const struct Truth *) parts; /* AND, OR */
} Truth;

typedef enum {
    VALUE_RATIO,   /* numerator / denominator */
    VALUE_FLOOR,   /* the floor of that */
    VALUE_EXTREME, /* a minimum or a maximum */
    VALUE_TRUTH,   /* as a number, 1 or 0 */
    VALUE_DRAW     /* a draw that has not been made yet */
} ValueKind;

typedef struct {
    ValueKind kind;
    TokenSpan span;
    const Poly *numerator;
    const Poly *denominator; /* not constant, or NULL for 1 */
    const Token *slash;      /* the division, or the name, that made the denominator */
    const Extreme *extreme;
    const Truth *truth;
    Distribution law; /* owned by the reader's arena */
    const char *name; /* what to call it in messages, where the span is not its text; or NULL */
} ParsedValue;

ParsedValue value_of_poly(TokenSpan span, const Poly *poly);
ParsedValue value_of_condition(Reader *reader, TokenSpan span, Condition condition);

/* The number that it is, or NULL. */
const fmpq *value_constant(Reader *reader, ParsedValue value);

/* A RATIO or a FLOOR as the program holds it, owned by the reader's arena. */
Ratio value_ratio(Reader *reader, ParsedValue value);

/* Counts the work of an operation, in words, against the limit on a program's expansion. */
bool value_charge(Reader *reader, const Token *at, double work);

/* The same for a result, which must also be within the limits on size. */
bool value_fits(Reader *reader, const Token *at, const Poly *p);

/* *product *= factor, within the limits. NULL stands for 1 in both. */
bool value_multiply(Reader *reader, const Token *at, const Poly **product, const Poly *factor);

/* left := left op right, for op among + - * / ^. Errors are placed at `at`. */
bool value_apply(Reader *reader, const Token *at, TokenKind op, ParsedValue *left,
                 ParsedValue right);

bool value_negate(Reader *reader, const Token *at, ParsedValue *value);

/* left := max(left, right), or the minimum. */
bool value_extreme(Reader *reader, const Token *at, bool greatest, ParsedValue *left,
                   ParsedValue right);

bool value_round_down(Reader *reader, ParsedValue *value);

/* The predicate `left sign right`, for operands that lower_operand has prepared; or NULL. */
const Pred *value_compare(Reader *reader, const Token *sign, ParsedValue left, ParsedValue right);

/* Makes it a TRUTH. A number holds where it is not 0. */
bool value_to_truth(Reader *reader, ParsedValue *value);

const Truth *truth_not(Arena *arena, const Truth *truth);

/* Its predicate, if it is a plain test that nothing has to run before; otherwise NULL. */
const Pred *truth_pred(const Truth *truth);

#endif
