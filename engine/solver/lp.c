/* GLPK proposes a basis, which is solved exactly. While it is not feasible and optimal, its errors
 * are magnified to about 1 and handed back to GLPK (iterative refinement, after Gleixner, Steffy
 * and Wolter). Where that stalls, exact pivots finish. */
#include "engine/solver/lp.h"

#include "engine/solver/glpk.h"
#include "engine/solver/scaling.h"
#include "engine/solver/vertex.h"

#include <assert.h>
#include <flint/fmpz_vec.h>
#include <math.h>
#include <string.h>

enum { REFINEMENTS = 24, BLAND_AFTER = 300 };

/* In multiplications of words; a count, so that no result depends on the machine's speed. */
static const double PIVOT_BUDGET = 4e7;
static const double BRIEF_BUDGET = 2e6;
static const double DOUBT_BUDGET = 5e5; /* where GLPK finds no feasible point */

static const double FAR = 1e12;

typedef struct {
    Standard standard;
    Glpk *glpk;
    Arena arena; /* of the vertex and its prices */
    Vertex vertex;
    const fmpz *prices;
    size_t *fallback; /* the last feasible basis, or NULL */
    double work;
    double budget; /* for one run of exact pivots */
} Search;

/* Solves the basis exactly, and frees the vertex before it. */
static void move_to(Search *search, const size_t *basis) {
    Arena next = {0};
    search->vertex = vertex_at(&next, &search->standard, basis, &search->work);
    arena_clear(&search->arena);
    search->arena = next;
}

/* About the binary logarithm of |value| * 2^shift, or WORD_MIN for 0. */
static slong scaled_bits(const fmpz *value, slong shift) {
    return fmpz_is_zero(value) ? WORD_MIN : (slong)fmpz_bits(value) + shift;
}

/* The lower limits of the problem whose origin is this vertex: a basic variable may fall by its
 * value. They are scaled so that the worst violation is about 1; without one, so that the geometric
 * mean of the values is. A limit that is FAR away is dropped. */
static double *magnified_floors(Arena *arena, const Vertex *vertex) {
    const Standard *standard = vertex->standard;
    const fmpz *values = vertex->values.numerators;
    slong worst = WORD_MIN;
    slong sum = 0;
    slong count = 0;
    for (size_t i = 0; i < standard->rows; i++) {
        const slong bits = scaled_bits(values + i, -standard->column_shifts[vertex->basis[i]]);
        if (vertex_violation(vertex, i) != 0)
            worst = FLINT_MAX(worst, bits);
        if (bits == WORD_MIN)
            continue;
        sum += bits;
        count++;
    }
    const slong unit = vertex->feasible ? sum / FLINT_MAX(count, 1) : worst;
    double *floors = NEW(arena, double, standard->structural + standard->rows);
    for (size_t i = 0; i < standard->rows; i++) {
        const size_t j = vertex->basis[i];
        floors[j] = -shifted_double(values + i, -standard->column_shifts[j] - unit);
        if (floors[j] < -FAR && j < standard->structural)
            floors[j] = -INFINITY;
    }
    return floors;
}

/* Scaled so that the price of this column is about 1. */
static double *magnified_costs(Arena *arena, const Standard *standard, const fmpz *prices,
                               size_t column) {
    const slong unit =
        column == SIZE_MAX ? 0 : scaled_bits(prices + column, standard->column_shifts[column]);
    double *costs = NEW(arena, double, standard->structural + standard->rows);
    for (size_t j = 0; j < standard->structural; j++)
        costs[j] = fmin(shifted_double(prices + j, standard->column_shifts[j] - unit), FAR / 1e6);
    return costs;
}

/* The column of largest scaled price; SIZE_MAX if all are 0. */
static size_t largest_price(const Standard *standard, const fmpz *prices) {
    size_t best = SIZE_MAX;
    slong best_bits = WORD_MIN;
    for (size_t j = 0; j < standard->structural; j++) {
        const slong bits = scaled_bits(prices + j, standard->column_shifts[j]);
        if (bits != WORD_MIN && bits >= best_bits) {
            best = j;
            best_bits = bits;
        }
    }
    return best;
}

/* The binary logarithm of the largest scaled right side; 0 if all are 0. */
static slong largest_right_side(const Standard *standard) {
    slong largest = WORD_MIN;
    for (size_t i = 0; i < standard->rows; i++) {
        const slong bits = scaled_bits(standard->rhs + i, standard->row_shifts[i]);
        largest = FLINT_MAX(largest, bits);
    }
    return largest == WORD_MIN ? 0 : largest;
}

