#include "engine/analysis/tell_drift.h"

#include "engine/algebra/closed_text.h"
#include "engine/algebra/notation.h"
#include "engine/proof/drift_bounds.h"

#include <string.h>

enum { SHORT_BITS = 70, MOST_ANCHORS = 6, MOST_TERMS = 10 };

typedef struct {
    Arena *arena;
    Sentences *sentences;
    const DriftBounds *bounds;
    const Graph *graph;
} Teller;

static const char *number(Arena *arena, const fmpq *value) {
    if (fmpz_bits(fmpq_numref(value)) + fmpz_bits(fmpq_denref(value)) <= SHORT_BITS)
        return rational_pretty(arena, value);
    return string_format(arena, "~%s", rational_decimal(arena, value, 6, ROUND_UP));
}

/* In brackets, unless it is a single word or number. */
static const char *operand(Arena *arena, const char *text) {
    return strpbrk(text, " */") ? string_format(arena, "(%s)", text) : text;
}

/* With the positive terms first, as in `n - held`. A long one is left to the certificate. */
static const char *difference(Arena *arena, const Poly *p, const char *const *names) {
    if (poly_length(p) > MOST_TERMS)
        return string_format(arena, "a polynomial of degree %zu", poly_degree(p));
    const Poly *positive = poly_positive_terms(arena, p);
    const char *whole = poly_sketch(arena, p, names);
    if (whole[0] != '-' || poly_is_zero(positive))
        return whole;
    return string_format(arena, "%s - %s", poly_sketch(arena, positive, names),
                         poly_sketch(arena, poly_sub(arena, p, positive), names) + 1);
}

/* V at an anchor. */
static const char *function_at(const Teller *teller, size_t l) {
    Arena *arena = teller->arena;
    const char *const *names = graph_names_at(arena, teller->graph, l);
    const DriftAnchor *anchor = &teller->bounds->rounds->shape.anchors[l];
    const Drift *drift = &teller->bounds->drift;
    const char *body = difference(arena, drift->bodies[l], names);
    if (anchor->divisor)
        return string_format(arena, "%s/%s", operand(arena, body),
                             operand(arena, poly_sketch(arena, anchor->divisor, names)));
    if (!anchor->spiked || poly_is_zero(drift->spikes[l]))
        return body;
    const Poly *at_zero =
        poly_coefficient(arena, poly_add(arena, drift->bodies[l], drift->spikes[l]),
                         varset_next(poly_variables(anchor->spiked), 0), 0);
    return string_format(arena, "%s (but %s where %s = 0)", body,
                         poly_sketch(arena, at_zero, names),
                         poly_sketch(arena, anchor->spiked, names));
}

static void tell_function(const Teller *teller) {
    Arena *arena = teller->arena;
    const DriftShape *shape = &teller->bounds->rounds->shape;
    const Program *program = teller->graph->program;
    Text text = {.arena = arena};
    const fmpq *inputs = program_start(arena, program);
    if (shape->pinned) {
        FOR_EACH_VARIABLE (v, drift_constant_inputs(teller->graph))
            text_printf(&text, "%s%s = %s", text.length ? ", " : "With ", program->names[v],
                        rational_pretty(arena, inputs + v));
    }
    text_add(&text, text.length ? ", measure" : "Measure");
    text_add(&text, " the way to go by");
    size_t told = 0;
    for (size_t l = 1; l < teller->graph->locations.count; l++)
        if (shape->templated[l] && told++ < MOST_ANCHORS)
            text_printf(&text, "%s V = %s at %s", told > 1 ? ", and" : "", function_at(teller, l),
                        graph_place_name(arena, teller->graph, l));
    sentences_add(arena, teller->sentences,
                  "%s%s. V is at least 1 wherever a loop can still pay, and at most %s on average "
                  "when the first loop begins.",
                  text_string(&text), told > MOST_ANCHORS ? ", and so on" : "",
                  poly_sketch(arena, teller->bounds->drift.bodies[0], program->names));
}

/* Whether each round that can pay costs one period, whichever way it goes on. */
static bool rounds_are_alike(const DriftBounds *bounds) {
    const Rounds *rounds = bounds->rounds;
    bool alike = rounds->costs.unit && fmpq_equal(rounds->cost, bounds->drift.rate.period);
    for (size_t r = 0; r < rounds->rounds.count; r++) {
        const Round *round = &rounds->rounds.items[r];
        for (size_t w = 0; !fmpq_is_zero(round->cost) && w < round->ways.count; w++)
            alike &= !rounds->shape.templated[round->ways.items[w].end] ||
                     fmpq_equal(round->ways.items[w].cost, rounds->cost);
    }
    return alike;
}

/* 1/z, as `1 - 1/n` where it is that and near 1. */
static const char *contraction(Arena *arena, const fmpq *z) {
    const fmpq *one = rational_of(arena, 1);
    const fmpq *factor = rational_div(arena, one, z);
    const fmpq *loss = rational_sub(arena, one, factor);
    if (fmpz_is_one(fmpq_numref(loss)) && fmpz_cmp_ui(fmpq_denref(loss), 10) > 0)
        return string_format(arena, "1 - %s", rational_exact(arena, loss));
    return rational_exact(arena, factor);
}

