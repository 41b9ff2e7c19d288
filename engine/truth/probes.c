#include "engine/truth/probes.h"

#include "engine/graph/distribution.h"

enum { MAX_LANDMARKS = 4, MAX_PROBES = 64, MAX_LANDMARK_VISITS = 2000 };

static void add_value(Arena *arena, ProbeValues *values, const fmpq *value, size_t limit) {
    for (size_t i = 0; i < values->count; i++)
        if (fmpq_equal(values->items[i], value))
            return;
    if (values->count < limit)
        LIST_PUSH(arena, values, value);
}

static void mark(Arena *arena, ProbeValues *landmarks, size_t *visits, const Pred *pred) {
    if (++*visits > MAX_LANDMARK_VISITS)
        return;
    for (size_t i = 0; i < pred->parts.count; i++)
        mark(arena, landmarks, visits, pred->parts.items[i]);
    if (!pred->poly || poly_length(pred->poly) > 2 || poly_degree(pred->poly) != 1)
        return;
    const VarSet variables = poly_variables(pred->poly);
    if (varset_count(variables) != 1)
        return;
    fmpq *root = rationals_new(arena, 2);
    poly_primitive(arena, root + 1, root, pred->poly);
    add_value(arena, &landmarks[varset_next(variables, 0)], root, MAX_LANDMARKS);
}

const ProbeValues *probes_landmarks(Arena *arena, const Graph *graph, Claims claims) {
    ProbeValues *landmarks = NEW(arena, ProbeValues, graph->program->ring->slots);
    size_t visits = 0;
    for (size_t i = 0; i < graph->program->declarations.count; i++)
        if (graph->program->declarations.items[i].where)
            mark(arena, landmarks, &visits, graph->program->declarations.items[i].where);
    for (size_t i = 0; i < claims.count; i++)
        mark(arena, landmarks, &visits, claims.items[i].pred);
    for (size_t l = 0; l < graph->locations.count; l++)
        if (graph->locations.items[l].kind == LOCATION_TEST)
            mark(arena, landmarks, &visits, graph->locations.items[l].edges[0].guard);
    return landmarks;
}

/* Unlike a demonic domain, the range may have just one end. */
static void offer(Arena *arena, ProbeValues *values, Interval range, const fmpq *value) {
    if (range.integer)
        value = rational_round(arena, value, ROUND_DOWN);
    if ((!range.low || fmpq_cmp(value, range.low) >= 0) &&
        (!range.high || fmpq_cmp(value, range.high) <= 0))
        add_value(arena, values, value, MAX_PROBES);
}

static void offer_around(Arena *arena, ProbeValues *values, Interval range, const fmpq *centre,
                         const fmpq *distance) {
    offer(arena, values, range, rational_add(arena, centre, distance));
    offer(arena, values, range, rational_sub(arena, centre, distance));
}

static void offer_range(Arena *arena, ProbeValues *values, Interval range, ProbeValues landmarks) {
    const fmpq *zero = rational_of(arena, 0);
    const fmpq *one = rational_of(arena, 1);
    const fmpq *half = rational_div(arena, one, rational_of(arena, 2));
    const fmpq *origin = range.low ? range.low : zero;
    offer(arena, values, range, origin);
    if (range.high) {
        offer(arena, values, range, range.high);
        offer(arena, values, range,
              rational_mul(arena, rational_add(arena, origin, range.high), half));
    } else {
        offer_around(arena, values, range, origin, one);
    }
    for (size_t i = 0; i < landmarks.count; i++) {
        offer(arena, values, range, landmarks.items[i]);
        offer_around(arena, values, range, landmarks.items[i], one);
    }
    if (range.high)
        return;
    static const slong distances[] = {10, 1000, 1000000000};
    offer_around(arena, values, range, origin, half);
    for (size_t i = 0; i < COUNT_OF(distances); i++)
        offer_around(arena, values, range, origin, rational_of(arena, distances[i]));
}

ProbeValues probes_of_law(Arena *arena, const Distribution *law, ProbeValues landmarks) {
    ProbeValues values = {0};
    if (law->kind == DIST_DISCRETE) {
        for (size_t i = 0; i < law->arguments.count; i += 2)
            add_value(arena, &values, law->constants[i], MAX_PROBES);
        return values;
    }
    Interval range = {.integer = distribution_is_integer(law)};
    distribution_range(arena, &range.low, &range.high, law);
    offer_range(arena, &values, range, landmarks);
    return values;
}

ProbeValues probes_of_location(Arena *arena, const Location *location,
                               const ProbeValues *landmarks) {
    const Statement *statement = location->statement;
    if (location->kind == LOCATION_SAMPLE)
        return probes_of_law(arena, &statement->distribution, landmarks[statement->variable]);
    ProbeValues values = {0};
    for (size_t i = 0; i < statement->domain.count && values.count < MAX_PROBES; i++)
        offer_range(arena, &values, statement->domain.items[i], landmarks[statement->variable]);
    return values;
}

ProbeValues probes_of_input(Arena *arena, const Declaration *input, const ProbeValues *landmarks) {
    const Interval range = {.integer = input->integer};
    ProbeValues values = {0};
    offer_around(arena, &values, range, input->value, rational_of(arena, 1));
    offer_range(arena, &values, range, landmarks[input->variable]);
    return values;
}
