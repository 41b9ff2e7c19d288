#include "engine/proof/elimination.h"

/* Arguments of H that differ by up to LONGEST_SHIFT are related, and H of a constant up to
 * LARGEST_KNOWN is its value. Beyond MOST_SPLIT maxima, those that stand apart are not split. Up to
 * MOST_COMPARED harmonic numbers are compared with each other. */
enum { LONGEST_SHIFT = 8, LARGEST_KNOWN = 16, MOST_SPLIT = 3, MOST_COMPARED = 4, DEEPEST = 64 };

typedef struct {
    Arena *arena;
    PolynomialCases *cases;
    const Model *model;
    SymbolicSpan span;
    Comparison comparison;
    size_t most;
    Polys whole; /* arguments that were integers on their face, before the equations were put in */
} Elimination;

static bool eliminate(const Elimination *task, const Region *region, const ClosedForm *f,
                      size_t depth);

static bool split(const Elimination *task, Regions *parts, const Region *region, PredKind kind,
                  const Poly *p) {
    const Pred *pred = pred_compare(task->arena, kind, p);
    return region_split(task->arena, parts, region,
                        pred_tighten(task->arena, pred, task->span.integers));
}

/* Whether the region's own limits show p >= 0. */
static bool is_plainly_nonnegative(const Elimination *task, const Region *region, const Poly *p) {
    Regions below = {0};
    return split(task, &below, region, PRED_GT, poly_neg(task->arena, p)) && below.count == 0;
}

/* Goes on with f in the part of the region where p is at least 0, above it, or 0. */
static bool eliminate_where(const Elimination *task, const Region *region, PredKind kind,
                            const Poly *p, const ClosedForm *f, size_t depth) {
    Regions parts = {0};
    bool ok = split(task, &parts, region, kind, p);
    for (size_t i = 0; ok && i < parts.count; i++)
        ok = eliminate(task, parts.items[i], f, depth + 1);
    return ok;
}

static const ClosedForm *with_value(Arena *arena, const ClosedForm *f, const Special *special,
                                    const Poly *value) {
    return closed_replace(arena, f, special, closed_of(arena, value));
}

static const Poly *reduce_by(Arena *arena, const Poly *p, const void *region) {
    return region_reduce(arena, region, p);
}

/* Puts in the region's equations, and each special whose value the region makes plain. */
static const ClosedForm *simplify(const Elimination *task, const Region *region,
                                  const ClosedForm *f) {
    Arena *arena = task->arena;
    if (region->equations.count > 0)
        f = closed_map(arena, f->ring, f, reduce_by, region);
    const Specials specials = closed_specials(arena, f);
    for (size_t i = 0; i < specials.count; i++) {
        const Special *special = &specials.items[i];
        const Poly *e = special->argument;
        const fmpq *constant = poly_is_constant(e) ? poly_constant_term(arena, e) : NULL;
        if (special->kind == SPECIAL_RECIPROCAL)
            continue;
        if (is_plainly_nonnegative(task, region, poly_neg(arena, e)))
            f = with_value(arena, f, special, poly_zero(arena, f->ring));
        else if (special->kind == SPECIAL_MAX && is_plainly_nonnegative(task, region, e))
            f = with_value(arena, f, special, e);
        else if (special->kind == SPECIAL_HARMONIC && constant &&
                 fmpq_cmp_si(constant, LARGEST_KNOWN) <= 0)
            f = with_value(
                arena, f, special,
                poly_constant(arena, f->ring,
                              special_evaluate(arena, SPECIAL_HARMONIC, constant, ROUND_UP)));
    }
    return f;
}

/* A maximum to split by, or NULL. One that shares no variable with the rest of f stands apart:
 * little is lost if only its sign is known, and a row of loops would else double the cases each. */
static const Special *next_maximum(const ClosedForm *f, Specials specials) {
    VarSet seen = NO_VARIABLES;
    for (size_t t = 0; t < f->terms.count; t++)
        seen = varset_union(seen, poly_variables(f->terms.items[t].coefficient));
    VarSet shared = NO_VARIABLES;
    size_t maxima = 0;
    for (size_t i = 0; i < specials.count; i++) {
        const VarSet own = poly_variables(specials.items[i].argument);
        shared = varset_union(shared, varset_common(seen, own));
        seen = varset_union(seen, own);
        maxima += specials.items[i].kind == SPECIAL_MAX;
    }
    for (size_t i = 0; i < specials.count; i++)
        if (specials.items[i].kind == SPECIAL_MAX &&
            (maxima <= MOST_SPLIT ||
             varset_meets(poly_variables(specials.items[i].argument), shared)))
            return &specials.items[i];
    return NULL;
}

