#include "engine/proof/envelope.h"

#include "engine/graph/distribution.h"

#include <assert.h>

/* A positive polynomial in integers is at least the gcd of its coefficients, so dividing by it
 * multiplies by at most a constant. A real one may come as close to 0 as it likes. */
static bool stays_off_zero(const Location *location, const Poly *positive) {
    return varset_within(poly_variables(positive), location->integers);
}

/* Lets a ratio be one of the limits. Its positive denominator is at least 1 if it is an integer. */
static void add_limit(Arena *arena, Envelope *envelope, const Location *location, Ratio limit) {
    envelope->known &= location_has_integer(location, limit.denominator);
    LIST_PUSH(arena, &envelope->limits, limit.numerator);
}

static void set_spread(Envelope *envelope, const Location *location, const Poly *numerator,
                       const Poly *denominator) {
    envelope->known &= stays_off_zero(location, denominator);
    envelope->spread = numerator;
}

static Envelope envelope_of_draw(Arena *arena, const Location *location) {
    const Distribution *law = &location->statement->distribution;
    const Ratio *arguments = law->arguments.items;
    Envelope envelope = {.known = true};
    switch (law->kind) {
    case DIST_DISCRETE: /* its values are constants */
        break;
    case DIST_UNIFORM:
    case DIST_UNIFORM_INT:
        add_limit(arena, &envelope, location, arguments[0]);
        add_limit(arena, &envelope, location, arguments[1]);
        break;
    case DIST_BINOMIAL:
        add_limit(arena, &envelope, location, arguments[0]);
        break;
    case DIST_HYPERGEOMETRIC: /* it is at most the marked items, and at most the drawn ones */
        add_limit(arena, &envelope, location,
                  arguments[poly_is_constant(arguments[1].numerator) ? 1 : 2]);
        break;
    case DIST_EXPONENTIAL: /* X = W/rate, for a standard exponential W */
    case DIST_GEOMETRIC:   /* X <= 1 + W/p likewise, since -log(1 - p) >= p */
        set_spread(&envelope, location, arguments[0].denominator, arguments[0].numerator);
        break;
    case DIST_NORMAL: /* |X - mean| = W sqrt(variance), where W is the size of a standard normal */
        add_limit(arena, &envelope, location, arguments[0]);
        set_spread(&envelope, location, arguments[1].numerator, arguments[1].denominator);
        break;
    case DIST_POISSON: /* X = P(mean) for a Poisson process P, and W = sup P(t)/(1 + t) */
        set_spread(&envelope, location, arguments[0].numerator, arguments[0].denominator);
        break;
    }
    return envelope;
}

Envelope envelope_of(Arena *arena, const Location *location) {
    const Statement *statement = location->statement;
    Envelope envelope = {.known = true};
    switch (location->kind) {
    case LOCATION_ASSIGN:
        LIST_PUSH(arena, &envelope.limits, statement->value);
        return envelope;
    case LOCATION_FLOOR:
        add_limit(arena, &envelope, location, statement->ratio);
        return envelope;
    case LOCATION_CHOOSE:
        for (size_t i = 0; i < statement->domain.count; i++)
            envelope.known &= statement->domain.items[i].low != NULL;
        return envelope;
    default:
        assert(location->kind == LOCATION_SAMPLE);
        return envelope_of_draw(arena, location);
    }
}
