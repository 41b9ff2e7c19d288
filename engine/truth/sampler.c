#include "engine/truth/sampler.h"

#include "engine/truth/formula.h"

#include <assert.h>

static double scaled(Arena *arena, const fmpq *value, const fmpq *scale) {
    return nearest_double(rational_mul(arena, value, scale));
}

Sampler sampler_of_interval(Arena *arena, Interval interval, const fmpq *scale) {
    Sampler sampler = {
        .kind = DIST_NORMAL, .whole = interval.integer, .spread = nearest_double(scale)};
    if (!interval.low) {
        sampler.count = 10;
        return sampler;
    }
    const fmpq *width = rational_sub(arena, interval.high, interval.low);
    sampler.kind = interval.integer ? DIST_UNIFORM_INT : DIST_UNIFORM;
    sampler.origin = scaled(arena, interval.low, scale);
    if (interval.integer)
        sampler.count = nearest_double(width) + 1;
    else
        sampler.spread = scaled(arena, width, scale);
    return sampler;
}

static Sampler discrete_sampler(Arena *arena, const Distribution *law, const fmpq *scale) {
    const size_t count = law->arguments.count / 2;
    double *values = NEW(arena, double, count);
    double *below = NEW(arena, double, count);
    fmpq *sum = rationals_new(arena, 1);
    for (size_t i = 0; i < count; i++) {
        values[i] = scaled(arena, law->constants[2 * i], scale);
        below[i] = nearest_double(sum);
        fmpq_add(sum, sum, law->constants[2 * i + 1]);
    }
    return (Sampler){.kind = DIST_DISCRETE,
                     .spread = 1,
                     .count = (double)count,
                     .values = values,
                     .below = below};
}

Sampler sampler_of_numbers(DistributionKind kind, const double *arguments, double scale) {
    Sampler sampler = {.kind = kind, .spread = scale};
    switch (kind) {
    case DIST_UNIFORM:
        sampler.origin = scale * arguments[0];
        sampler.spread *= arguments[1] - arguments[0];
        break;
    case DIST_UNIFORM_INT:
        sampler.origin = scale * round(arguments[0]);
        sampler.count = fmax(round(arguments[1] - arguments[0]), 0) + 1;
        break;
    case DIST_BINOMIAL:
        sampler.count = fmax(round(arguments[0]), 0);
        sampler.p = arguments[1];
        break;
    case DIST_EXPONENTIAL:
        sampler.spread /= arguments[0];
        break;
    case DIST_NORMAL:
        sampler.origin = scale * arguments[0];
        sampler.count = sqrt(fmax(arguments[1], 0));
        break;
    case DIST_GEOMETRIC:
        sampler.origin = scale * arguments[1];
        sampler.p = log1p(-fmin(arguments[0], 1));
        break;
    case DIST_POISSON:
        sampler.count = fmax(arguments[0], 0);
        break;
    case DIST_HYPERGEOMETRIC:
        sampler.marked = fmax(round(arguments[1]), 0);
        sampler.unmarked = fmax(round(arguments[0] - arguments[1]), 0);
        sampler.count = round(arguments[2]);
        break;
    case DIST_DISCRETE:
        assert(false);
    }
    return sampler;
}

Sampler sampler_of_distribution(Arena *arena, const Distribution *law, const fmpq *scale) {
    const fmpq *const *arguments = law->constants;
    if (law->kind == DIST_DISCRETE)
        return discrete_sampler(arena, law, scale);
    if (law->kind == DIST_UNIFORM || law->kind == DIST_UNIFORM_INT)
        return sampler_of_interval(
            arena, (Interval){law->kind == DIST_UNIFORM_INT, arguments[0], arguments[1]}, scale);
    double numbers[3] = {0};
    assert(law->arguments.count <= COUNT_OF(numbers));
    for (size_t i = 0; i < law->arguments.count; i++)
        numbers[i] = nearest_double(arguments[i]);
    return sampler_of_numbers(law->kind, numbers, nearest_double(scale));
}

bool sampler_is_finite(const Sampler *sampler) {
    return isfinite(sampler->origin) && isfinite(sampler->spread) && isfinite(sampler->count) &&
           isfinite(sampler->marked + sampler->unmarked);
}

/* Box and Muller's transform. */
static double standard_normal(Random *random) {
    const double radius = sqrt(-2 * log(random_unit(random)));
    return radius * cos(2 * M_PI * random_unit(random));
}