static bool split_maximum(const Elimination *task, const Region *region, const ClosedForm *f,
                          const Special *maximum, size_t depth) {
    Arena *arena = task->arena;
    const Poly *e = maximum->argument;
    return eliminate_where(task, region, PRED_GT, e, with_value(arena, f, maximum, e), depth) &&
           eliminate_where(task, region, PRED_GE, poly_neg(arena, e),
                           with_value(arena, f, maximum, poly_zero(arena, f->ring)), depth);
}

static bool is_whole_harmonic(const Elimination *task, const Special *special) {
    if (special->kind != SPECIAL_HARMONIC)
        return false;
    for (size_t i = 0; i < task->whole.count; i++)
        if (poly_equal(task->whole.items[i], special->argument))
            return true;
    return poly_is_integer_on(special->argument, task->span.integers);
}

/* The j from 1 to LONGEST_SHIFT for which `other` is H(base + j), or else 0. The base is whole. */
static slong shift_from(Arena *arena, const Poly *base, const Special *other) {
    const Poly *difference = poly_sub(arena, other->argument, base);
    if (other->kind != SPECIAL_HARMONIC || !poly_is_constant(difference))
        return 0;
    const fmpq *shift = poly_constant_term(arena, difference);
    const bool near =
        rational_is_integer(shift) && fmpq_sgn(shift) > 0 && fmpq_cmp_si(shift, LONGEST_SHIFT) <= 0;
    return near ? fmpz_get_si(fmpq_numref(shift)) : 0;
}

static slong longest_shift(Arena *arena, const Poly *base, Specials specials) {
    slong longest = 0;
    for (size_t i = 0; i < specials.count; i++)
        longest = FLINT_MAX(longest, shift_from(arena, base, &specials.items[i]));
    return longest;
}

/* A harmonic number with another just above it, or with an argument of unknown sign; or NULL. */
static const Special *next_harmonic(const Elimination *task, const Region *region,
                                    Specials specials) {
    const Special *unsigned_one = NULL;
    for (size_t i = specials.count; i-- > 0;) {
        const Special *special = &specials.items[i];
        if (!is_whole_harmonic(task, special))
            continue;
        if (longest_shift(task->arena, special->argument, specials) > 0)
            return special;
        if (!is_plainly_nonnegative(task, region, special->argument))
            unsigned_one = special;
    }
    return unsigned_one;
}

/* f where the base is at least 0: H(base + j) = H(base) + 1/(base + 1) + ... + 1/(base + j). */
static const ClosedForm *shifted_down(Arena *arena, const ClosedForm *f, const Poly *base,
                                      Specials specials) {
    for (size_t i = 0; i < specials.count; i++) {
        const slong shift = shift_from(arena, base, &specials.items[i]);
        if (shift == 0)
            continue;
        const ClosedForm *value = closed_special(arena, SPECIAL_HARMONIC, base);
        for (slong j = 1; j <= shift; j++)
            value = closed_add(
                arena, value,
                closed_special(arena, SPECIAL_RECIPROCAL, poly_plus_integer(arena, base, j)));
        f = closed_replace(arena, f, &specials.items[i], value);
    }
    return f;
}

/* f where the argument of `lowest` is this negative number. */
static const ClosedForm *at_negative(Arena *arena, const ClosedForm *f, const Special *lowest,
                                     Specials specials, slong base) {
    for (size_t i = 0; i < specials.count; i++) {
        const slong shift = shift_from(arena, lowest->argument, &specials.items[i]);
        const fmpq *value =
            special_evaluate(arena, SPECIAL_HARMONIC, rational_of(arena, base + shift), ROUND_UP);
        if (shift > 0 || special_same(lowest, &specials.items[i]))
            f = with_value(arena, f, &specials.items[i], poly_constant(arena, f->ring, value));
    }
    return f;
}

/* The base is at least 0, or one of a few negative integers, or so low that H is 0 at each shift.
 */
static bool split_harmonic(const Elimination *task, const Region *region, const ClosedForm *f,
                           const Special *lowest, Specials specials, size_t depth) {
    Arena *arena = task->arena;
    const Poly *base = lowest->argument;
    const slong bottom = -FLINT_MAX(1, longest_shift(arena, base, specials));
    bool ok =
        eliminate_where(task, region, PRED_GE, base, shifted_down(arena, f, base, specials), depth);
    for (slong value = -1; ok && value >= bottom; value--)
        ok = eliminate_where(task, region, value == bottom ? PRED_GE : PRED_EQ,
                             poly_neg(arena, poly_plus_integer(arena, base, -value)),
                             at_negative(arena, f, lowest, specials, value), depth);
    return ok;
}

