#include "engine/solver/system.h"

#include "engine/solver/equations.h"
#include "engine/solver/products.h"
#include "engine/solver/squares.h"

/* The rows and columns of one requirement: first the products, then the squares. */
typedef struct {
    const Chart *chart;
    Equations equations;
    size_t first_column;
    LIST(const Product *) products;
    Squares squares;
    const fmpq *tie_cost; /* NULL unless the requirement is lean */
} Part;

/* Adds a product's column. The second objective counts the leading products of lean requirements,
 * and the third all of theirs. */
static void add_product(void *context, const Poly *value, const Product *product) {
    Part *part = context;
    LpColumn *column = equations_add_column(&part->equations, value);
    column->costs[1] = product_leads(product, part->chart) ? part->tie_cost : NULL;
    column->costs[2] = part->tie_cost;
    LIST_PUSH(part->equations.arena, &part->products, product);
}

/* Adds the identity: the goal equals a combination of products and squares, in the chart's
 * stretched coordinates. */
static void add_part(Part *part, const Poly *goal) {
    const Chart *chart = part->chart;
    Arena scratch = {0};
    equations_set_goal(
        &part->equations,
        chart_stretch(&scratch, chart, chart_forward(&scratch, chart, goal), chart->degree));
    arena_clear(&scratch);
    part->first_column = part->equations.lp->columns.count;
    products_visit(part->equations.arena, chart, goal->ring, add_product, part);
    for (size_t i = 0; i < part->squares.count; i++) {
        const Square *square = &part->squares.items[i];
        const Poly *value =
            poly_mul(&scratch, poly_mul(&scratch, square->root, square->root), square->product);
        equations_add_column(&part->equations,
                             chart_stretch(&scratch, chart, value, chart->degree));
        arena_clear(&scratch);
    }
}

Lp system_unknowns(Arena *arena, const System *system) {
    const size_t count = system->unknowns;
    const Lp lp = {.columns = {NEW(arena, LpColumn, count), count, count}, .brief = system->brief};
    for (size_t u = 0; u < count; u++)
        lp.columns.items[u] =
            (LpColumn){.free = true, .typical = system->typical ? system->typical[u] : NULL};
    const Poly *objective = system->objective;
    Exponents exponents;
    for (size_t i = 0; i < poly_length(objective); i++) {
        fmpq *cost = rationals_new(arena, 1);
        poly_term(cost, &exponents, objective, i);
        const size_t marker = exponents.of[objective->ring->slots - 1];
        if (marker > 0)
            lp.columns.items[marker - 1].costs[0] = cost;
    }
    return lp;
}

static Part *assemble(Arena *arena, Lp *lp, const System *system, const Chart *charts,
                      const Squares *squares) {
    *lp = system_unknowns(arena, system);
    Part *parts = NEW(arena, Part, system->requirements.count);
    for (size_t i = 0; i < system->requirements.count; i++) {
        const Requirement *requirement = &system->requirements.items[i];
        parts[i] = (Part){.chart = &charts[i],
                          .equations = equations_new(arena, lp),
                          .squares = squares ? squares[i] : (Squares){0},
                          .tie_cost = requirement->lean ? rational_of(arena, 1) : NULL};
        if (!requirement->domain->refutation.refutes)
            add_part(&parts[i], requirement->goal);
    }
    return parts;
}

/* The columns of nonzero weight as the terms of a proof, in the program's own coordinates. */
static Proof read_proof(Arena *arena, const Part *part, const Ring *ring, const fmpq *values) {
    Proof proof = {0};
    const fmpq *weight = values + part->first_column;
    for (size_t i = 0; i < part->products.count; i++, weight++)
        if (!fmpq_is_zero(weight))
            LIST_PUSH(arena, &proof.terms,
                      product_term(arena, part->products.items[i], ring, weight));
    for (size_t i = 0; i < part->squares.count; i++, weight++) {
        if (fmpq_is_zero(weight))
            continue;
        const Square *square = &part->squares.items[i];
        Term term = {.weight = rational_copy(arena, weight),
                     .square = poly_copy(arena, chart_backward(arena, part->chart, square->root))};
        for (size_t f = 0; f < square->factors.count; f++)
            LIST_PUSH(arena, &term.factors, square->factors.items[f]);
        LIST_PUSH(arena, &proof.terms, term);
    }
    return proof;
}

Solution system_solve(Arena *arena, const System *system, Csdp *csdp) {
    Arena scratch = {0};
    const Chart *charts = system_charts(&scratch, system);
    const Squares *squares = csdp ? squares_propose(&scratch, system, charts, csdp) : NULL;
    Lp lp = {0};
    const Part *parts = assemble(&scratch, &lp, system, charts, squares);
    const fmpq *values = NULL;
    Solution solution = {.status = lp_solve(&scratch, &values, &lp), .by_csdp = squares != NULL};
    if (solution.status == LP_SOLVED) {
        fmpq *unknowns = rationals_new(arena, system->unknowns);
        for (size_t u = 0; u < system->unknowns; u++)
            fmpq_set(unknowns + u, values + u);
        solution.values = unknowns;
        for (size_t i = 0; i < system->requirements.count; i++) {
            const Proof *refutation = &system->requirements.items[i].domain->refutation;
            LIST_PUSH(arena, &solution.proofs,
                      refutation->refutes
                          ? proof_copy(arena, refutation)
                          : read_proof(arena, &parts[i], system->objective->ring, values));
        }
    }
    arena_clear(&scratch);
    return solution;
}

const Chart *system_charts(Arena *arena, const System *system) {
    Chart *charts = NEW(arena, Chart, system->requirements.count);
    for (size_t i = 0; i < system->requirements.count; i++) {
        const Requirement *requirement = &system->requirements.items[i];
        if (!requirement->domain->refutation.refutes)
            charts[i] = chart_for(arena, requirement->domain, requirement->goal);
    }
    return charts;
}

const Lp *system_lp(Arena *arena, const System *system) {
    Lp *lp = NEW(arena, Lp, 1);
    assemble(arena, lp, system, system_charts(arena, system), NULL);
    return lp;
}
