#include "engine/solver/sdp.h"

#include "engine/solver/centre.h"
#include "engine/solver/form.h"

#include <flint/fmpq_mat.h>
#include <math.h>

/* docs/method.md states the rule for MOST_PRODUCTS. */
enum { MOST_PRODUCTS = 16, MOST_ROWS = 3000 };

/* The coefficient of one monomial in one identity, before the unknowns are eliminated. */
typedef struct {
    SdpRow squares;
    LpColumn unknowns; /* by unknown, not by row */
    const fmpq *known;
} Balance;

typedef struct {
    Arena *arena;
    Sdp *sdp;
    LIST(Balance) balances;

    /* Of the requirement at hand. */
    size_t requirement;
    const Chart *chart;
    Numbering monomials;
    size_t first_balance;
    slong scales[MAX_SLOTS];
} Builder;

/* The binary logarithm of a monomial at typical values. */
static slong monomial_scale(const Ring *ring, const Exponents *exponents, const slong *scales) {
    slong sum = 0;
    for (size_t v = 0; v + 1 < ring->slots; v++)
        sum += (slong)exponents->of[v] * scales[v];
    return sum;
}

/* Multiplies by 2^bits. */
static void shift(fmpq *value, slong bits) {
    if (bits < 0)
        fmpq_div_2exp(value, value, (ulong)-bits);
    else
        fmpq_mul_2exp(value, value, (ulong)bits);
}

/* The binary logarithm of the largest term at typical values. */
static slong poly_scale_bits(Arena *arena, const Poly *p, const slong *scales, bool constant_too) {
    fmpq *coefficient = rationals_new(arena, 1);
    Exponents exponents;
    slong most = WORD_MIN;
    for (size_t i = 0; i < poly_length(p); i++) {
        poly_term(coefficient, &exponents, p, i);
        if (!constant_too && poly_is_constant(poly_monomial(arena, p->ring, &exponents)))
            continue;
        fmpq_abs(coefficient, coefficient);
        most = FLINT_MAX(most, lround(rational_log(coefficient) / M_LN2) +
                                   monomial_scale(p->ring, &exponents, scales));
    }
    return most;
}

/* p times the power of two that makes it about 1 at typical values. */
static const Poly *normalised(Arena *arena, const Poly *p, const slong *scales) {
    fmpq *factor = rational_of(arena, 1);
    shift(factor, -poly_scale_bits(arena, p, scales, true));
    return poly_scale(arena, p, factor);
}

/* The balance of a term's monomial. Sets the term's coefficient in scaled variables. */
static Balance *balance_of(Builder *builder, fmpq *coefficient, Exponents *exponents, const Poly *p,
                           size_t index) {
    poly_term(coefficient, exponents, p, index);
    shift(coefficient, monomial_scale(p->ring, exponents, builder->scales));
    const size_t number =
        builder->first_balance + numbering_find(&builder->monomials, p->ring, exponents);
    if (number == builder->balances.count)
        LIST_PUSH(builder->arena, &builder->balances, (Balance){0});
    return &builder->balances.items[number];
}

/* Adds a matrix X for product * basis' X basis, and enters each of its entries in the balances of
 * the monomials that it multiplies. */
static void add_gram(Builder *builder, Indices factors, const Poly *product) {
    Arena *arena = builder->arena;
    const Chart *chart = builder->chart;
    Gram gram = {builder->requirement, factors, product,
                 poly_monomials(arena, product->ring, chart->variables,
                                (chart->degree - poly_degree(product)) / 2),
                 builder->sdp->entries};
    const Poly *unit_product = normalised(arena, product, builder->scales);
    fmpq *coefficient = rationals_new(arena, 1);
    Exponents exponents;
    for (size_t j = 0; j < gram.basis.count; j++) {
        gram.basis.items[j] = normalised(arena, gram.basis.items[j], builder->scales);
        Arena scratch = {0};
        const Poly *column = poly_mul(&scratch, unit_product, gram.basis.items[j]);
        for (size_t i = 0; i <= j; i++, builder->sdp->entries++) {
            const Poly *p = poly_mul(&scratch, column, gram.basis.items[i]);
            for (size_t t = 0; t < poly_length(p); t++) {
                Balance *balance = balance_of(builder, coefficient, &exponents, p, t);
                LIST_PUSH(arena, &balance->squares.terms,
                          (SdpTerm){builder->sdp->entries, fmpq_get_d(coefficient)});
            }
        }
        arena_clear(&scratch);
    }
    LIST_PUSH(arena, &builder->sdp->grams, gram);
}

/* The products of up to `room` more constraints, from the chart's `first` on. */
static void add_grams(Builder *builder, Indices factors, const Poly *product, size_t first,
                      size_t room) {
    const Chart *chart = builder->chart;
    add_gram(builder, factors, product);
    for (size_t i = first; room > 0 && i < chart->constraints.count; i++) {
        const size_t index = chart->constraints.items[i];
        const Poly *g = chart->region->constraints.items[index].poly;
        if (poly_degree(product) + poly_degree(g) > chart->degree)
            continue;
        Indices longer = {factors.items, factors.count, 0};
        LIST_PUSH(builder->arena, &longer, index);
        add_grams(builder, longer,
                  poly_mul(builder->arena, product, chart_forward(builder->arena, chart, g)), i + 1,
                  room - 1);
    }
}