/* Marsaglia and Tsang's method (2000), for a shape of at least 1. */
static double standard_gamma(Random *random, double shape) {
    const double d = shape - 1.0 / 3;
    for (;;) {
        const double x = standard_normal(random);
        const double step = x / sqrt(9 * d);
        const double excess = step * (3 + step * (3 + step)); /* (1 + step)^3 - 1 */
        /* For a vast shape the test below is all rounding, and it would accept anyway. */
        if (d > 1e12 ||
            (excess > -1 && log(random_unit(random)) < x * x / 2 + d * (log1p(excess) - excess)))
            return d * (1 + excess);
    }
}

/* How many of n uniform numbers are below p. Their median has a beta distribution, and settles
 * half of them at once. */
static double binomial(Random *random, double n, double p) {
    double successes = 0;
    while (n > 32) {
        const double rank = floor(n / 2) + 1;
        const double left = standard_gamma(random, rank);
        const double median = left / (left + standard_gamma(random, n + 1 - rank));
        if (median < p) {
            successes += rank;
            n -= rank;
            p = (p - median) / (1 - median);
        } else {
            n = rank - 1;
            p /= median;
        }
    }
    for (int i = 0; i < (int)n; i++)
        successes += random_unit(random) < p;
    return successes;
}

/* The arrivals of a Poisson process up to the time `mean`. The m-th arrival has a gamma
 * distribution. If it comes too late, the m - 1 before it are uniform up to its time. */
static double poisson(Random *random, double mean) {
    double arrivals = 0;
    while (mean > 32) {
        const double m = floor(0.875 * mean);
        const double time = standard_gamma(random, m);
        if (time >= mean)
            return arrivals + binomial(random, m - 1, mean / time);
        arrivals += m;
        mean -= time;
    }
    const double limit = exp(-mean);
    double product = random_unit(random);
    while (product > limit) {
        product *= random_unit(random);
        arrivals++;
    }
    return arrivals;
}

/* A fair coin puts each item in the front or the back of the urn, and the front is drawn first. So
 * either all the front is drawn or none of the back, and about half the items are settled. */
static double hypergeometric(Random *random, double marked, double unmarked, double drawn) {
    double found = 0;
    while (drawn > 0 && marked > 0 && unmarked > 0 && drawn < marked + unmarked) {
        const double front_marked = binomial(random, marked, 0.5);
        const double front_unmarked = binomial(random, unmarked, 0.5);
        if (front_marked + front_unmarked <= drawn) {
            found += front_marked;
            drawn -= front_marked + front_unmarked;
            marked -= front_marked;
            unmarked -= front_unmarked;
        } else {
            marked = front_marked;
            unmarked = front_unmarked;
        }
    }
    return found + fmax(fmin(marked, drawn), 0);
}

static double discrete(const Sampler *sampler, double u) {
    size_t first = 0;
    for (size_t count = (size_t)sampler->count; count > 1; count -= count / 2)
        first += sampler->below[first + count / 2] <= u ? count / 2 : 0;
    return sampler->values[first];
}

static double standard_draw(const Sampler *sampler, Random *random) {
    switch (sampler->kind) {
    case DIST_UNIFORM:
        return random_unit(random);
    case DIST_UNIFORM_INT:
        return sampler->count <= 0x1p53 ? (double)random_below(random, (uint64_t)sampler->count)
                                        : floor(random_unit(random) * sampler->count);
    case DIST_DISCRETE:
        return discrete(sampler, random_unit(random));
    case DIST_BINOMIAL:
        return binomial(random, sampler->count, sampler->p);
    case DIST_EXPONENTIAL:
        return -log(random_unit(random));
    case DIST_GEOMETRIC:
        return floor(log(random_unit(random)) / sampler->p);
    case DIST_POISSON:
        return poisson(random, sampler->count);
    case DIST_HYPERGEOMETRIC:
        return hypergeometric(random, sampler->marked, sampler->unmarked, sampler->count);
    case DIST_NORMAL:
        break;
    }
    const double x = sampler->count * standard_normal(random);
    return sampler->whole ? round(x) : x;
}

double sampler_draw(const Sampler *sampler, Random *random) {
    return sampler->origin + sampler->spread * standard_draw(sampler, random);
}