/* The factor by which the tail falls while `cost` is paid. */
static const char *decay(const Teller *teller, const char *cost) {
    Arena *arena = teller->arena;
    const DriftRate rate = teller->bounds->drift.rate;
    if (rate.scale)
        return string_format(
            arena, "exp(-%s/%s)", operand(arena, cost),
            operand(arena, poly_sketch(arena, rate.scale, teller->graph->program->names)));
    if (!fmpq_is_one(rate.period))
        cost = string_format(arena, "%s/%s", operand(arena, cost),
                             operand(arena, rational_pretty(arena, rate.period)));
    return string_format(arena, "(%s)^%s", contraction(arena, rate.z), operand(arena, cost));
}

static void tell_drift_condition(const Teller *teller) {
    Arena *arena = teller->arena;
    const DriftRate rate = teller->bounds->drift.rate;
    const char *cost = rational_pretty(arena, teller->bounds->rounds->cost);
    if (rate.scale)
        sentences_add(
            arena, teller->sentences,
            "A round that costs up to c takes the fraction c/%s off V, on average.",
            operand(arena, poly_sketch(arena, rate.scale, teller->graph->program->names)));
    else if (rounds_are_alike(teller->bounds))
        sentences_add(arena, teller->sentences,
                      "A round costs %s, and shrinks V on average: E[V'] <= (%s)*V.", cost,
                      contraction(arena, rate.z));
    else
        sentences_add(arena, teller->sentences,
                      "A round costs at most %s, and shrinks V on average in step with its cost c: "
                      "E[V' / %s] <= V.",
                      cost, decay(teller, "c"));
}

static void tell_tail(const Teller *teller) {
    Arena *arena = teller->arena;
    const DriftBounds *bounds = teller->bounds;
    const fmpq *once = bounds->rounds->costs.once;
    const char *outside = fmpq_is_zero(once)
                              ? ""
                              : string_format(arena, ", as at most %s is paid outside the loops",
                                              rational_pretty(arena, once));
    const char *paid = string_format(arena, "d - %s", rational_pretty(arena, bounds->delay));
    sentences_add(arena, teller->sentences,
                  "So V / %s is a supermartingale, where t is what the loops have cost so far. A "
                  "run with T >= d begins a round with V >= 1 and t >= %s%s.",
                  decay(teller, "t"), paid, outside);
    sentences_add(
        arena, teller->sentences, "By Ville's inequality, Pr(T >= d) <= %s*%s.",
        operand(arena, poly_sketch(arena, bounds->drift.bodies[0], teller->graph->program->names)),
        decay(teller, paid));
}

static void tell_moment(const Teller *teller, size_t order) {
    Arena *arena = teller->arena;
    const DriftBounds *bounds = teller->bounds;
    const char *const *names = teller->graph->program->names;
    const DriftRate rate = bounds->drift.rate;
    const char *start = poly_sketch(arena, bounds->drift.bodies[0], names);
    const char *span = rate.scale ? poly_sketch(arena, rate.scale, names)
                                  : string_format(arena, "%s/ln(%s)", number(arena, rate.period),
                                                  number(arena, rate.z));
    const bool plain = bounds->drift.least_start || (poly_is_constant(bounds->drift.bodies[0]) &&
                                                     fmpq_cmp_ui(bounds->start, 1) >= 0);
    const char *logarithm = plain ? string_format(arena, "ln(%s)", start)
                                  : string_format(arena, "ln(max(1, %s))", start);
    const char *delay = rational_pretty(arena, bounds->delay);
    const ClosedForm *formula = drift_formula(arena, bounds, order);
    const char *value =
        formula ? closed_sketch(arena, formula, names)
                : rational_decimal(arena, drift_moment(arena, bounds, order), 6, ROUND_UP);
    if (order == 1)
        sentences_add(arena, teller->sentences,
                      "The mean is the integral of the tail, so E[T] <= %s + (%s + 1)*%s <= %s.",
                      delay, logarithm, operand(arena, span), value);
    else
        sentences_add(arena, teller->sentences,
                      "That is the tail of %s + (%s + Y)*%s, for an exponential Y with mean 1 and "
                      "E[Y^j] = j!. So E[T^%zu] <= %s.",
                      delay, logarithm, operand(arena, span), order, value);
}

void tell_drift(Arena *arena, Sentences *sentences, const Argument *argument, const fmpq *deadline,
                size_t order) {
    const DriftBounds *bounds = argument_checked(argument, ARGUMENT_DRIFT);
    const Teller teller = {arena, sentences, bounds, bounds->rounds->invariant->graph};
    tell_function(&teller);
    tell_drift_condition(&teller);
    tell_tail(&teller);
    if (!deadline)
        tell_moment(&teller, order);
}
