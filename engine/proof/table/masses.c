/* The likeliest value gets the weight 1, and each other value its neighbour's weight times a ratio
 * that falls with the distance: these laws are log-concave. The weights are then divided by their
 * sum. So nothing overflows, nothing is subtracted, and no factorial is needed. */
#include "engine/proof/table/masses.h"

#include <math.h>

/* A ratio is within 4 roundings, and its product with a weight is within one more. */
enum { ROUNDINGS_PER_RATIO = 5 };

/* Doubles hold the integers up to this, and sums of a few of them, exactly. */
#define LARGEST (INT64_C(1) << 50)

typedef struct {
    DistributionKind kind;
    int64_t least;
    int64_t mode;
    int64_t most;  /* INT64_MAX if there is none */
    double factor; /* the odds, the mean or the chance of failure: within 2 roundings */
    int64_t marked;
    int64_t drawn;
    int64_t spare; /* items - marked - drawn */
} Law;

/* Pr(X = k + 1) / Pr(X = k). */
static double ratio_at(const Law *law, int64_t k) {
    switch (law->kind) {
    case DIST_BINOMIAL:
        return (double)(law->most - k) / (double)(k + 1) * law->factor;
    case DIST_POISSON:
        return law->factor / (double)(k + 1);
    case DIST_HYPERGEOMETRIC:
        return (double)(law->marked - k) * (double)(law->drawn - k) /
               ((double)(k + 1) * (double)(law->spare + k + 1));
    default:
        return law->factor;
    }
}

static bool read_floor(int64_t *integer, const fmpq *number) {
    fmpz_t whole;
    fmpz_init(whole);
    fmpz_fdiv_q(whole, fmpq_numref(number), fmpq_denref(number));
    const bool fits = fmpz_fits_si(whole) && fabs(fmpz_get_d(whole)) < (double)LARGEST;
    *integer = fits ? fmpz_get_si(whole) : 0;
    fmpz_clear(whole);
    return fits;
}

static bool read_factor(Law *law, const fmpq *factor) {
    law->factor = rational_to_double(factor, ROUND_UP);
    return law->factor > 0x1p-900 && law->factor < 0x1p900;
}

static bool read_hypergeometric(Arena *arena, Law *law, const fmpq *const *arguments) {
    int64_t items;
    if (!read_floor(&items, arguments[0]) || !read_floor(&law->marked, arguments[1]) ||
        !read_floor(&law->drawn, arguments[2]))
        return false;
    law->spare = items - law->marked - law->drawn;
    law->least = law->spare < 0 ? -law->spare : 0;
    law->most = law->marked < law->drawn ? law->marked : law->drawn;
    const fmpq *product = rational_mul(arena, rational_of(arena, law->marked + 1),
                                       rational_of(arena, law->drawn + 1));
    return read_floor(&law->mode, rational_div(arena, product, rational_of(arena, items + 2)));
}

static bool read_law(Arena *arena, Law *law, const Distribution *distribution) {
    const fmpq *const *arguments = distribution->constants;
    const fmpq *one = rational_of(arena, 1);
    *law = (Law){.kind = distribution->kind, .most = INT64_MAX};
    switch (distribution->kind) {
    case DIST_BINOMIAL: {
        const fmpq *p = arguments[1];
        return read_floor(&law->most, arguments[0]) &&
               read_floor(&law->mode,
                          rational_mul(arena, rational_add(arena, arguments[0], one), p)) &&
               read_factor(law, rational_div(arena, p, rational_sub(arena, one, p)));
    }
    case DIST_GEOMETRIC:
        return read_floor(&law->least, arguments[1]) && read_floor(&law->mode, arguments[1]) &&
               read_factor(law, rational_sub(arena, one, arguments[0]));
    case DIST_POISSON:
        return read_floor(&law->mode, arguments[0]) && read_factor(law, arguments[0]);
    case DIST_HYPERGEOMETRIC:
        return read_hypergeometric(arena, law, arguments);
    default:
        return false;
    }
}

/* The weights on one side of the mode, from the nearest on. */
typedef struct {
    LIST(double) weights;
    double rest;  /* of all values beyond those */
    size_t steps; /* how many ratios were taken */
} Side;

