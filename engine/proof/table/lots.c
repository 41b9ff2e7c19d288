#include "engine/proof/table/lots.h"

#include "engine/graph/distribution.h"
#include "engine/proof/table/masses.h"

enum {
    FEW_VALUES = 40,    /* a draw with no more has its probabilities computed exactly */
    MAX_KNOWN = 1 << 14 /* the lottery remembers so many short lists */
};

/* A test of a uniform draw has a gap that runs evenly from `weight` to `weight - whole`. This sets
 * `weight` to the share of the way on which the test passes. */
static void passing_share(fmpq *weight, const fmpq *whole, bool strict) {
    if (fmpq_is_zero(whole)) {
        fmpq_set_si(weight, fmpq_sgn(weight) >= strict, 1);
        return;
    }
    fmpq_div(weight, weight, whole);
    if (fmpq_sgn(weight) < 0 || fmpq_cmp_ui(weight, 1) > 0)
        fmpq_set_si(weight, fmpq_sgn(weight) > 0, 1);
    if (fmpq_sgn(whole) < 0) {
        fmpq_neg(weight, weight);
        fmpq_add_si(weight, weight, 1);
    }
}

/* Overwrites the weight. */
static Odds odds_of(Chance chances[2], const Step *step, fmpq *weight, const fmpq *whole) {
    if (step->kind == STEP_SHARE)
        passing_share(weight, whole, step->strict);
    else if (fmpq_sgn(whole) <= 0 || fmpq_sgn(weight) < 0 || fmpq_cmp(weight, whole) > 0)
        return ODDS_INVALID;
    else
        fmpq_div(weight, weight, whole);
    if (fmpq_is_zero(weight))
        return ODDS_SECOND;
    if (fmpq_is_one(weight))
        return ODDS_FIRST;
    chances[0] = chance_of_rational(weight);
    fmpq_neg(weight, weight);
    fmpq_add_si(weight, weight, 1);
    chances[1] = chance_of_rational(weight);
    return ODDS_BOTH;
}

Odds odds_at(Chance chances[2], const Step *step, const Values *values, const Value *state) {
    const Quotient odds = step->kind == STEP_WAIT ? step->arguments.items[0] : step->value;
    const Fraction below = expression_fraction(odds.denominator, state);
    const Fraction quick = fraction_mul(expression_fraction(odds.numerator, state),
                                        (Fraction){below.denominator, below.numerator});
    if (quick.numerator > 0 && quick.numerator < quick.denominator) {
        chances[0] = chance_of_fraction(quick);
        chances[1] =
            chance_of_fraction((Fraction){quick.denominator - quick.numerator, quick.denominator});
        return ODDS_BOTH;
    }
    fmpq_t weight;
    fmpq_t whole;
    fmpq_init(weight);
    fmpq_init(whole);
    const bool known = expression_number(weight, odds.numerator, values, state) == EXTENT_POINT &&
                       expression_number(whole, odds.denominator, values, state) == EXTENT_POINT;
    const Odds result = known ? odds_of(chances, step, weight, whole) : ODDS_OPEN;
    fmpq_clear(weight);
    fmpq_clear(whole);
    return result;
}

const fmpq *state_point(Arena *arena, const Steps *steps, const Values *values,
                        const Value *state) {
    const Program *program = steps->graph->program;
    fmpq *point = rationals_new(arena, program->ring->slots);
    for (size_t v = 0; v < program->variable_count; v++)
        value_read(point + v, values, state[v]);
    return point;
}

static Lots lots_of_atoms(Arena *arena, Values *values, Atoms atoms) {
    Lots lots = {NEW(arena, Lot, atoms.count), atoms.count, atoms.count};
    for (size_t i = 0; i < atoms.count; i++)
        lots.items[i] = (Lot){value_of(values, EXTENT_POINT, atoms.items[i].value),
                              chance_of_rational(atoms.items[i].probability)};
    return lots;
}

static Lots lots_of_masses(Arena *arena, Values *values, const Masses *masses) {
    Lots lots = {NEW(arena, Lot, masses->count + 2), 0, masses->count + 2};
    const int64_t end = masses->first + (int64_t)masses->count;
    if (masses->below > 0)
        lots.items[lots.count++] =
            (Lot){value_of(values, EXTENT_AT_MOST, rational_of(arena, masses->first - 1)),
                  {masses->below, masses->roundings, NO_FRACTION}};
    for (size_t i = 0; i < masses->count; i++)
        lots.items[lots.count++] =
            (Lot){masses->first + (int64_t)i, {masses->of[i], masses->roundings, NO_FRACTION}};
    if (masses->above > 0)
        lots.items[lots.count++] = (Lot){value_of(values, EXTENT_AT_LEAST, rational_of(arena, end)),
                                         {masses->above, masses->roundings, NO_FRACTION}};
    return lots;
}

static Lots compute_lots(Arena *arena, const Lottery *lottery, const Steps *steps, const Step *step,
                         const Value *state) {
    Arena scratch = {0};
    const Distribution *law = distribution_at(&scratch, &step->location->statement->distribution,
                                              state_point(&scratch, steps, lottery->values, state));
    const Atoms atoms =
        distribution_atoms(&scratch, law, law->kind == DIST_DISCRETE ? SIZE_MAX : FEW_VALUES);
    Masses masses;
    Lots lots = {0};
    if (atoms.count > 0)
        lots = lots_of_atoms(arena, lottery->values, atoms);
    else if (masses_find(&scratch, &masses, law, lottery->depth, lottery->limit))
        lots = lots_of_masses(arena, lottery->values, &masses);
    arena_clear(&scratch);
    return lots;
}

Lots lottery_lots(Arena *arena, Lottery *lottery, const Steps *steps, const Step *step,
                  const Value *state) {
    enum { MAX_ARGUMENTS = 3 };
    assert(step->kind == STEP_DRAW && step->arguments.count <= MAX_ARGUMENTS);
    int64_t key[1 + 2 * MAX_ARGUMENTS] = {step - steps->steps};
    size_t length = 1;
    for (size_t i = 0; i < step->arguments.count; i++) {
        const Quotient argument = step->arguments.items[i];
        key[length++] = expression_value(argument.numerator, lottery->values, state);
        key[length++] = expression_value(argument.denominator, lottery->values, state);
    }
    for (size_t i = 1; i < length; i++)
        if (value_extent(lottery->values, key[i]) != EXTENT_POINT)
            return (Lots){0};

    /* A list is kept from its second use on, if it is among the first that came up. */
    Arena *own = lottery->keys.arena;
    const size_t index = tuples_intern(&lottery->keys, key, length);
    const bool first_use = index == lottery->known.count;
    if (first_use)
        LIST_PUSH(own, &lottery->known, (Lots){0});
    if (first_use || index >= MAX_KNOWN)
        return compute_lots(arena, lottery, steps, step, state);
    if (lottery->known.items[index].count == 0)
        lottery->known.items[index] = compute_lots(own, lottery, steps, step, state);
    return lottery->known.items[index];
}
