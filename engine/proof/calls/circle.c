/* With N points, the inverse transform gives m_k, the sum of Pr(T = t) r^t over all t = k modulo N.
 * Let S(d) be the sum of m_k / r^k over the N costs k from d on. A cost t among those counts in it
 * once, a higher one at least once, and a lower one at most r^-N times. So for any R > r,
 *
 *     S(d) - r^-N - G(R) (r / R)^(d + N) / r^d  <=  Pr(T >= d)  <=  S(d).
 *
 * Rounding errors are bounded by the same equations at the real point r. All coefficients are
 * positive, so |G(z)| <= G(r) for each unknown. If each operand is within H - G(r) of its value,
 * for some number H of its own, then so is the result, where its H is the equation's right side at
 * those numbers, times 1 plus the equation's own relative error.
 *
 * A cycle is swept a fixed number of times from 0. That gives a polynomial P whose coefficients are
 * at most those of G, so |G(z) - P(z)| <= G(r) - P(r). Runs that never end, but pay a finite cost,
 * are missing from P however long the sweeps go on. They count in the bound on G(r), which comes
 * from call_growth_solve, and so in that error. */
#include "engine/proof/calls/circle.h"

#include "engine/base/parallel.h"
#include "engine/proof/calls/fourier.h"
#include "engine/proof/calls/moments.h"

#include <math.h>

enum {
    LANES = 4,
    BATCH_VECTORS = 4,
    BATCH = LANES * BATCH_VECTORS, /* so many points are evaluated at once */
    OUTER_CIRCLES = 4              /* R is r times r, r^(1/2), r^(1/4) or r^(1/8) */
};

/* A part of a value that is smaller than this is set to 0, which keeps subnormal numbers away. No
 * modulus, and no power of the radius, may be larger than the second number. Beside 1 that
 * change, and any underflow, is then less than one rounding. */
#define NEGLIGIBLE 0x1p-200
#define LARGEST 0x1p900

typedef double Lanes __attribute__((vector_size(LANES * sizeof(double)), aligned(8), may_alias));

typedef struct {
    double re[BATCH];
    double im[BATCH];
} Batch;

bool circle_applies(const Recurrences *system) {
    for (size_t u = CONSTANT_COUNT; u < system->count; u++)
        if (system->unknowns[u].is_law || system->unknowns[u].join != JOIN_SUM)
            return false;
    for (size_t t = 0; t < system->term_count; t++) {
        const CostTerm *term = &system->terms[t];
        if (system->unknowns[term->first].is_law || term->first == TAIL_UNKNOWN ||
            term->second == TAIL_UNKNOWN)
            return false;
    }
    return true;
}

/* For each term, the radius to the power of its cost, within that many roundings. */
static double *powers_of(Arena *arena, const Recurrences *system, double radius) {
    double *powers = NEW(arena, double, system->term_count);
    for (size_t t = 0; t < system->term_count; t++) {
        const bool as_before = t > 0 && system->terms[t].cost == system->terms[t - 1].cost;
        powers[t] = as_before ? powers[t - 1] : side_power(radius, system->terms[t].cost);
    }
    return powers;
}

/* The equations at the point r: for a lower bound, or for the numbers H. */
typedef struct {
    const Recurrences *system;
    const double *powers;
    Direction direction;
    double *values;
} RealPoint;

static RealPoint real_point(Arena *arena, const Recurrences *system, const double *powers,
                            Direction direction) {
    const RealPoint point = {system, powers, direction, NEW(arena, double, system->count)};
    point.values[TAIL_OF_NOTHING] = 1;
    return point;
}

/* A complex term has two products, a root, a weight and a power, and then takes part in two sums.
 * An H is kept at 1 or more, so that one rounding of it covers what is NEGLIGIBLE. */
