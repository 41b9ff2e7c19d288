#include "engine/proof/drift_draws.h"

#include "engine/graph/distribution.h"

/* Takes *p back along the path, as far as the last draw that it depends on and that is averaged
 * over. Returns that draw's step, or NULL if *p has arrived at the path's beginning. */
static const Path *pull_back_to_draw(Arena *arena, const Poly **p, const Path *path) {
    for (; path; path = path->before) {
        if (!location_assigns(path->from) ||
            poly_degree_in(*p, path->from->statement->variable) == 0)
            continue;
        if (!path->value)
            return path;
        *p = poly_substitute(arena, *p, path->from->statement->variable, path->value);
    }
    return NULL;
}

static void require(Arena *arena, Round *round, const Poly *p) {
    p = region_reduce(arena, round->region, p);
    bool known = poly_is_constant(p) && fmpq_sgn(poly_constant_term(arena, p)) >= 0;
    for (size_t i = 0; i < round->conditions.count; i++)
        known |= poly_equal(round->conditions.items[i], p);
    if (!known)
        LIST_PUSH(arena, &round->conditions, p);
}

/* divisor^power, for a divisor in terms of the origin, which is required to be at least 1. Divisors
 * that are positive multiples of one another share their base. */
static RoundQuotient quotient_of(Arena *arena, Round *round, const Poly *divisor, size_t power) {
    const fmpq *one = rational_of(arena, 1);
    require(arena, round, poly_minus(arena, divisor, one));
    divisor = region_reduce(arena, round->region, divisor);
    fmpq *content = rational_of(arena, 1);
    if (!poly_is_zero(divisor))
        fmpq_abs(content, divisor->terms->content);
    const Poly *base = poly_scale(arena, divisor, rational_div(arena, one, content));
    size_t index = 0;
    while (index < round->bases.count && !poly_equal(round->bases.items[index], base))
        index++;
    if (index == round->bases.count)
        LIST_PUSH(arena, &round->bases, base);
    return (RoundQuotient){index, power, rational_pow(arena, content, power)};
}

/* The least or the greatest value of a draw, in the state before it; or NULL. */
static const Poly *end_of(Arena *arena, const Distribution *law, bool greatest, const Ring *ring) {
    if (greatest && law->kind == DIST_BINOMIAL)
        return law->arguments.items[0].numerator;
    const fmpq *low;
    const fmpq *high;
    distribution_range(arena, &low, &high, law);
    const fmpq *end = greatest ? high : low;
    return end ? poly_constant(arena, ring, end) : NULL;
}

/* Let the divisor be a + b just after the draw, where a > 0 is its least value over the outcomes,
 * and b >= 0 is the rest. Since (a + b) (4 a^2 - 3 a b + b^2) = 4 a^3 + b (a - b)^2,
 *
 *     1 / (a + b) <= (4 a^2 - 3 a b + b^2) / (4 a^3),
 *
 * with equality where the divisor is least and where it is twice that. For the value X of the draw,
 * b is slope * X + shift. */
static bool bend_way(Arena *arena, Round *round, RoundWay *way, const Poly *divisor) {
    const Path *draw = way->bend;
    const size_t variable = draw->from->statement->variable;
    const Poly *slope = poly_coefficient(arena, divisor, variable, 1);
    const bool falls = poly_is_constant(slope) && fmpq_sgn(poly_constant_term(arena, slope)) < 0;
    const Poly *end = end_of(arena, draw->law, falls, divisor->ring);
    if (!end || poly_degree_in(divisor, variable) > 1)
        return false;
    const Poly *shift = poly_neg(arena, poly_mul(arena, slope, end));
    const Poly *a = poly_sub(arena, poly_coefficient(arena, divisor, variable, 0), shift);
    const Poly *least = path_pull_back(arena, draw->before, a);
    const Poly *known_slope = path_pull_back(arena, draw->before, slope);
    if (!least || !known_slope)
        return false;
    if (!falls)
        require(arena, round, known_slope);
    const Poly *excess = poly_sub(arena, shift, poly_scale(arena, a, rational_of(arena, 3)));
    Poly *constant = poly_mul(arena, shift, excess);
    poly_add_scaled(constant, rational_of(arena, 4), poly_mul(arena, a, a));
    way->reciprocal[0] = constant;
    way->reciprocal[1] = poly_mul(arena, slope, poly_add(arena, shift, excess));
    way->reciprocal[2] = poly_mul(arena, slope, slope);
    way->quotient = quotient_of(arena, round, least, 3);
    way->quotient.scale = rational_mul(arena, way->quotient.scale, rational_of(arena, 4));
    return true;
}

