/* A law has the moments E[T^k; the exit], and a tail those of T itself. By the binomial theorem the
 * moments of a term follow from those of its operands. At order 0 the equations are not linear, and
 * give the chance of each exit. At each higher order they are linear, once the lower ones are
 * known.
 *
 * A mixed term stands for E[(A + B)^k - A^k; the exit], so it leaves out the moment of order 0 of
 * its tail. */
#include "engine/proof/calls/moments.h"

#include <math.h>

typedef struct {
    const Recurrences *system;
    Direction direction;
    size_t stride;   /* one more than the highest order */
    double *moments; /* of unknown u and order k at u * stride + k */
    double *binomials;
    double *known; /* of each term: its part that reads only lower orders */
    double scale;  /* costs are multiplied by this power of 2, so that no moment overflows */
    size_t order;  /* the one in hand */
} Solver;

static double *moments_of(const Solver *solver, uint32_t unknown) {
    return solver->moments + unknown * solver->stride;
}

static double times(const Solver *solver, double a, double b) {
    return side_product(a, b, solver->direction);
}

/* The sum of C(m, j) a_j b_(m - j), without the products that read the order in hand. */
static double operands_moment(const Solver *solver, const CostTerm *term, size_t m) {
    const double *a = moments_of(solver, term->first);
    const double *b = moments_of(solver, term->second);
    const bool top = m == solver->order;
    if (cost_term_is_linear(solver->system, term))
        return top ? 0 : a[m];
    const size_t end = top || cost_term_is_mixed(solver->system, term) ? m : m + 1;
    double sum = 0;
    for (size_t j = top ? 1 : 0; j < end; j++)
        sum +=
            times(solver, solver->binomials[m * solver->stride + j], times(solver, a[j], b[m - j]));
    return side_storable(sum, solver->direction);
}

static double known_part(const Solver *solver, const CostTerm *term) {
    const size_t k = solver->order;
    const double cost = side_storable((double)term->cost * solver->scale, solver->direction);
    double sum = operands_moment(solver, term, k);
    double power = 1;
    for (size_t i = 1; i <= k && cost > 0; i++) {
        power = times(solver, power, cost);
        sum += times(solver, times(solver, solver->binomials[k * solver->stride + i], power),
                     operands_moment(solver, term, k - i));
    }
    return side_storable(sum, solver->direction);
}

static double term_moment(const Solver *solver, const CostTerm *term) {
    const size_t k = solver->order;
    const double *a = moments_of(solver, term->first);
    const double *b = moments_of(solver, term->second);
    if (k == 0)
        return times(solver, a[0], b[0]);
    double sum = solver->known[term - solver->system->terms] + times(solver, a[0], b[k]);
    if (!cost_term_is_mixed(solver->system, term))
        sum += times(solver, a[k], b[0]);
    return side_storable(sum, solver->direction);
}

static double moment_image(const void *context, uint32_t unknown) {
    const Solver *solver = context;
    const Recurrence *equation = &solver->system->unknowns[unknown];
    if (solver->order == 0 && !equation->is_law)
        return 1;

    /* A binomial, a power and each of the two sums take at most one rounding for each order. An
     * option that costs nothing is its operand, without any. */
    const uint64_t roundings = 5 * solver->order + 12;
    const bool sums = equation->join == JOIN_SUM;
    double value = 0;
    bool first = true;
    FOR_EACH_COST_TERM (term, solver->system, unknown) {
        double own = times(solver, term->weight[solver->direction], term_moment(solver, term));
        if (!sums && term->cost > 0)
            own = side_of(own, roundings, solver->direction);
        value = side_storable(join_for_all(equation->join, solver->direction, first, value, own),
                              solver->direction);
        first = false;
    }
    return sums ? side_of(value, roundings + equation->term_count, solver->direction) : value;
}

static void solve_order(Solver *solver, Fixpoint *fixpoint, FixpointCell *cells) {
    const Recurrences *system = solver->system;
    const size_t k = solver->order;
    moments_of(solver, TAIL_UNKNOWN)[k] = k > 0 && solver->direction == BOUND_UPPER ? INFINITY : 0;
    for (uint32_t u = 0; k == 0 && u < CONSTANT_COUNT; u++)
        moments_of(solver, u)[0] = u != LAW_OF_NEVER;
    for (size_t t = 0; k > 0 && t < system->term_count; t++)
        solver->known[t] = known_part(solver, &system->terms[t]);
    for (size_t b = CONSTANT_COUNT; b < system->blocks.count; b++) {
        size_t count = 0;
        for (uint32_t u = system->blocks.starts[b]; u < system->blocks.starts[b + 1]; u++)
            cells[count++] = (FixpointCell){u, moments_of(solver, u) + k, k == 0 ? 1 : INFINITY};
        fixpoint_solve(fixpoint, cells, count, system->blocks.cyclic[b]);
    }
}