/* GLPK's answer to the problem as it stands, starting from the columns with a single entry. */
static GlpkVerdict first_proposal(Search *search) {
    const Standard *standard = &search->standard;
    Arena scratch = {0};
    size_t *basis = NEW(&scratch, size_t, standard->rows);
    double *floors = NEW(&scratch, double, standard->structural + standard->rows);
    const slong unit = largest_right_side(standard);
    for (size_t i = 0; i < standard->rows; i++) {
        basis[i] = standard->structural + i;
        floors[basis[i]] = -shifted_double(standard->rhs + i, standard->row_shifts[i] - unit);
    }
    for (size_t j = 0; j < standard->structural; j++)
        if (standard->columns[j].count == 1)
            basis[standard->columns[j].rows[0]] = j;
    const fmpz *costs = standard->costs[0];
    const FloatProblem problem = {
        floors, magnified_costs(&scratch, standard, costs, largest_price(standard, costs)), false};
    const GlpkVerdict verdict = glpk_improve(search->glpk, basis, &problem);
    move_to(search, basis);
    arena_clear(&scratch);
    return verdict;
}

static bool same_columns(Arena *arena, const Standard *standard, const size_t *a, const size_t *b) {
    bool *in_a = NEW(arena, bool, standard->structural + standard->rows);
    for (size_t i = 0; i < standard->rows; i++)
        in_a[a[i]] = true;
    for (size_t i = 0; i < standard->rows; i++)
        if (!in_a[b[i]])
            return false;
    return true;
}

/* One round of refinement: GLPK solves for the step from this vertex, with its errors magnified.
 * `entering` is a column that would improve the objective, or SIZE_MAX. False if GLPK sees nothing
 * to improve. */
static bool refine(Search *search, size_t entering, GlpkVerdict *verdict) {
    const Standard *standard = &search->standard;
    Arena scratch = {0};
    size_t *basis = arena_copy(&scratch, search->vertex.basis, standard->rows, sizeof *basis);
    const size_t unit = entering != SIZE_MAX ? entering : largest_price(standard, search->prices);
    const FloatProblem problem = {magnified_floors(&scratch, &search->vertex),
                                  magnified_costs(&scratch, standard, search->prices, unit),
                                  entering == SIZE_MAX};
    *verdict = glpk_improve(search->glpk, basis, &problem);
    const bool moved = !same_columns(&scratch, standard, basis, search->vertex.basis);
    if (moved)
        move_to(search, basis);
    arena_clear(&scratch);
    return moved;
}

static void note_if_feasible(Arena *arena, Search *search) {
    if (search->vertex.feasible)
        search->fallback =
            arena_copy(arena, search->vertex.basis, search->standard.rows, sizeof(size_t));
}

/* The simplex method in exact arithmetic. While the vertex is not feasible, it minimises the
 * violations instead of the costs. After BLAND_AFTER steps it takes Bland's rule, which cannot
 * cycle. */
static LpStatus pivot_exactly(Search *search, const fmpz *costs, double budget) {
    const double limit = search->work + budget;
    for (size_t step = 0;; step++) {
        const Vertex *vertex = &search->vertex;
        search->prices = vertex_prices(&search->arena, vertex, vertex->feasible ? costs : NULL);
        const size_t entering = vertex_entering(vertex, search->prices, step > BLAND_AFTER);
        if (entering == SIZE_MAX)
            return vertex->feasible ? LP_SOLVED : LP_INFEASIBLE;
        if (search->work > limit)
            return LP_GAVE_UP;
        const size_t leaving = vertex_leaving(vertex, entering, search->prices);
        if (leaving == SIZE_MAX)
            return LP_UNBOUNDED;
        vertex->basis[leaving] = entering;
        move_to(search, vertex->basis);
    }
}

/* Refines while GLPK makes progress, and then pivots exactly, from the last feasible basis if the
 * present one is not. GLPK's word that nothing is feasible is only briefly tested: a mistake there
 * costs a bound, and cannot make a false one. */