/* The most factors for which the products of distinct constraints stay within the limit; at least
 * 1. `of_length` runs through the binomial coefficients. */
static size_t longest_product(size_t constraints) {
    size_t length = 1;
    size_t of_length = constraints;
    for (size_t total = 1 + constraints; length < constraints; length++) {
        of_length = of_length * (constraints - length) / (length + 1);
        total += of_length;
        if (total > MOST_PRODUCTS)
            break;
    }
    return length;
}

/* Adds the balances of one identity. A coordinate's scale is that of the constraint it stands for.
 * */
static void add_requirement(Builder *builder, const Poly *goal, const slong *scales) {
    Arena *arena = builder->arena;
    const Chart *chart = builder->chart;
    const Ring *ring = goal->ring;
    builder->monomials = (Numbering){.arena = arena};
    builder->first_balance = builder->balances.count;
    FOR_EACH_VARIABLE (v, chart->variables)
        builder->scales[v] = poly_scale_bits(
            arena, chart_backward(arena, chart, poly_variable(arena, ring, v)), scales, false);
    goal = chart_forward(arena, chart, goal);
    fmpq *values = rationals_new(arena, poly_length(goal));
    Exponents exponents;
    for (size_t t = 0; t < poly_length(goal); t++) {
        Balance *balance = balance_of(builder, values + t, &exponents, goal, t);
        const size_t marker = exponents.of[ring->slots - 1];
        if (marker == 0)
            balance->known = values + t;
        else
            LIST_PUSH(arena, &balance->unknowns.entries, (LpEntry){marker - 1, values + t});
    }
    add_grams(builder, (Indices){0}, poly_integer(arena, ring, 1), 0,
              longest_product(chart->constraints.count));
}

/* Sets *row to a combination of balances. A balance reads squares - known = unknowns. */
static void combine(const Builder *builder, SdpRow *row, LpColumn weights, double *dense) {
    Arena scratch = {0};
    fmpq *known = rationals_new(&scratch, 1);
    double largest = 0;
    for (size_t w = 0; w < weights.entries.count; w++) {
        const Balance *balance = &builder->balances.items[weights.entries.items[w].row];
        const double weight = fmpq_get_d(weights.entries.items[w].value);
        if (balance->known)
            fmpq_addmul(known, balance->known, weights.entries.items[w].value);
        for (size_t t = 0; t < balance->squares.terms.count; t++) {
            const SdpTerm *term = &balance->squares.terms.items[t];
            dense[term->entry] += weight * term->value;
            largest = fmax(largest, fabs(weight * term->value));
        }
    }
    *row = (SdpRow){.constant = fmpq_get_d(known)};
    for (size_t e = 0; e < builder->sdp->entries; e++) {
        if (fabs(dense[e]) > 1e-14 * largest)
            LIST_PUSH(builder->arena, &row->terms, (SdpTerm){e, dense[e]});
        dense[e] = 0;
    }
    arena_clear(&scratch);
}

/* Divides the terms by the largest, and returns that. */
static double normalise_terms(SdpRow *row) {
    double largest = 0;
    for (size_t t = 0; t < row->terms.count; t++)
        largest = fmax(largest, fabs(row->terms.items[t].value));
    for (size_t t = 0; t < row->terms.count; t++)
        row->terms.items[t].value /= largest;
    return largest;
}

/* In the reduced echelon form, whose columns are the balances and then the objective, a column
 * without a pivot is a combination of the pivots' columns. */
static bool read_echelon(const Builder *builder, const fmpq_mat_t echelon, slong rank) {
    Arena *arena = builder->arena;
    Sdp *sdp = builder->sdp;
    double *dense = NEW(arena, double, sdp->entries);
    const fmpq *minus_one = rational_of(arena, -1);
    Indices pivots = {0};
    for (size_t c = 0; c <= builder->balances.count; c++) {
        if ((slong)pivots.count < rank &&
            !fmpq_is_zero(fmpq_mat_entry(echelon, (slong)pivots.count, (slong)c))) {
            LIST_PUSH(arena, &pivots, c);
            continue;
        }
        LpColumn weights = {0};
        for (size_t p = 0; p < pivots.count; p++) {
            const fmpq *weight = fmpq_mat_entry(echelon, (slong)p, (slong)c);
            if (!fmpq_is_zero(weight))
                LIST_PUSH(arena, &weights.entries, (LpEntry){pivots.items[p], weight});
        }
        if (c == builder->balances.count) {
            combine(builder, &sdp->objective, weights, dense);
            return true;
        }
        LIST_PUSH(arena, &weights.entries, (LpEntry){c, minus_one});
        SdpRow row;
        combine(builder, &row, weights, dense);
        if (row.terms.count == 0 && row.constant != 0)
            return false;
        if (row.terms.count == 0)
            continue;
        row.constant /= normalise_terms(&row);
        LIST_PUSH(arena, &sdp->rows, row);
    }
    return false;
}

