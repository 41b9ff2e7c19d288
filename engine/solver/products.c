#include "engine/solver/products.h"

#include <math.h>

/* docs/method.md states this rule. */
enum { FEWEST_PRODUCTS = 500, PRODUCTS_PER_MONOMIAL = 6 };

typedef struct {
    FactorKind kind;
    size_t index;
    size_t degree;
    const Poly *value;
    bool dense; /* it is no monomial */
} Factor;

typedef struct {
    Arena *arena;
    LIST(Factor) factors;
    ProductVisitor *visit;
    void *context;
} Walk;

static void add_factor(Walk *walk, const Chart *chart, Factor factor) {
    factor.value = chart_stretch(walk->arena, chart, factor.value, factor.degree);
    factor.dense = poly_length(factor.value) > 1;
    LIST_PUSH(walk->arena, &walk->factors, factor);
}

/* The most dense factors that a product may have, for all such products to stay within the limit.
 * The products are counted as the ways to pay a sum in coins are: counts[d * size + e] is the
 * number of degree d with e dense factors, among the factors so far. */
static size_t dense_allowance(Arena *arena, const Walk *walk, const Chart *chart) {
    const size_t size = chart->degree + 1;
    double *counts = NEW(arena, double, (size * size));
    counts[0] = 1;
    for (size_t f = 0; f < walk->factors.count; f++) {
        const Factor *factor = &walk->factors.items[f];
        const size_t dense = factor->dense ? 1 : 0;
        for (size_t d = factor->degree; d < size; d++)
            for (size_t e = dense; e < size; e++)
                counts[d * size + e] += counts[(d - factor->degree) * size + e - dense];
    }
    const double limit =
        fmax(FEWEST_PRODUCTS,
             PRODUCTS_PER_MONOMIAL * monomial_count(varset_count(chart->variables), chart->degree));
    double total = 0;
    for (size_t e = 0; e < size; e++) {
        total += counts[chart->degree * size + e];
        if (total > limit && e > 1)
            return e - 1;
    }
    return chart->degree;
}

/* Visits each way to lengthen `product`, whose value is `value`, by factors from `first` on whose
 * degrees sum to `left`, with at most `allowance` dense ones. */
static void extend(const Walk *walk, const Poly *value, const Product *product, size_t first,
                   size_t left, size_t allowance) {
    if (left == 0) {
        walk->visit(walk->context, value, product);
        return;
    }
    for (size_t f = first; f < walk->factors.count; f++) {
        const Factor *factor = &walk->factors.items[f];
        if (factor->degree > left || (factor->dense && allowance == 0))
            continue;
        Arena scratch = {0};
        Product *longer = NEW(walk->arena, Product, 1);
        *longer = (Product){product, factor->kind, factor->index};
        if (factor->kind == FACTOR_ONE) /* it is the last factor, and fills the degree */
            walk->visit(walk->context, value, longer);
        else
            extend(walk, poly_mul(&scratch, value, factor->value), longer, f, left - factor->degree,
                   factor->dense ? allowance - 1 : allowance);
        arena_clear(&scratch);
    }
}

void products_visit(Arena *arena, const Chart *chart, const Ring *ring, ProductVisitor *visit,
                    void *context) {
    Walk walk = {.arena = arena, .visit = visit, .context = context};
    const Poly *one = poly_integer(arena, ring, 1);
    for (size_t i = 0; i < chart->constraints.count; i++) {
        const size_t index = chart->constraints.items[i];
        const Poly *g = chart->region->constraints.items[index].poly;
        add_factor(&walk, chart,
                   (Factor){FACTOR_CONSTRAINT, index, poly_degree(g),
                            chart_forward(arena, chart, g), false});
    }
    const VarSet unsigned_variables = varset_minus(chart->variables, chart->replaced);
    FOR_EACH_VARIABLE (v, unsigned_variables)
        add_factor(&walk, chart,
                   (Factor){FACTOR_SQUARE, v, 2, poly_pow(arena, poly_variable(arena, ring, v), 2),
                            false});
    if (!chart->stretch)
        add_factor(&walk, chart, (Factor){FACTOR_ONE, 0, 1, one, false});
    extend(&walk, one, NULL, 0, chart->degree, dense_allowance(arena, &walk, chart));
}

Term product_term(Arena *arena, const Product *product, const Ring *ring, const fmpq *weight) {
    Term term = {.weight = rational_copy(arena, weight)};
    for (; product; product = product->before) {
        if (product->kind == FACTOR_CONSTRAINT)
            LIST_PUSH(arena, &term.factors, product->index);
        if (product->kind != FACTOR_SQUARE)
            continue;
        const Poly *variable = poly_variable(arena, ring, product->index);
        term.square = term.square ? poly_mul(arena, term.square, variable) : variable;
    }
    return term;
}

bool product_leads(const Product *product, const Chart *chart) {
    return product && product->kind != FACTOR_ONE && !chart->stretch;
}