static double real_image(const RealPoint *point, uint32_t unknown) {
    enum { TERM_ERROR = 2 * COMPLEX_PRODUCT_ERROR + ROOT_ERROR + 12 };
    const Recurrences *system = point->system;
    const Direction direction = point->direction;
    double sum = 0;
    int64_t highest = 0;
    FOR_EACH_COST_TERM (term, system, unknown) {
        const double power = point->powers[term - system->terms];
        const double product = side_product(
            power, side_product(point->values[term->first], point->values[term->second], direction),
            direction);
        if (direction == BOUND_UPPER && fmax(power, product) > LARGEST)
            return INFINITY;
        sum += side_product(term->weight[direction], product, direction);
        highest = FLINT_MAX(highest, term->cost);
    }
    const uint64_t terms = system->unknowns[unknown].term_count;
    return side_of(direction == BOUND_UPPER ? fmax(1, sum) : sum,
                   2 * (uint64_t)highest + 3 * terms + TERM_ERROR, direction);
}

/* Returns whether a value has risen by more than its rounding. */
static bool sweep_real(const RealPoint *point, size_t block) {
    const uint32_t *starts = point->system->blocks.starts;
    bool rose = false;
    for (uint32_t u = starts[block]; u < starts[block + 1]; u++) {
        const double image = real_image(point, u);
        rose |= image > point->values[u] * (1 + 0x1p-46);
        point->values[u] = image;
    }
    return rose;
}

/* Sweeps each block until the lower bounds have settled, and returns how often that was. */
static uint32_t *settle_real(Arena *arena, const RealPoint *lower) {
    const Blocks *blocks = &lower->system->blocks;
    uint32_t *sweeps = NEW(arena, uint32_t, blocks->count);
    for (size_t b = CONSTANT_COUNT; b < blocks->count; b++) {
        sweeps[b] = 1;
        while (sweep_real(lower, b) && blocks->cyclic[b] && sweeps[b] < MOST_CIRCLE_SWEEPS)
            sweeps[b]++;
    }
    return sweeps;
}

const uint32_t *circle_sweeps(Arena *arena, const Recurrences *system, double radius) {
    Arena scratch = {0};
    const RealPoint lower =
        real_point(&scratch, system, powers_of(&scratch, system, radius), BOUND_LOWER);
    const uint32_t *sweeps = settle_real(arena, &lower);
    arena_clear(&scratch);
    return sweeps;
}

typedef struct {
    const Recurrences *system;
    const double *powers;
    const uint32_t *sweeps; /* for each block */
    const Complex *roots;
    size_t points;
    Complex *values;  /* of the whole run at the points of the upper half of the circle */
    Batch *tables[2]; /* for each thread's task, the values of all unknowns */
} Circle;

/* Adds z^cost times the part to the sum, for each point z of the batch. */
static inline void add_turned(const Circle *circle, Batch *sum, const Batch *part,
                              const CostTerm *term, size_t first_point) {
    const double power = circle->powers[term - circle->system->terms];
    for (size_t j = 0; j < BATCH; j++) {
        const Complex root =
            circle->roots[(size_t)term->cost * (first_point + j) & (circle->points - 1)];
        const Complex turned = complex_product(root, (Complex){part->re[j], part->im[j]});
        sum->re[j] += power * turned.re;
        sum->im[j] += power * turned.im;
    }
}

