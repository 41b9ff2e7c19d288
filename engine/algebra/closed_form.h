/* Closed forms: polynomials in the variables and in max(0, e), H(e) and ln(e), for polynomials e.
 * The formula of a bound is one, in the inputs. They are immutable and share their parts, as
 * polynomials do. closed_text.h writes them, and closed_round.h shortens their coefficients. */
#ifndef TAILBOUND_ALGEBRA_CLOSED_FORM_H
#define TAILBOUND_ALGEBRA_CLOSED_FORM_H

#include "engine/algebra/pred.h"

/* Each function is defined for every real e, and is never negative. */
typedef enum {
    SPECIAL_MAX,       /* max(0, e) */
    SPECIAL_HARMONIC,  /* H(e), the sum of 1/k over the integers 1 <= k <= e */
    SPECIAL_LOG,       /* ln(e) for e >= 1, and 0 below; a formula that is shown needs e >= 1 */
    SPECIAL_LOG_PLUS,  /* the same function, but shown as ln(max(1, e)), so e may be anything */
    SPECIAL_RECIPROCAL /* 1/e for e > 0, and 0 elsewhere; it occurs only within proofs */
} SpecialKind;

typedef struct {
    SpecialKind kind;
    const Poly *argument;
    size_t power; /* at least 1 */
} Special;

typedef LIST(Special) Specials;

/* The coefficient times the product of the specials, which are sorted and distinct. */
typedef struct {
    const Poly *coefficient;
    Specials specials;
} ClosedTerm;

/* The sum of the terms. No coefficient is 0, and no two terms have the same specials. */
typedef struct {
    const Ring *ring;
    LIST(ClosedTerm) terms;
} ClosedForm;

typedef LIST(const ClosedForm *) ClosedForms;

ClosedForm *closed_zero(Arena *arena, const Ring *ring);
ClosedForm *closed_of(Arena *arena, const Poly *p);
ClosedForm *closed_special(Arena *arena, SpecialKind kind, const Poly *argument);
ClosedForm *closed_copy(Arena *arena, const ClosedForm *f);

ClosedForm *closed_add(Arena *arena, const ClosedForm *a, const ClosedForm *b);
ClosedForm *closed_sub(Arena *arena, const ClosedForm *a, const ClosedForm *b);
ClosedForm *closed_mul(Arena *arena, const ClosedForm *a, const ClosedForm *b);
ClosedForm *closed_pow(Arena *arena, const ClosedForm *f, size_t exponent);
ClosedForm *closed_scale(Arena *arena, const ClosedForm *f, const fmpq *factor);
ClosedForm *closed_times(Arena *arena, const ClosedForm *f, const Poly *factor);
ClosedForm *closed_substitute(Arena *arena, const ClosedForm *f, size_t variable,
                              const Poly *value);

/* Replaces each coefficient and each argument by its image, which is in `ring`. */
ClosedForm *closed_map(Arena *arena, const Ring *ring, const ClosedForm *f, PolyMap *map,
                       const void *context);

/* Puts `value` in the place of a special, at each of its powers. */
ClosedForm *closed_replace(Arena *arena, const ClosedForm *f, const Special *special,
                           const ClosedForm *value);

/* To build a closed form: sum += coefficient * the specials, which may repeat, in any order. */
void closed_push(Arena *arena, ClosedForm *sum, const Poly *coefficient, Specials specials);

/* sum += factor * f */
void closed_add_times(Arena *arena, ClosedForm *sum, const Poly *factor, const ClosedForm *f);

/* Whether the two are the same function of the same argument, whatever their powers. */
bool special_same(const Special *a, const Special *b);

/* Whether they are written alike. */
bool closed_equal(const ClosedForm *a, const ClosedForm *b);

/* The polynomial that f is, or NULL if it has a special. */
const Poly *closed_as_poly(Arena *arena, const ClosedForm *f);

/* The distinct specials of f, each with its highest power. */
Specials closed_specials(Arena *arena, const ClosedForm *f);

VarSet closed_variables(const ClosedForm *f);

/* The value at a point, rounded as asked. It is exact without ln, and without H above 100; else
 * each of those is within 1e-16 of its value, relatively. No loop runs up to an argument. */
fmpq *closed_evaluate(Arena *arena, const ClosedForm *f, const fmpq *point, Rounding rounding);
fmpq *special_evaluate(Arena *arena, SpecialKind kind, const fmpq *argument, Rounding rounding);

/* The fastest term grows like n^degree * ln(n)^logarithms when every variable is about n. */
typedef struct {
    size_t degree;
    size_t logarithms;
} GrowthRate;

GrowthRate closed_growth(const ClosedForm *f);

/* Negative if a grows more slowly than b, positive if faster, and otherwise 0. */
int closed_compare_growth(const ClosedForm *a, const ClosedForm *b);

#endif