/* f times each denominator to its highest power. f has no other specials. */
static const Poly *clear_denominators(Arena *arena, const ClosedForm *f) {
    const Specials all = closed_specials(arena, f);
    const Poly *sum = poly_zero(arena, f->ring);
    for (size_t t = 0; t < f->terms.count; t++) {
        const Specials own = f->terms.items[t].specials;
        const Poly *factor = poly_integer(arena, f->ring, 1);
        for (size_t i = 0; i < all.count; i++) {
            size_t power = all.items[i].power;
            for (size_t j = 0; j < own.count; j++)
                power -= special_same(&own.items[j], &all.items[i]) ? own.items[j].power : 0;
            factor = poly_mul(arena, factor, poly_pow(arena, all.items[i].argument, power));
        }
        sum = poly_add(arena, sum, poly_mul(arena, factor, f->terms.items[t].coefficient));
    }
    return sum;
}

/* The harmonic numbers that are compared with each other. */
static Specials compared(const Elimination *task, Specials specials) {
    Specials chosen = {0};
    for (size_t i = 0; task->comparison != COMPARE_NONE && i < specials.count; i++)
        if (is_whole_harmonic(task, &specials.items[i]) &&
            poly_degree(specials.items[i].argument) <= 1)
            LIST_PUSH(task->arena, &chosen, specials.items[i]);
    return chosen.count <= MOST_COMPARED ? chosen : (Specials){0};
}

static bool is_plainly_above(const Elimination *task, const Region *region, const Special *a,
                             const Special *b) {
    return is_plainly_nonnegative(task, region, poly_sub(task->arena, a->argument, b->argument));
}

/* The difference of two arguments whose order is not plain, or NULL. */
static const Poly *next_difference(const Elimination *task, const Region *region,
                                   Specials harmonics) {
    for (size_t i = 0; i < harmonics.count; i++) {
        for (size_t j = 0; j < i; j++) {
            const Special *a = &harmonics.items[i];
            const Special *b = &harmonics.items[j];
            if (!is_plainly_above(task, region, a, b) && !is_plainly_above(task, region, b, a))
                return poly_sub(task->arena, a->argument, b->argument);
        }
    }
    return NULL;
}

/* Moves the greatest to the front, then the next, and so on. */
static void sort_descending(const Elimination *task, const Region *region, Specials harmonics) {
    for (size_t i = 0; i < harmonics.count; i++) {
        for (size_t j = i + 1; j < harmonics.count; j++) {
            const Special front = harmonics.items[i];
            if (is_plainly_above(task, region, &front, &harmonics.items[j]))
                continue;
            harmonics.items[i] = harmonics.items[j];
            harmonics.items[j] = front;
        }
    }
}

/* The next new variable, which stands for `meaning`. NULL if no slot is left. */
static const Poly *new_variable(const Elimination *task, PolynomialCase *c,
                                const ClosedForm *meaning) {
    const Program *wide = &task->model->wide;
    const size_t slot = wide->variable_count + task->span.slots_used + c->meanings.count;
    if (slot + 1 >= wide->ring->slots)
        return NULL;
    LIST_PUSH(task->arena, &c->meanings, meaning);
    return poly_variable(task->arena, wide->ring, slot);
}

/* For integers a >= b >= 0, H(a) - H(b) is a sum of a - b reciprocals. Their mean is at least that
 * of the mean (a + b + 1)/2 of their denominators, by convexity. */
static const ClosedForm *least_gap(Arena *arena, const Poly *a, const Poly *b) {
    const Poly *count = poly_sub(arena, a, b);
    return closed_times(arena,
                        closed_special(arena, SPECIAL_RECIPROCAL,
                                       poly_plus_integer(arena, poly_add(arena, a, b), 1)),
                        poly_add(arena, count, count));
}

/* Writes each compared harmonic number as the next lower one, plus what is known of their gap, plus
 * a new variable. NULL if no slot is left. */
static const ClosedForm *chain_harmonics(const Elimination *task, PolynomialCase *c, Preds *signs,
                                         const ClosedForm *f, Specials harmonics) {
    Arena *arena = task->arena;
    sort_descending(task, c->region, harmonics);
    for (size_t i = 0; i + 1 < harmonics.count; i++) {
        const Special *upper = &harmonics.items[i];
        const Special *lower = &harmonics.items[i + 1];
        if (!is_plainly_above(task, c->region, upper, lower))
            continue;
        const ClosedForm *least = closed_special(arena, SPECIAL_HARMONIC, lower->argument);
        if (task->comparison == COMPARE_GAPS)
            least = closed_add(arena, least, least_gap(arena, upper->argument, lower->argument));
        const Poly *excess = new_variable(
            task, c,
            closed_sub(arena, closed_special(arena, SPECIAL_HARMONIC, upper->argument), least));
        if (!excess)
            return NULL;
        LIST_PUSH(arena, signs, pred_compare(arena, PRED_GE, excess));
        f = closed_replace(arena, f, upper, closed_add(arena, least, closed_of(arena, excess)));
    }
    return f;
}

