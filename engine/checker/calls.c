/* The rule for tables of procedures. */
#include "engine/checker/calls.h"

#include "engine/algebra/outward.h"
#include "engine/checker/checker.h"
#include "engine/proof/calls/circle.h"
#include "engine/proof/calls/moments.h"

#include <math.h>

/* The moments of all unknowns take no more doubles than this. */
#define MOST_MOMENT_CELLS 0x1p28

/* Each takes half a kilobyte. */
#define MOST_CIRCLE_UNKNOWNS 0x1p22

/* The greatest common divisor of the costs, doubled until the largest cost is few enough units. */
static const fmpq *unit_of(Arena *arena, const CallStates *table, size_t coarsening) {
    fmpq *unit = rational_copy(arena, table->grain);
    const fmpq *count = rational_div(arena, table->largest, unit);
    const size_t bits = fmpz_bits(fmpq_numref(count));
    const size_t most_bits = FLINT_BIT_COUNT((ulong)MOST_UNITS) - 1;
    fmpq_mul_2exp(unit, unit, coarsening + (bits > most_bits ? bits - most_bits : 0));
    return unit;
}

static bool find_equations(Arena *arena, CheckedCalls *checked, const Premises *premises,
                           Error *error) {
    const CallsWitness *witness = checked->witness;
    const CheckedCalls *earlier =
        witness->size > 0
            ? NULL
            : argument_checked(arguments_last(premises->uses, ARGUMENT_CALLS), ARGUMENT_CALLS);
    if (witness->size == 0 && !earlier)
        return FAIL(error, NOWHERE, "it rests on a table of calls that is not there");
    checked->table = earlier ? earlier->table
                             : call_states_list(arena, premises->graph, witness->size,
                                                !premises->invariant, error);
    if (!checked->table)
        return false;
    checked->unit = unit_of(arena, checked->table, witness->coarsening);
    if (earlier && fmpq_equal(earlier->unit, checked->unit)) {
        checked->systems[BOUND_UPPER] = earlier->systems[BOUND_UPPER];
        checked->systems[BOUND_LOWER] = earlier->systems[BOUND_LOWER];
        return true;
    }
    checked->systems[BOUND_UPPER] =
        recurrences_derive(arena, checked->table, checked->unit, ROUND_UP);
    checked->systems[BOUND_LOWER] =
        fmpq_equal(checked->unit, checked->table->grain)
            ? checked->systems[BOUND_UPPER]
            : recurrences_derive(arena, checked->table, checked->unit, ROUND_DOWN);
    return true;
}

/* At least exp(theta unit); infinite if that is too large. */
static double base_of(const fmpq *theta, const fmpq *unit) {
    Arena scratch = {0};
    const fmpq *base = outward_exp(&scratch, rational_mul(&scratch, theta, unit));
    const double rounded = base ? rational_to_double(base, ROUND_UP) : INFINITY;
    arena_clear(&scratch);
    return rounded;
}

static uint64_t patience_of(const CallsWitness *witness) {
    return 1000 * (uint64_t)witness->patience;
}

static bool solve_on_circle(Arena *arena, CheckedCalls *checked, double radius, Error *error) {
    const Recurrences *system = checked->systems[BOUND_UPPER];
    if (system != checked->systems[BOUND_LOWER] || !circle_applies(system) ||
        (double)system->count > MOST_CIRCLE_UNKNOWNS)
        return FAIL(error, NOWHERE, "its table of calls cannot be solved on a circle");
    return circle_solve(arena, &checked->tails, system, radius, checked->witness->points,
                        checked->witness->horizon, patience_of(checked->witness)) ||
           FAIL(error, NOWHERE, "the circle of its table of calls is too large");
}

static bool solve(Arena *arena, CheckedCalls *checked, Error *error) {
    const CallsWitness *witness = checked->witness;
    const uint64_t patience = patience_of(witness);
    for (Direction side = BOUND_UPPER; witness->order > 0 && side <= BOUND_LOWER; side++) {
        const Recurrences *system = checked->systems[side];
        if ((double)system->count * (double)witness->order > MOST_MOMENT_CELLS)
            return FAIL(error, NOWHERE, "its table of calls is too large for that order");
        if (side == BOUND_LOWER || checked->table->closed)
            checked->moments[side] =
                call_moments_solve(arena, system, witness->order, side, patience);
    }
    if (witness->horizon > 0 && witness->points == 0 &&
        !call_tails_solve(arena, &checked->tails, checked->systems, witness->horizon, patience))
        return FAIL(error, NOWHERE, "its table of calls is too large for that horizon");
    if (!witness->theta)
        return true;
    const double base = base_of(witness->theta, checked->unit);
    const double growth =
        isinf(base) ? base : call_growth_solve(checked->systems[BOUND_UPPER], base, patience);
    if (isinf(growth))
        return FAIL(error, NOWHERE, "its table of calls does not bound E[exp(theta T)]");
    checked->growth = rational_from_double(arena, growth);
    return witness->points == 0 || solve_on_circle(arena, checked, base, error);
}