static const Poly *divisor_at(Arena *arena, const Rounds *rounds, size_t location) {
    const Poly *divisor = rounds->shape.anchors[location].divisor;
    return divisor ? divisor : poly_integer(arena, rounds->invariant->graph->program->ring, 1);
}

bool round_find_quotients(Arena *arena, Round *round, const Rounds *rounds) {
    round->quotient = quotient_of(arena, round, divisor_at(arena, rounds, round->origin), 1);
    for (size_t i = 0; i < round->ways.count; i++) {
        RoundWay *way = &round->ways.items[i];
        const Poly *divisor = divisor_at(arena, rounds, way->end);
        way->bend = pull_back_to_draw(arena, &divisor, way->path);
        if (!way->bend)
            way->quotient = quotient_of(arena, round, divisor, 1);
        else if (!bend_way(arena, round, way, divisor))
            return false;
    }
    return true;
}

/* (1 - p)^-n is (1 + r)^n for r = p / (1 - p), and so at least its first three terms. Any smaller
 * r >= 0 will do too, such as p. */
static const Poly *binomial_odds(Arena *arena, const Poly *n, const Poly *p) {
    const fmpq *one = rational_of(arena, 1);
    const Poly *r = p;
    if (poly_is_constant(p) && fmpq_cmp(poly_constant_term(arena, p), one) < 0)
        r = poly_scale(
            arena, p,
            rational_div(arena, one, rational_sub(arena, one, poly_constant_term(arena, p))));
    const Poly *linear = poly_mul(arena, n, r);
    Poly *odds = poly_add(arena, poly_integer(arena, n->ring, 1), linear);
    poly_add_scaled(odds, rational_div(arena, one, rational_of(arena, 2)),
                    poly_mul(arena, linear, poly_sub(arena, linear, r)));
    return odds;
}

/* A positive polynomial in the state at the origin such that the draw yields 0 with a probability
 * of at most its reciprocal. NULL if none is known, or the law depends on an earlier draw. */
static const Poly *zero_odds(Arena *arena, const Path *draw) {
    const Distribution *law = draw->law;
    const Poly *arguments[2] = {0};
    if (law->kind != DIST_BINOMIAL && law->kind != DIST_POISSON && law->kind != DIST_UNIFORM_INT)
        return NULL;
    for (size_t i = 0; i < law->arguments.count; i++) {
        arguments[i] = path_pull_back(arena, draw->before, law->arguments.items[i].numerator);
        if (!arguments[i] || !poly_is_constant(law->arguments.items[i].denominator))
            return NULL;
    }
    const Poly *first = arguments[0];
    const Poly *second = arguments[1];
    if (!first)
        return NULL;
    const Poly *one = poly_integer(arena, first->ring, 1);
    if (!second) { /* a Poisson draw: the first three terms of exp(mean) */
        Poly *odds = poly_add(arena, one, first);
        poly_add_scaled(odds, rational_div(arena, rational_of(arena, 1), rational_of(arena, 2)),
                        poly_mul(arena, first, first));
        return odds;
    }
    return law->kind == DIST_BINOMIAL ? binomial_odds(arena, first, second)
                                      : poly_add(arena, one, poly_sub(arena, second, first));
}

bool round_find_spikes(Arena *arena, Round *round, const Rounds *rounds) {
    for (size_t i = 0; i < round->ways.count; i++) {
        RoundWay *way = &round->ways.items[i];
        const Poly *h = rounds->shape.anchors[way->end].spiked;
        if (!h)
            continue;
        const Path *draw = pull_back_to_draw(arena, &h, way->path);
        if (!draw) {
            h = region_reduce(arena, round->region, h);
            way->at_spike = poly_is_zero(h);
            if (!poly_is_constant(h))
                return false;
            continue;
        }
        const bool is_the_draw =
            poly_equal(h, poly_variable(arena, h->ring, draw->from->statement->variable));
        if (!is_the_draw || round->dividing || (round->zero_draw && round->zero_draw != draw))
            return false;
        way->draws_spike = true;
        round->zero_draw = draw;
    }
    if (round->zero_draw)
        round->odds = zero_odds(arena, round->zero_draw);
    return !round->zero_draw || round->odds;
}