/* H(e) <= e for an integer e >= 0, term by term; and (e + 1) H(e) >= 2e by the gap to H(0). */
static void add_limits(Arena *arena, Preds *limits, const Poly *e, const Poly *h) {
    const Poly *product = poly_mul(arena, poly_plus_integer(arena, e, 1), h);
    LIST_PUSH(arena, limits, pred_compare(arena, PRED_GE, poly_sub(arena, e, h)));
    LIST_PUSH(arena, limits,
              pred_compare(arena, PRED_GE, poly_sub(arena, product, poly_add(arena, e, e))));
}

static bool narrow(Arena *arena, Regions *parts, const Region *region, Preds facts) {
    return region_split(arena, parts, region, pred_junction(arena, PRED_AND, facts));
}

/* Each special that is left, other than a reciprocal, becomes a variable. By now the argument of
 * each whole harmonic number is at least 0 on the region. */
static bool finish(const Elimination *task, const Region *region, const ClosedForm *f,
                   Specials harmonics) {
    Arena *arena = task->arena;
    PolynomialCase c = {.region = region};
    Preds signs = {0};
    Preds limits = {0};
    f = chain_harmonics(task, &c, &signs, f, harmonics);
    if (!f)
        return false;
    const Specials specials = closed_specials(arena, f);
    for (size_t i = 0; i < specials.count; i++) {
        const Special *special = &specials.items[i];
        c.divided |= special->kind == SPECIAL_RECIPROCAL;
        if (special->kind == SPECIAL_RECIPROCAL)
            continue;
        const Poly *variable =
            new_variable(task, &c, closed_special(arena, special->kind, special->argument));
        if (!variable)
            return false;
        LIST_PUSH(arena, &signs, pred_compare(arena, PRED_GE, variable));
        if (is_whole_harmonic(task, special) && !poly_is_constant(special->argument))
            add_limits(arena, &limits, special->argument, variable);
        f = with_value(arena, f, special, variable);
    }
    const Poly *goal = clear_denominators(arena, f);
    Regions signed_parts = {0};
    Regions parts = {0};
    bool ok = narrow(arena, &signed_parts, region, signs);
    for (size_t i = 0; ok && i < signed_parts.count; i++) {
        c.simple_count = signed_parts.items[i]->constraints.count;
        ok = narrow(arena, &parts, signed_parts.items[i], limits);
    }
    for (size_t i = 0; ok && i < parts.count; i++) {
        c.region = parts.items[i];
        c.goal = region_reduce(arena, c.region, goal);
        c.simple_count = FLINT_MIN(c.simple_count, c.region->constraints.count);
        if (!poly_is_zero(c.goal))
            LIST_PUSH(arena, task->cases, c);
    }
    return ok && task->cases->count <= task->most;
}

/* An equation such as 2i = n + 1 can hide that an argument is an integer. */
static Elimination within(const Elimination *task, const Region *region, const ClosedForm *f) {
    Elimination inner = *task;
    inner.whole = (Polys){0};
    const Specials specials = closed_specials(task->arena, f);
    for (size_t i = 0; region->equations.count > 0 && i < specials.count; i++)
        if (is_whole_harmonic(task, &specials.items[i]))
            LIST_PUSH(task->arena, &inner.whole,
                      region_reduce(task->arena, region, specials.items[i].argument));
    return inner;
}

static bool eliminate(const Elimination *task, const Region *region, const ClosedForm *f,
                      size_t depth) {
    if (depth > DEEPEST)
        return false;
    const Elimination inner = within(task, region, f);
    task = &inner;
    f = simplify(task, region, f);
    if (f->terms.count == 0)
        return true;
    const Specials specials = closed_specials(task->arena, f);
    const Special *maximum = next_maximum(f, specials);
    if (maximum)
        return split_maximum(task, region, f, maximum, depth);
    const Special *harmonic = next_harmonic(task, region, specials);
    if (harmonic)
        return split_harmonic(task, region, f, harmonic, specials, depth);
    const Specials harmonics = compared(task, specials);
    const Poly *difference = next_difference(task, region, harmonics);
    if (difference)
        return eliminate_where(task, region, PRED_NE, difference, f, depth) &&
               eliminate_where(task, region, PRED_EQ, difference, f, depth);
    return finish(task, region, f, harmonics);
}

bool eliminate_specials(Arena *arena, PolynomialCases *cases, const Model *model, SymbolicSpan span,
                        const ClosedForm *f, Comparison comparison, size_t most) {
    const Elimination task = {arena, cases, model, span, comparison, most, {0}};
    return eliminate(&task, span.region, f, 0);
}