/* After a weight w that was reached by a ratio r < 1, all further ones sum to at most w / (1 - r).
 * Once that is less than a rounding of the rest, they are left out. */
static bool is_negligible(double weight, double ratio, double rest) {
    return ratio < 1 - 0x1p-30 && weight / (1 - ratio) <= rest * 0x1p-55;
}

/* Goes in the direction +1 or -1, and lists the weights down to `least`. */
static bool weigh_side(Arena *arena, Side *side, const Law *law, int64_t direction, double least,
                       size_t limit) {
    *side = (Side){0};
    double weight = 1;
    const int64_t end = direction > 0 ? law->most : law->least;
    for (int64_t k = law->mode; k != end; k += direction) {
        const double ratio = direction > 0 ? ratio_at(law, k) : 1 / ratio_at(law, k - 1);
        weight *= ratio;
        side->steps++;
        if (side->rest == 0 && (least == 0 || weight >= least))
            LIST_PUSH(arena, &side->weights, fmax(weight, FAINT));
        else
            side->rest = fmax(side->rest + weight, FAINT);
        if (side->weights.count > limit || side->steps > 4 * limit + WHOLE_RANGE)
            return false;
        if (side->rest > 0 && is_negligible(weight, ratio, side->rest))
            break;
        weight = weight < FAINT && least == 0 ? 0 : weight;
    }
    return true;
}

static double share(double weight, double sum) {
    return weight == 0 ? 0 : fmax(weight / sum, FAINT);
}

static void normalise(Arena *arena, Masses *masses, const Law *law, const Side *down,
                      const Side *up) {
    const size_t count = down->weights.count + 1 + up->weights.count;
    double *of = NEW(arena, double, count);
    of[down->weights.count] = 1;
    for (size_t i = 0; i < down->weights.count; i++)
        of[down->weights.count - 1 - i] = down->weights.items[i];
    for (size_t i = 0; i < up->weights.count; i++)
        of[down->weights.count + 1 + i] = up->weights.items[i];
    double sum = down->rest + up->rest;
    for (size_t i = 0; i < count; i++)
        sum += of[i];
    for (size_t i = 0; i < count; i++)
        of[i] = share(of[i], sum);

    /* Each step of a side may also invert its ratio, add to the rest, and underflow. */
    const uint64_t steps = down->steps > up->steps ? down->steps : up->steps;
    const uint64_t of_weight = (ROUNDINGS_PER_RATIO + 3) * steps + 1;
    *masses = (Masses){.first = law->mode - (int64_t)down->weights.count,
                       .count = count,
                       .of = of,
                       .below = share(down->rest, sum),
                       .above = share(up->rest, sum),
                       .roundings = 2 * of_weight + count + 3};
}

static bool find_uniform(Arena *arena, Masses *masses, const Distribution *law, size_t limit) {
    int64_t least;
    int64_t most;
    if (!read_floor(&least, law->constants[0]) || !read_floor(&most, law->constants[1]) ||
        (uint64_t)(most - least) >= limit)
        return false;
    const size_t count = (size_t)(most - least) + 1;
    double *of = NEW(arena, double, count);
    for (size_t i = 0; i < count; i++)
        of[i] = 1 / (double)count;
    *masses = (Masses){.first = least, .count = count, .of = of, .roundings = 1};
    return true;
}

bool masses_find(Arena *arena, Masses *masses, const Distribution *law, size_t depth,
                 size_t limit) {
    assert(law->constants && depth <= MAX_DEPTH);
    if (law->kind == DIST_UNIFORM_INT)
        return find_uniform(arena, masses, law, limit);
    Arena scratch = {0};
    Law read;
    Side down;
    Side up;
    bool ok = read_law(&scratch, &read, law);
    const double least = read.most - read.least < WHOLE_RANGE ? 0 : ldexp(1, -(int)depth);
    assert(!ok || (read.least <= read.mode && read.mode <= read.most));
    ok = ok && weigh_side(&scratch, &down, &read, -1, least, limit) &&
         weigh_side(&scratch, &up, &read, +1, least, limit) &&
         down.weights.count + up.weights.count < limit;
    if (ok)
        normalise(arena, masses, &read, &down, &up);
    arena_clear(&scratch);
    return ok;
}