/* Eliminates the unknowns exactly. Each combination of balances in which they cancel becomes a row,
 * and the combination that gives the objective becomes the objective. */
static bool eliminate(const Builder *builder, const System *system) {
    const Poly *objective = system->objective;
    fmpq_mat_t matrix;
    fmpq_mat_init(matrix, (slong)system->unknowns, (slong)builder->balances.count + 1);
    for (size_t b = 0; b < builder->balances.count; b++) {
        const LpColumn *unknowns = &builder->balances.items[b].unknowns;
        for (size_t i = 0; i < unknowns->entries.count; i++)
            fmpq_set(fmpq_mat_entry(matrix, (slong)unknowns->entries.items[i].row, (slong)b),
                     unknowns->entries.items[i].value);
    }
    fmpq *cost = rationals_new(builder->arena, 1);
    Exponents exponents;
    for (size_t t = 0; t < poly_length(objective); t++) {
        poly_term(cost, &exponents, objective, t);
        const slong marker = (slong)exponents.of[objective->ring->slots - 1];
        if (marker > 0)
            fmpq_set(fmpq_mat_entry(matrix, marker - 1, (slong)builder->balances.count), cost);
    }
    const bool solvable = read_echelon(builder, matrix, fmpq_mat_rref(matrix, matrix));
    fmpq_mat_clear(matrix);
    return solvable;
}

/* Brings the right sides, and with them the matrices, near 1. */
static bool normalise(Sdp *sdp) {
    double largest = 0;
    for (size_t r = 0; r < sdp->rows.count; r++)
        largest = fmax(largest, fabs(sdp->rows.items[r].constant));
    largest = largest > 0 ? largest : 1;
    for (size_t r = 0; r < sdp->rows.count; r++)
        sdp->rows.items[r].constant /= largest;
    sdp->objective.constant = -sdp->objective.constant;
    sdp->unit = largest * normalise_terms(&sdp->objective);
    return isfinite(sdp->unit) && isfinite(sdp->objective.constant);
}

/* The first constraint that is not linear, or NULL. */
static const Poly *find_curved(const Chart *charts, size_t count) {
    for (size_t i = 0; i < count; i++) {
        for (size_t c = 0; charts[i].region && c < charts[i].constraints.count; c++) {
            const Poly *g =
                charts[i].region->constraints.items[charts[i].constraints.items[c]].poly;
            if (poly_degree(g) > 1)
                return g;
        }
    }
    return NULL;
}

/* A curved constraint marks where the action is, which may be far from any flat one. There a
 * chart's shifted coordinates would only cancel, so the program's own are used; with a `centre`,
 * from that origin. */
static void add_uncharted(Builder *builder, const Poly *goal, const slong *scales,
                          const fmpq *centre) {
    Arena *arena = builder->arena;
    const Chart *chart = builder->chart;
    Chart own = {.region = chart->region,
                 .degree = chart->degree,
                 .constraints = chart->constraints,
                 .variables = chart->variables};
    FOR_EACH_VARIABLE (v, centre ? chart->variables : NO_VARIABLES) {
        const Poly *x = poly_variable(arena, goal->ring, v);
        LIST_PUSH(arena, &own.forward,
                  (Equation){v, poly_minus(arena, x, rational_neg(arena, centre + v))});
        LIST_PUSH(arena, &own.backward, (Equation){v, poly_minus(arena, x, centre + v)});
    }
    const size_t first = builder->sdp->grams.count;
    builder->chart = &own;
    add_requirement(builder, goal, scales);
    builder->chart = chart;
    for (size_t g = first; g < builder->sdp->grams.count; g++) {
        Gram *gram = &builder->sdp->grams.items[g];
        gram->product = chart_forward(arena, chart, chart_backward(arena, &own, gram->product));
        for (size_t i = 0; i < gram->basis.count; i++)
            gram->basis.items[i] =
                chart_forward(arena, chart, chart_backward(arena, &own, gram->basis.items[i]));
    }
}

bool sdp_build(Arena *arena, Sdp *sdp, const System *system, const Chart *charts,
               const slong *scales) {
    *sdp = (Sdp){0};
    Builder builder = {.arena = arena, .sdp = sdp};
    const Poly *curved = find_curved(charts, system->requirements.count);
    const fmpq *centre = system->centred && curved && poly_degree(curved) == 2
                             ? quadric_centre(arena, curved)
                             : NULL;
    /* The first balances become the pivots, and the lean ones give an unknown most directly. */
    for (int lean = 1; lean >= 0; lean--) {
        for (size_t i = 0; i < system->requirements.count; i++) {
            if (!charts[i].region || system->requirements.items[i].lean != lean)
                continue;
            builder.requirement = i;
            builder.chart = &charts[i];
            if (curved)
                add_uncharted(&builder, system->requirements.items[i].goal, scales, centre);
            else
                add_requirement(&builder, system->requirements.items[i].goal, scales);
            if (builder.balances.count > MOST_ROWS)
                return false;
        }
    }
    return eliminate(&builder, system) && normalise(sdp);
}