/* Once the mean is known, costs are measured in about the mean or the largest cost. */
static void rescale(Solver *solver) {
    const Recurrences *system = solver->system;
    double size = fmax(1, moments_of(solver, system->root)[1]);
    for (size_t t = 0; t < system->term_count; t++)
        size = fmax(size, (double)system->terms[t].cost);
    solver->scale = ldexp(1, -FLINT_MIN(ilogb(size), -ilogb(TINY)));
    for (uint32_t u = 0; u < system->count; u++)
        moments_of(solver, u)[1] = times(solver, moments_of(solver, u)[1], solver->scale);
}

static double *pascal_triangle(Arena *arena, size_t rows) {
    double *binomials = NEW(arena, double, rows *rows);
    for (size_t n = 0; n < rows; n++) {
        binomials[n * rows] = 1;
        for (size_t j = 1; j <= n; j++)
            binomials[n * rows + j] =
                binomials[(n - 1) * rows + j - 1] + binomials[(n - 1) * rows + j];
    }
    return binomials;
}

const fmpq **call_moments_solve(Arena *arena, const Recurrences *system, size_t order,
                                Direction direction, uint64_t patience) {
    const fmpq **bounds = NEW(arena, const fmpq *, order + 1);
    Arena scratch = {0};
    Solver solver = {.system = system,
                     .direction = direction,
                     .stride = order + 1,
                     .moments = NEW(&scratch, double, system->count *(order + 1)),
                     .binomials = pascal_triangle(&scratch, order + 1),
                     .known = NEW(&scratch, double, system->term_count),
                     .scale = 1};
    Fixpoint fixpoint = {system, direction, moment_image, &solver, patience};
    FixpointCell *cells = NEW(&scratch, FixpointCell, system->count);
    for (size_t k = 0; k <= order; k++) {
        solver.order = k;
        solve_order(&solver, &fixpoint, cells);
        const double moment = moments_of(&solver, system->root)[k];
        if (isinf(moment))
            break;
        if (k > 0)
            bounds[k] =
                rational_div(arena, rational_from_double(arena, moment),
                             rational_pow(arena, rational_from_double(arena, solver.scale), k));
        if (k == 1)
            rescale(&solver);
    }
    arena_clear(&scratch);
    return bounds;
}

/* A law has the value E[base^T; the exit], and a tail E[base^T] - 1. */
typedef struct {
    const Recurrences *system;
    double *values;
    double *gains; /* of each term: at least base^cost - 1 */
} Growth;

static double gain_of(double base, int64_t cost) {
    if (cost == 0)
        return 0;
    const double power = side_power(base, cost);
    return side_of(side_of(power, (uint64_t)cost, BOUND_UPPER) - 1, 1, BOUND_UPPER);
}

static double term_growth(const Growth *growth, const CostTerm *term) {
    const double a = growth->values[term->first];
    const double b = growth->values[term->second];
    const double gain = growth->gains[term - growth->system->terms];
    const double product = side_product(a, b, BOUND_UPPER);
    if (growth->system->unknowns[term->first].is_law)
        return side_product(1 + gain, product, BOUND_UPPER);
    const double both = a + b + product;
    return both + side_product(gain, 1 + both, BOUND_UPPER);
}

static double growth_image(const void *context, uint32_t unknown) {
    enum { TERM_ROUNDINGS = 12 };
    const Growth *growth = context;
    const Recurrence *equation = &growth->system->unknowns[unknown];
    const bool sums = equation->join == JOIN_SUM;
    double value = 0;
    bool first = true;
    FOR_EACH_COST_TERM (term, growth->system, unknown) {
        double own =
            side_product(term->weight[BOUND_UPPER], term_growth(growth, term), BOUND_UPPER);
        if (!sums && term->cost > 0)
            own = side_of(own, TERM_ROUNDINGS, BOUND_UPPER);
        value = join_for_all(equation->join, BOUND_UPPER, first, value, own);
        first = false;
    }
    return sums ? side_of(value, TERM_ROUNDINGS + equation->term_count, BOUND_UPPER) : value;
}

double call_growth_solve(const Recurrences *system, double base, uint64_t patience) {
    assert(base >= 1 && isfinite(base));
    Arena scratch = {0};
    const Growth growth = {system, NEW(&scratch, double, system->count),
                           NEW(&scratch, double, system->term_count)};
    for (size_t t = 0; t < system->term_count; t++) {
        const bool as_before = t > 0 && system->terms[t].cost == system->terms[t - 1].cost;
        growth.gains[t] = as_before ? growth.gains[t - 1] : gain_of(base, system->terms[t].cost);
    }
    growth.values[TAIL_UNKNOWN] = INFINITY;
    growth.values[LAW_OF_NOTHING] = 1;
    Fixpoint fixpoint = {system, BOUND_UPPER, growth_image, &growth, patience};
    FixpointCell *cells = NEW(&scratch, FixpointCell, system->count);
    for (size_t b = CONSTANT_COUNT; b < system->blocks.count; b++) {
        size_t count = 0;
        for (uint32_t u = system->blocks.starts[b]; u < system->blocks.starts[b + 1]; u++)
            cells[count++] = (FixpointCell){u, growth.values + u, INFINITY};
        fixpoint_solve(&fixpoint, cells, count, system->blocks.cyclic[b]);
    }
    const double bound = side_of(1 + growth.values[system->root], 1, BOUND_UPPER);
    arena_clear(&scratch);
    return bound;
}
