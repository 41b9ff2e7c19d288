#include "engine/proof/grid/state.h"

#include "engine/proof/grid/draw.h"

enum { MAX_TERMS = 2000, MAX_BITS = 8000, MAX_POWER = 12 };

static const Symbolic TOO_LARGE = {.lack.kind = LACK_SUPPORT};

static Symbolic known(const Poly *poly) {
    return (Symbolic){.poly = poly};
}

static Symbolic times(Arena *arena, Symbolic a, Symbolic b) {
    if (!a.poly || !b.poly)
        return a.poly ? b : a;
    if (poly_length(a.poly) * poly_length(b.poly) > MAX_TERMS ||
        poly_degree(a.poly) + poly_degree(b.poly) > MAX_POWER ||
        poly_bits(a.poly) + poly_bits(b.poly) > MAX_BITS)
        return TOO_LARGE;
    return known(poly_mul(arena, a.poly, b.poly));
}

Symbolic state_value(const Symbols *symbols, const SymbolicState *state, const Poly *p) {
    Arena scratch = {0};
    Poly *sum = poly_zero(symbols->arena, symbols->ring);
    fmpq *coefficient = rationals_new(&scratch, 1);
    Symbolic term = known(sum);
    for (size_t i = 0; term.poly && i < poly_length(p); i++) {
        Exponents exponents;
        poly_term(coefficient, &exponents, p, i);
        term = known(poly_integer(&scratch, symbols->ring, 1));
        for (size_t v = 0; v < symbols->variables; v++)
            for (ulong k = 0; k < exponents.of[v]; k++)
                term = times(&scratch, term, state->values[v]);
        if (term.poly)
            poly_add_scaled(sum, coefficient, term.poly);
    }
    arena_clear(&scratch);
    return term.poly ? known(sum) : term;
}

Symbolic state_form(const Symbols *symbols, const SymbolicState *state, const fmpq *form) {
    Poly *sum = poly_zero(symbols->arena, symbols->ring);
    for (size_t v = 0; v < symbols->variables + FORM_DRAW; v++) {
        if (fmpq_is_zero(form + v))
            continue;
        if (!state->values[v].poly)
            return state->values[v];
        poly_add_scaled(sum, form + v, state->values[v].poly);
    }
    return known(sum);
}

Symbolic state_determined(const SymbolicState *state, Symbolic value) {
    if (!value.poly)
        return value;
    const size_t slot = varset_next(poly_variables(value.poly), GRID_SYMBOLS);
    if (slot == MAX_SLOTS)
        return value;
    if (slot < SLOT_ENTRIES)
        return (Symbolic){.lack = {LACK_DRAW, NULL, state->passing[slot - SLOT_PASSING].location}};
    return (Symbolic){.lack = {LACK_FORM, value.poly, 0}};
}

bool state_ratio(const Symbols *symbols, JetRatio *result, Lack *lack, const SymbolicState *state,
                 Ratio ratio) {
    Arena *arena = symbols->arena;
    const Symbolic above = state_determined(state, state_value(symbols, state, ratio.numerator));
    const Symbolic below = state_determined(state, state_value(symbols, state, ratio.denominator));
    if (!above.poly || !below.poly) {
        *lack = above.poly ? below.lack : above.lack;
        return false;
    }
    if (!poly_is_constant(below.poly) || poly_is_zero(below.poly)) {
        *result =
            (JetRatio){jet_poly_new(arena, above.poly, 0), jet_poly_new(arena, below.poly, 0)};
        return true;
    }
    fmpq *inverse = poly_constant_term(arena, below.poly);
    fmpq_inv(inverse, inverse);
    *result = (JetRatio){jet_poly_new(arena, poly_scale(arena, above.poly, inverse), 0), NULL};
    return true;
}

static bool is_same(const JetPoly *a, const JetPoly *b) {
    return a && b ? poly_equal(a->exact, b->exact) : a == b;
}

/* A function of a ratio: a polynomial where that is possible, and otherwise a derived symbol. The
 * denominator may be 0 at a place that no run gets to. */
static Symbolic function_of(const Symbols *symbols, const SymbolicState *state, DerivedKind kind,
                            Ratio argument) {
    Arena *arena = symbols->arena;
    if (kind == DERIVED_QUOTIENT && poly_is_constant(argument.denominator) &&
        !poly_is_zero(argument.denominator)) {
        const fmpq *divisor = poly_constant_term(arena, argument.denominator);
        const fmpq *inverse = rational_div(arena, rational_of(arena, 1), divisor);
        return state_value(symbols, state, poly_scale(arena, argument.numerator, inverse));
    }
    Symbolic result = TOO_LARGE;
    JetRatio ratio;
    if (!state_ratio(symbols, &ratio, &result.lack, state, argument))
        return result;
    const Poly *numerator = ratio.numerator->exact;
    if (!ratio.denominator && kind == DERIVED_QUOTIENT)
        return known(numerator);
    if (!ratio.denominator && kind == DERIVED_FLOOR && poly_is_constant(numerator)) {
        const fmpq *whole = rational_round(arena, poly_constant_term(arena, numerator), ROUND_DOWN);
        return known(poly_constant(arena, symbols->ring, whole));
    }
    Tree *tree = symbols->tree;
    size_t index = 0;
    for (; index < tree->derived.count; index++) {
        const Derived *old = &tree->derived.items[index];
        if (old->kind == kind && is_same(old->ratio.numerator, ratio.numerator) &&
            is_same(old->ratio.denominator, ratio.denominator))
            break;
    }
    if (index == GRID_MAX_DERIVED)
        return (Symbolic){.lack.kind = LACK_ROOM};
    if (index == tree->derived.count)
        LIST_PUSH(arena, &tree->derived, (Derived){kind, ratio});
    return known(poly_variable(arena, symbols->ring, GRID_MAX_AXES + index));
}