/* Terms in a row that have one cost are added up first, and share its power of z. */
VECTORISED static void evaluate_unknown(const Circle *circle, Batch *table, uint32_t unknown,
                                        size_t first_point) {
    const Recurrence *equation = &circle->system->unknowns[unknown];
    const CostTerm *term = circle->system->terms + equation->first_term;
    const CostTerm *end = term + equation->term_count;
    Batch sum = {{0}, {0}};
    while (term < end) {
        const CostTerm *first = term;
        Lanes re[BATCH_VECTORS] = {{0}};
        Lanes im[BATCH_VECTORS] = {{0}};
        for (; term < end && term->cost == first->cost; term++) {
            const Batch *a = &table[term->first];
            const Batch *b = &table[term->second];
            const double weight = term->weight[BOUND_UPPER];
#pragma GCC unroll 4
            for (size_t j = 0; j < BATCH_VECTORS; j++) {
                const Lanes a_re = ((const Lanes *)a->re)[j];
                const Lanes a_im = ((const Lanes *)a->im)[j];
                const Lanes b_re = ((const Lanes *)b->re)[j];
                const Lanes b_im = ((const Lanes *)b->im)[j];
                re[j] += weight * (a_re * b_re - a_im * b_im);
                im[j] += weight * (a_re * b_im + a_im * b_re);
            }
        }
        Batch part;
#pragma GCC unroll 4
        for (size_t j = 0; j < BATCH_VECTORS; j++) {
            ((Lanes *)part.re)[j] = re[j];
            ((Lanes *)part.im)[j] = im[j];
        }
        add_turned(circle, &sum, &part, first, first_point);
    }
    for (size_t j = 0; j < BATCH; j++) {
        table[unknown].re[j] = fabs(sum.re[j]) < NEGLIGIBLE ? 0 : sum.re[j];
        table[unknown].im[j] = fabs(sum.im[j]) < NEGLIGIBLE ? 0 : sum.im[j];
    }
}

static void evaluate_block(const Circle *circle, Batch *table, size_t block, size_t first_point) {
    const Blocks *blocks = &circle->system->blocks;
    for (uint32_t u = blocks->starts[block]; blocks->cyclic[block] && u < blocks->starts[block + 1];
         u++)
        table[u] = (Batch){{0}, {0}};
    for (uint32_t sweep = 0; sweep < circle->sweeps[block]; sweep++)
        for (uint32_t u = blocks->starts[block]; u < blocks->starts[block + 1]; u++)
            evaluate_unknown(circle, table, u, first_point);
}

/* The two tasks take the batches in turns. */
static void evaluate_half(void *context, size_t task) {
    const Circle *circle = context;
    const Recurrences *system = circle->system;
    Batch *table = circle->tables[task];
    for (size_t j = 0; j < BATCH; j++)
        table[TAIL_OF_NOTHING].re[j] = 1;
    for (size_t first = task * BATCH; first <= circle->points / 2; first += 2 * BATCH) {
        for (size_t b = CONSTANT_COUNT; b < system->blocks.count; b++)
            evaluate_block(circle, table, b, first);
        for (size_t j = 0; j < BATCH && first + j <= circle->points / 2; j++)
            circle->values[first + j] =
                (Complex){table[system->root].re[j], table[system->root].im[j]};
    }
}

/* The m_k are the real parts of the result. Returns the relative error of the transform. */
static double find_masses(Complex *masses, const Recurrences *system, const double *powers,
                          const uint32_t *sweeps, size_t points) {
    Arena scratch = {0};
    Circle circle = {system,
                     powers,
                     sweeps,
                     fourier_roots(&scratch, points),
                     points,
                     masses,
                     {NEW(&scratch, Batch, system->count), NEW(&scratch, Batch, system->count)}};
    threads_run(threads_new(&scratch), 2, evaluate_half, &circle);
    for (size_t j = points / 2 + 1; j < points; j++)
        masses[j] = (Complex){masses[points - j].re, -masses[points - j].im};
    const double error = fourier_invert(masses, circle.roots, points);
    arena_clear(&scratch);
    return error;
}

/* At least radius^-exponent. */
static double inverse_power(double radius, size_t exponent) {
    const double inverse = 1 / fmin(side_power(radius, (int64_t)exponent), VAST);
    return side_of(inverse, exponent + 1, BOUND_UPPER);
}

/* Bounds on r^d S(d), for each d modulo N. Going round twice sums more than N terms, but less than
 * the endless periodic sum, which is 1 / (1 - r^-N) times as large. */
static double *find_sums(Arena *arena, const Complex *masses, double error, double radius,
                         size_t points, Direction direction) {
    const bool upper = direction == BOUND_UPPER;
    const double share = upper ? 1 : fmax(0, 1 - inverse_power(radius, points));
    double *sums = NEW(arena, double, points);
    double sum = 0;
    for (size_t k = 2 * points; k-- > 0;) {
        const double mass = fmax(0, masses[k % points].re + (upper ? error : -error));
        sum = side_storable(side_storable(mass, direction) + sum / radius, direction);
        if (k < points)
            sums[k] = side_of(side_product(sum, share, direction), 4 * points + 4, direction);
    }
    return sums;
}