static bool is_in_range(const CallsWitness *witness) {
    const size_t points = witness->points;
    const bool circle_fits = points >= 2 && points <= MOST_CIRCLE_POINTS &&
                             (points & (points - 1)) == 0 && witness->theta && witness->horizon > 0;
    return witness->size <= MOST_CALL_STATES && witness->coarsening <= MOST_COARSENING &&
           witness->patience <= MOST_PATIENCE && witness->order <= MAX_ORDER &&
           witness->horizon <= MOST_CALL_HORIZON &&
           (!witness->theta || fmpq_sgn(witness->theta) > 0) && (points == 0 || circle_fits);
}

static const void *check(Arena *arena, const Premises *premises, const void *proposed,
                         size_t *count, Error *error) {
    const CallsWitness *witness = proposed;
    if (!is_in_range(witness)) {
        error_set(error, NOWHERE, "a setting of its table of calls is out of range");
        return NULL;
    }
    CheckedCalls *checked = NEW(arena, CheckedCalls, 1);
    checked->witness = witness;
    if (!find_equations(arena, checked, premises, error) || !solve(arena, checked, error))
        return NULL;
    const size_t solved = witness->order + (witness->horizon > 0 || witness->theta);
    *count += solved * call_states_count(checked->table);
    return checked;
}

static const fmpq *moment(Arena *arena, const void *checked, size_t order, Direction direction) {
    const CheckedCalls *calls = checked;
    if (order > calls->witness->order || !calls->moments[direction] ||
        !calls->moments[direction][order])
        return NULL;
    return rational_mul(arena, calls->moments[direction][order],
                        rational_pow(arena, calls->unit, order));
}

/* A whole number of units is at least d exactly if it is more than ceil(d / unit) - 1. Past the
 * horizon the last upper bound still holds. */
static const fmpq *unrolled_tail(Arena *arena, const CheckedCalls *calls, const fmpq *deadline,
                                 Direction direction) {
    const size_t horizon = calls->tails.horizon;
    if (horizon == 0)
        return NULL;
    const fmpq *units = rational_round(arena, rational_div(arena, deadline, calls->unit), ROUND_UP);
    const bool beyond = fmpq_cmp_ui(units, horizon) > 0;
    if (beyond && direction == BOUND_LOWER && calls->tails.above[BOUND_UPPER][horizon - 1] > 0)
        return NULL;
    if (beyond && direction == BOUND_LOWER)
        return rational_of(arena, 0);
    const size_t index = (beyond ? horizon : fmpz_get_ui(fmpq_numref(units))) - 1;
    return rational_from_double(arena, calls->tails.above[direction][index]);
}

static const fmpq *tail(Arena *arena, const void *checked, const fmpq *deadline,
                        Direction direction) {
    const CheckedCalls *calls = checked;
    const fmpq *unrolled = unrolled_tail(arena, calls, deadline, direction);
    if (!calls->growth || direction == BOUND_LOWER)
        return unrolled;
    const fmpq *exponent =
        rational_neg(arena, rational_mul(arena, calls->witness->theta, deadline));
    const fmpq *chernoff = rational_mul(arena, calls->growth, outward_exp(arena, exponent));
    return unrolled && fmpq_cmp(unrolled, chernoff) < 0 ? unrolled : chernoff;
}

static json_t *encode(const Premises *premises, const void *proposed) {
    (void)premises;
    const CallsWitness *witness = proposed;
    json_t *json =
        json_pack("{sososososo}", "size", encode_size(witness->size), "coarsening",
                  encode_size(witness->coarsening), "patience", encode_size(witness->patience),
                  "order", encode_size(witness->order), "horizon", encode_size(witness->horizon));
    if (witness->points > 0)
        json_object_set_new(json, "points", encode_size(witness->points));
    if (witness->theta)
        json_object_set_new(json, "theta", encode_rational(witness->theta));
    return json;
}

static const void *decode(const Decoder *decoder, const Premises *premises, const json_t *json) {
    (void)premises;
    CallsWitness *witness = NEW(decoder->arena, CallsWitness, 1);
    if (!decode_size(decoder, &witness->size, json, "size", MOST_CALL_STATES) ||
        !decode_size(decoder, &witness->coarsening, json, "coarsening", MOST_COARSENING) ||
        !decode_size(decoder, &witness->patience, json, "patience", MOST_PATIENCE) ||
        !decode_size(decoder, &witness->order, json, "order", MAX_ORDER) ||
        !decode_size(decoder, &witness->horizon, json, "horizon", MOST_CALL_HORIZON))
        return NULL;
    if (json_object_get(json, "points") &&
        !decode_size(decoder, &witness->points, json, "points", MOST_CIRCLE_POINTS))
        return NULL;
    if (!json_object_get(json, "theta"))
        return witness;
    witness->theta = decode_rational(decoder, json, "theta");
    return witness->theta ? witness : NULL;
}

const Rule CALLS_RULE = {.method = "calls",
                         .by = "table",
                         .self_contained = true,
                         .knows_calls = true,
                         .check = check,
                         .moment = moment,
                         .tail = tail,
                         .encode = encode,
                         .decode = decode};