/* Only a continuous draw can pass; any other value is unknown unless it is the station's own. */
static Symbolic drawn_value(const Symbols *symbols, SymbolicState *state, size_t location,
                            bool own) {
    Arena *arena = symbols->arena;
    const Location *here = &symbols->graph->locations.items[location];
    const Distribution *law = &here->statement->distribution;
    Symbolic z = state->values[symbols->variables + FORM_DRAW];
    if (own && here->kind == LOCATION_CHOOSE)
        return z;
    if (!own && (here->kind == LOCATION_CHOOSE || !draw_is_continuous(law) ||
                 state->passing_count == GRID_MAX_AXES))
        return (Symbolic){.lack = {LACK_DRAW, NULL, location}};
    const StandardDraw draw = draw_standardise(arena, symbols->graph->program->ring, law);
    if (!own) {
        z = known(poly_variable(arena, symbols->ring, SLOT_PASSING + state->passing_count));
        state->passing[state->passing_count++] =
            (PassingDraw){location, arena_copy(arena, &draw.law, 1, sizeof draw.law), false, false};
    }
    const Symbolic offset = function_of(symbols, state, DERIVED_QUOTIENT, draw.offset);
    const DerivedKind kind = draw.rooted ? DERIVED_ROOT : DERIVED_QUOTIENT;
    const Symbolic scaled = own && symbols->tree->scaled
                                ? z
                                : times(arena, function_of(symbols, state, kind, draw.scale), z);
    if (!offset.poly || !scaled.poly)
        return offset.poly ? scaled : offset;
    return known(poly_add(arena, offset.poly, scaled.poly));
}

void state_assign(const Symbols *symbols, SymbolicState *state, size_t location, bool own) {
    const Location *here = &symbols->graph->locations.items[location];
    if (!location_assigns(here))
        return;
    Symbolic *value = &state->values[here->statement->variable];
    if (here->kind == LOCATION_ASSIGN)
        *value = state_value(symbols, state, here->statement->value);
    else if (here->kind == LOCATION_FLOOR)
        *value = function_of(symbols, state, DERIVED_FLOOR, here->statement->ratio);
    else
        *value = drawn_value(symbols, state, location, own);
}

SymbolicState state_copy(const Symbols *symbols, const SymbolicState *state) {
    SymbolicState copy = *state;
    copy.values = arena_copy(symbols->arena, state->values, symbols->variables + FORM_EXTRAS,
                             sizeof *state->values);
    return copy;
}

/* Whether the entry is in the form of this axis, and in no other. */
static bool is_own_entry(const GridStation *station, size_t axis, size_t entry) {
    for (size_t j = 0; j < station->rank; j++)
        if (fmpq_is_zero(station->axes[j].form + entry) == (j == axis))
            return false;
    return true;
}

/* Solves a form for Z if it has that, and otherwise for the first entry of its own. */
static bool solve_axis(const Symbols *symbols, SymbolicState *state, const GridStation *station,
                       size_t axis) {
    Arena *arena = symbols->arena;
    const size_t draw = symbols->variables + FORM_DRAW;
    const fmpq *form = station->axes[axis].form;
    size_t pivot = fmpq_is_zero(form + draw) ? 0 : draw;
    while (pivot <= draw && !is_own_entry(station, axis, pivot))
        pivot++;
    if (pivot > draw)
        return false;
    Poly *rest = poly_variable(arena, symbols->ring, axis);
    bool alone = true;
    for (size_t v = 0; v <= draw; v++) {
        if (v == pivot || fmpq_is_zero(form + v))
            continue;
        alone = false;
        poly_add_scaled(rest, rational_neg(arena, form + v), state->values[v].poly);
    }
    state->values[pivot] =
        known(poly_scale(arena, rest, rational_div(arena, rational_of(arena, 1), form + pivot)));
    if (pivot == draw) {
        symbols->tree->draw_axis = axis;
        symbols->tree->draw_factor = form + draw;
        symbols->tree->draw_alone = alone;
    }
    return true;
}

/* At the start the variables have their given values. */
bool state_at_station(const Symbols *symbols, SymbolicState *state, const GridStation *station) {
    Arena *arena = symbols->arena;
    const size_t length = symbols->variables + FORM_EXTRAS;
    const fmpq *given =
        station->location == 0 ? program_start(arena, symbols->graph->program) : NULL;
    *state = (SymbolicState){.values = NEW(arena, Symbolic, length),
                             .cost = known(poly_zero(arena, symbols->ring)),
                             .given = &PRED_TRUE};
    for (size_t v = 0; v < length; v++)
        state->values[v] = known(given && v < symbols->variables
                                     ? poly_constant(arena, symbols->ring, given + v)
                                     : poly_variable(arena, symbols->ring, SLOT_ENTRIES + v));
    symbols->tree->draw_axis = GRID_MAX_AXES;
    for (size_t j = 0; j < station->rank; j++)
        if (!solve_axis(symbols, state, station, j))
            return false;
    return station->draws || symbols->tree->draw_axis == GRID_MAX_AXES;
}
