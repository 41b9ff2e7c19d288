/* Handelman's products of constraints, in a chart's stretched coordinates. */
#ifndef TAILBOUND_SOLVER_PRODUCTS_H
#define TAILBOUND_SOLVER_PRODUCTS_H

#include "engine/solver/chart.h"

typedef enum { FACTOR_ONE, FACTOR_CONSTRAINT, FACTOR_SQUARE } FactorKind;

/* A product is its last factor; NULL is the empty one. */
typedef struct Product {
    const struct Product *before;
    FactorKind kind;
    size_t index; /* of the constraint, or of the variable that is squared */
} Product;

typedef void ProductVisitor(void *context, const Poly *value, const Product *product);

/* Visits the products of exactly the chart's degree, where 1 counts as a linear factor unless the
 * chart is stretched: then 1 is a sum of constraints. Those that are monomials are all visited; of
 * the others, those with the fewest factors that are not, up to a limit. The arena owns the
 * products, and a value lives only during its visit. */
void products_visit(Arena *arena, const Chart *chart, const Ring *ring, ProductVisitor *visit,
                    void *context);

/* The product as a term of a proof. */
Term product_term(Arena *arena, const Product *product, const Ring *ring, const fmpq *weight);

/* Whether it is of the chart's full degree on an unbounded region. */
bool product_leads(const Product *product, const Chart *chart);

#endif