/* Sets excess[d - 1] to at least G(R) (r / R)^(d + N), for the best of the outer circles. */
static void find_excess(double *excess, const Recurrences *system, double radius, size_t points,
                        size_t horizon, uint64_t patience) {
    for (size_t d = 0; d < horizon; d++)
        excess[d] = INFINITY;
    double factor = radius;
    for (size_t i = 0; i < OUTER_CIRCLES; i++) {
        const double outer = side_of(radius * factor, 1, BOUND_UPPER);
        const double growth = isinf(outer) ? outer : call_growth_solve(system, outer, patience);
        double bound = growth * inverse_power(factor, points);
        for (size_t d = 1; d <= horizon && isfinite(bound); d++) {
            bound = side_storable(bound / factor, BOUND_UPPER);
            excess[d - 1] = fmin(excess[d - 1], side_of(bound, d + 1, BOUND_UPPER));
        }
        factor = sqrt(factor);
    }
}

bool circle_solve(Arena *arena, CallTails *tails, const Recurrences *system, double radius,
                  size_t points, size_t horizon, uint64_t patience) {
    assert(circle_applies(system) && radius >= 1 && points >= 2 && horizon > 0);
    Arena scratch = {0};
    const double *powers = powers_of(&scratch, system, radius);
    const RealPoint below = real_point(&scratch, system, powers, BOUND_LOWER);
    const RealPoint above = real_point(&scratch, system, powers, BOUND_UPPER);
    const uint32_t *sweeps = settle_real(&scratch, &below);
    for (size_t b = CONSTANT_COUNT; b < system->blocks.count; b++)
        for (uint32_t sweep = 0; sweep < sweeps[b]; sweep++)
            sweep_real(&above, b);
    const double low = below.values[system->root];
    const double high = above.values[system->root];
    const double growth = call_growth_solve(system, radius, patience);
    if (fmax(high, growth) > LARGEST) {
        arena_clear(&scratch);
        return false;
    }
    Complex *masses = NEW(&scratch, Complex, points);
    const double relative = find_masses(masses, system, powers, sweeps, points);
    const double error = side_of((high - low) + (growth - low) + relative * high, 4, BOUND_UPPER);
    const double *upper_sums = find_sums(&scratch, masses, error, radius, points, BOUND_UPPER);
    const double *lower_sums = find_sums(&scratch, masses, error, radius, points, BOUND_LOWER);
    double *excess = NEW(&scratch, double, horizon);
    find_excess(excess, system, radius, points, horizon, patience);

    /* Entry d - 1 is about Pr(T >= d). A bound from above holds at later deadlines too, and one
     * from below at earlier ones. */
    const double wrapped = inverse_power(radius, points);
    double *upper = NEW(arena, double, horizon);
    double *lower = NEW(arena, double, horizon);
    double power = 1;
    for (size_t d = 1; d <= horizon; d++) {
        power *= radius;
        const double most =
            side_of(fmax(upper_sums[d % points] / fmin(power, VAST), TINY), d + 1, BOUND_UPPER);
        upper[d - 1] = fmin(most, d > 1 ? upper[d - 2] : 1);
        const double least =
            side_of((lower_sums[d % points] - excess[d - 1]) / power, d + 2, BOUND_LOWER);
        lower[d - 1] = power < VAST ? side_of(least - wrapped, 1, BOUND_LOWER) : 0;
    }
    for (size_t d = horizon - 1; d-- > 0;)
        lower[d] = fmax(lower[d], lower[d + 1]);
    *tails = (CallTails){horizon, {[BOUND_UPPER] = upper, [BOUND_LOWER] = lower}};
    arena_clear(&scratch);
    return true;
}
