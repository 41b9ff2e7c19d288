#include "engine/synth/overshoot.h"

#include "engine/graph/distribution.h"

#include <math.h>

/* A draw without a limit is taken to end so many standard deviations from its mean. */
enum { DEVIATIONS = 6, MOST_IMAGES = 8 };

static const fmpq *far_value(Arena *arena, const Distribution *law, bool greatest) {
    const fmpq *moments = distribution_moments(arena, law, 2);
    const fmpq *variance =
        rational_sub(arena, moments + 2, rational_mul(arena, moments + 1, moments + 1));
    const double reach = DEVIATIONS * sqrt(rational_to_double(variance, ROUND_UP));
    if (!isfinite(reach))
        return NULL;
    const fmpq *value =
        rational_add(arena, moments + 1, rational_from_double(arena, greatest ? reach : -reach));
    return rational_round(arena, value, greatest ? ROUND_UP : ROUND_DOWN);
}

static const fmpq *extreme_choice(Intervals domain, bool greatest) {
    const fmpq *extreme = NULL;
    for (size_t i = 0; i < domain.count; i++) {
        const fmpq *end = greatest ? domain.items[i].high : domain.items[i].low;
        if (!end)
            return NULL;
        if (!extreme || (fmpq_cmp(end, extreme) > 0) == greatest)
            extreme = end;
    }
    return extreme;
}

const Poly *overshoot_extreme(Arena *arena, const Graph *graph, const Location *location,
                              bool greatest) {
    const Distribution *law = &location->statement->distribution;
    const fmpq *value = NULL;
    if (location->kind == LOCATION_CHOOSE) {
        value = extreme_choice(location->statement->domain, greatest);
    } else if (law->kind == DIST_UNIFORM || law->kind == DIST_UNIFORM_INT ||
               (law->kind == DIST_BINOMIAL && greatest)) {
        const Ratio end = law->arguments.items[law->kind != DIST_BINOMIAL && greatest ? 1 : 0];
        return poly_is_constant(end.denominator) ? end.numerator : NULL;
    } else {
        const fmpq *low;
        const fmpq *high;
        distribution_range(arena, &low, &high, law);
        value = greatest ? high : low;
        if (!value && law->constants)
            value = far_value(arena, law, greatest);
    }
    return value ? poly_constant(arena, graph->program->ring, value) : NULL;
}

/* The least that p can be after a location, in terms of the state before it; or NULL. */
static const Poly *least_image(Arena *arena, const Graph *graph, const Location *location,
                               const Poly *p) {
    if (!location_assigns(location) || poly_degree_in(p, location->statement->variable) == 0)
        return p;
    const size_t variable = location->statement->variable;
    const fmpq *slope = poly_slope(arena, p, variable);
    const Poly *value = NULL;
    if (location->kind == LOCATION_ASSIGN)
        value = location->statement->value;
    else if (location->kind != LOCATION_FLOOR && slope)
        value = overshoot_extreme(arena, graph, location, fmpq_sgn(slope) < 0);
    return value && poly_degree(value) <= 1 ? poly_substitute(arena, p, variable, value) : NULL;
}

/* Of those that differ by a constant, the list keeps the least. */
static void keep_least(Arena *arena, Polys *images, const Poly *p) {
    for (size_t i = 0; i < images->count; i++) {
        const Poly *difference = poly_sub(arena, p, images->items[i]);
        if (!poly_is_constant(difference))
            continue;
        if (fmpq_sgn(poly_constant_term(arena, difference)) < 0)
            images->items[i] = p;
        return;
    }
    if (images->count < MOST_IMAGES)
        LIST_PUSH(arena, images, p);
}

/* Pulls g back from the end of the round. An inner loop counts as if it did not run. */
const fmpq *overshoot_of(Arena *arena, const Graph *graph, size_t head, const Poly *g) {
    const size_t end = graph->locations.items[head].loop_end;
    Polys *images = NEW(arena, Polys, end - head);
    for (size_t l = end; l-- > head;) {
        const Location *location = &graph->locations.items[l];
        for (size_t e = 0; e < location->edge_count; e++) {
            const size_t target = location->edges[e].target;
            Polys after = {&g, target == head ? 1 : 0, 0};
            if (target > l && target < end)
                after = images[target - head];
            for (size_t i = 0; i < after.count; i++) {
                const Poly *image = least_image(arena, graph, location, after.items[i]);
                if (image)
                    keep_least(arena, &images[l - head], image);
            }
        }
    }
    for (size_t i = 0; i < images[0].count; i++) {
        const Poly *fall = poly_sub(arena, g, images[0].items[i]);
        if (poly_is_constant(fall) && fmpq_sgn(poly_constant_term(arena, fall)) > 0)
            return poly_constant_term(arena, fall);
    }
    return NULL;
}