static LpStatus optimise(Arena *arena, Search *search, const fmpz *costs, GlpkVerdict verdict) {
    for (size_t round = 0; round < REFINEMENTS; round++) {
        note_if_feasible(arena, search);
        if (verdict == GLPK_INFEASIBLE && !search->vertex.feasible)
            break;
        search->prices = vertex_prices(&search->arena, &search->vertex, costs);
        const size_t entering = vertex_entering(&search->vertex, search->prices, false);
        if (entering == SIZE_MAX && search->vertex.feasible)
            return LP_SOLVED;
        if (!refine(search, entering, &verdict))
            break;
    }
    if (!search->vertex.feasible && search->fallback)
        move_to(search, search->fallback);
    const bool doubt = verdict == GLPK_INFEASIBLE && !search->vertex.feasible;
    return pivot_exactly(search, costs, doubt ? DOUBT_BUDGET : search->budget);
}

/* Keeps the later objectives to the optima of this one, by fixing at 0 each column that has a
 * price. False if that leaves no column outside the basis, so that the optimum is a single vertex.
 * */
static bool restrict_to_optima(Search *search) {
    Standard *standard = &search->standard;
    size_t open = 0;
    for (size_t j = 0; j < standard->structural; j++) {
        if (!fmpz_is_zero(search->prices + j))
            standard->ranges[j] = RANGE_ZERO;
        if (standard->ranges[j] != RANGE_ZERO)
            open++;
    }
    for (size_t i = 0; i < standard->rows; i++)
        if (standard->ranges[search->vertex.basis[i]] != RANGE_ZERO)
            open--;
    return open > 0;
}

static const fmpq *read_values(Arena *arena, const Vertex *vertex) {
    const Standard *standard = vertex->standard;
    fmpq *values = rationals_new(arena, standard->structural);
    for (size_t i = 0; i < standard->rows; i++) {
        const size_t j = vertex->basis[i];
        if (j >= standard->structural)
            continue;
        fmpq_set_fmpz_frac(values + j, vertex->values.numerators + i, vertex->values.denominator);
        fmpq_mul(values + j, values + j, standard->units + j);
    }
    return values;
}

/* Solves for the first objective from scratch, under the present scaling. */
static LpStatus start(Arena *arena, Search *search) {
    search->glpk = glpk_load(arena, &search->standard);
    return optimise(arena, search, search->standard.costs[0], first_proposal(search));
}

LpStatus lp_solve(Arena *arena, const fmpq **values, const Lp *lp) {
    Arena scratch = {0};
    Search search = {.standard = standard_from(&scratch, lp),
                     .budget = lp->brief ? BRIEF_BUDGET : PIVOT_BUDGET};
    scaling_by_magnitudes(&search.standard, lp);
    LpStatus status = start(&scratch, &search);
    if (status == LP_GAVE_UP && !search.vertex.feasible) {
        scaling_by_means(&search.standard);
        status = start(&scratch, &search);
    }
    const bool solved = search.vertex.feasible && status != LP_UNBOUNDED;
    for (size_t k = 1; k < LP_OBJECTIVES && status == LP_SOLVED; k++) {
        const fmpz *costs = search.standard.costs[k];
        if (_fmpz_vec_is_zero(costs, (slong)search.standard.structural))
            continue;
        if (!restrict_to_optima(&search))
            break;
        note_if_feasible(&scratch, &search);
        status = optimise(&scratch, &search, costs, GLPK_OPTIMAL);
    }
    if (solved)
        *values = read_values(arena, &search.vertex);
    arena_clear(&search.arena);
    arena_clear(&scratch);
    return solved ? LP_SOLVED : status;
}

/* The basis starts with every column; vertex_at replaces those that depend on others. */
LpStatus lp_solve_equations(Arena *arena, const fmpq **values, const Lp *lp) {
    assert(lp->columns.count <= lp->rhs.count);
    Arena scratch = {0};
    const Standard standard = standard_from(&scratch, lp);
    size_t *basis = NEW(&scratch, size_t, standard.rows);
    for (size_t j = 0; j < standard.structural; j++)
        basis[j] = j;
    double work = 0;
    const Vertex vertex = vertex_at(&scratch, &standard, basis, &work);
    LpStatus status = LP_INFEASIBLE;
    if (vertex.feasible) {
        const fmpz *prices = vertex_prices(&scratch, &vertex, standard.costs[0]);
        status = vertex_entering(&vertex, prices, true) == SIZE_MAX ? LP_SOLVED : LP_UNBOUNDED;
        *values = read_values(arena, &vertex);
    }
    arena_clear(&scratch);
    return status;
}
