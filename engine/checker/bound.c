#include "engine/checker/bound.h"

#include "engine/algebra/closed_round.h"
#include "engine/algebra/outward.h"

#include <assert.h>
#include <math.h>

enum {
    ROOT_DIGITS = 10,     /* of a bound that comes from a root */
    MOST_DOUBLINGS = 13,  /* of the exponent: no deadline beyond 2^8192 units is sought */
    MOST_HALVINGS = 100,  /* so a deadline of more than 30 digits may not be the least */
    CVAR_STEPS = 1000,    /* the tail is read at so many points at most */
    DEADLINE_DIGITS = 5,  /* where costs have no unit */
    FINEST_EXPONENT = -60 /* and then no deadline below 10 to this power is sought */
};

struct Bound {
    const fmpq *value;
    const Argument *argument;
};

const fmpq *bound_value(const Bound *bound) {
    return bound->value;
}

const Argument *bound_argument(const Bound *bound) {
    return bound->argument;
}

static const Bound *bound_new(Arena *arena, const fmpq *value, const Argument *argument) {
    const Bound bound = {value, argument};
    return value ? arena_copy(arena, &bound, 1, sizeof bound) : NULL;
}

/* Replaces *best by the value, which may be NULL, if that is tighter; or if it is as tight and its
 * kind of argument is listed earlier. */
static void keep_better(Bound *best, const fmpq *value, const Argument *argument,
                        Direction direction) {
    if (!value)
        return;
    const int sign = direction == BOUND_UPPER ? 1 : -1;
    const int gain = best->value ? sign * fmpq_cmp(best->value, value) : 1;
    const bool simpler = !best->argument || argument_kind(argument) < argument_kind(best->argument);
    if (gain > 0 || (gain == 0 && simpler))
        *best = (Bound){value, argument};
}

static const void *checked_form(const Argument *argument) {
    return argument_checked(argument, argument_kind(argument));
}

const Bound *bound_moment(Arena *arena, Arguments arguments, size_t order, Direction direction) {
    assert(order >= 1 && order <= MAX_ORDER);
    Bound best = {direction == BOUND_LOWER ? rational_of(arena, 0) : NULL, NULL};
    for (size_t i = 0; i < arguments.count; i++) {
        const Argument *argument = arguments.items[i];
        const Rule *rule = rule_of(argument_kind(argument));
        if (rule->moment)
            keep_better(&best, rule->moment(arena, checked_form(argument), order, direction),
                        argument, direction);
    }
    return bound_new(arena, best.value, best.argument);
}

const fmpq *bound_on_event(Arena *arena, Arguments arguments, const fmpq *chance, size_t k,
                           size_t highest, size_t digits) {
    const fmpq *best = NULL;
    for (size_t m = k + 1; m <= highest; m++) {
        const Bound *moment = bound_moment(arena, arguments, m, BOUND_UPPER);
        if (!moment)
            continue;
        const fmpq *part =
            rational_mul(arena, outward_power(arena, chance, m - k, m, digits, ROUND_UP),
                         outward_power(arena, moment->value, k, m, digits, ROUND_UP));
        if (!best || fmpq_cmp(part, best) < 0)
            best = part;
    }
    return best;
}

/* By Jensen's inequality E[T^k]^(1/k) rises with k. So an upper bound at order `from` gives one at
 * each lower order `to`, and a lower bound gives one at each higher order. Returns that bound if it
 * is tighter than `old`, which may be NULL. */
static const Bound *by_jensen(Arena *arena, const Bound *old, const Bound *known, size_t from,
                              size_t to, Direction direction) {
    const bool upper = direction == BOUND_UPPER;
    assert(upper ? to < from : to > from);
    const fmpq *value =
        outward_power(arena, known->value, to, from, ROOT_DIGITS, upper ? ROUND_UP : ROUND_DOWN);
    const int gain = old ? (upper ? 1 : -1) * fmpq_cmp(old->value, value) : 1;
    return gain > 0 ? bound_new(arena, value, known->argument) : old;
}

MomentBounds bound_moments(Arena *arena, Arguments arguments, size_t highest) {
    const Bound **upper = NEW(arena, const Bound *, highest + 1);
    const Bound **lower = NEW(arena, const Bound *, highest + 1);
    size_t *source = NEW(arena, size_t, highest + 1);
    size_t order = 0;
    for (size_t k = highest; k >= 1; k--) {
        const Bound *own = bound_moment(arena, arguments, k, BOUND_UPPER);
        const size_t from = order > k ? source[k + 1] : k;
        upper[k] = from > k ? by_jensen(arena, own, upper[from], from, k, BOUND_UPPER) : own;
        source[k] = upper[k] == own ? k : from;
        if (upper[k] && order == 0)
            order = k;
    }
    for (size_t k = 1, from = 1; k <= order; k++) {
        const Bound *own = bound_moment(arena, arguments, k, BOUND_LOWER);
        lower[k] = from < k ? by_jensen(arena, own, lower[from], from, k, BOUND_LOWER) : own;
        if (lower[k] == own)
            from = k;
    }
    return (MomentBounds){order, upper, lower, source};
}

Moments bound_intervals(Arena *arena, const MomentBounds *bounds) {
    Moments moments = moments_new(arena);
    for (size_t k = 1; k <= bounds->order; k++) {
        moments_add_upper(&moments, k, bounds->upper[k]->value);
        moments_add_lower(&moments, k, bounds->lower[k]->value);
    }
    return moments;
}

const Bound *bound_central(Arena *arena, const MomentBounds *bounds, size_t order,
                           Direction direction) {
    if (order == 0 || order > bounds->order)
        return NULL;
    const Moments moments = bound_intervals(arena, bounds);
    fmpq *ends = rationals_new(arena, 2);
    moments_central(ends, ends + 1, &moments, order);
    if (direction == BOUND_UPPER)
        return bound_new(arena, ends + 1, bounds->upper[order]->argument);
    return bound_new(arena, ends, bounds->lower[order]->argument);
}

const ClosedForm *bound_formula(Arena *arena, const Argument *argument, size_t order) {
    const Rule *rule = rule_of(argument_kind(argument));
    return rule->formula ? rule->formula(arena, checked_form(argument), order) : NULL;
}

const ClosedForm *bound_short_formula(Arena *arena, const Argument *argument, size_t order) {
    const ClosedForm *formula = bound_formula(arena, argument, order);
    const Graph *graph = argument_premises(argument)->graph;
    return formula ? closed_round_up(arena, formula, graph->initial,
                                     program_start(arena, graph->program))
                   : NULL;
}

const Bound *bound_tail(Arena *arena, Arguments arguments, const fmpq *deadline,
                        Direction direction) {
    if (fmpq_sgn(deadline) <= 0)
        return NULL;
    Bound best = {0};
    for (size_t i = 0; i < arguments.count; i++) {
        const Argument *argument = arguments.items[i];
        const Rule *rule = rule_of(argument_kind(argument));
        const fmpq *value =
            rule->tail ? rule->tail(arena, checked_form(argument), deadline, direction) : NULL;
        if (value && fmpq_cmp_ui(value, 1) > 0)
            value = rational_of(arena, 1);
        keep_better(&best, value, argument, direction);
    }
    return bound_new(arena, best.value, best.argument);
}

const fmpq *deadline_unit(Arena *arena, const Graph *graph, const fmpq *size) {
    const fmpq *unit = graph_cost_unit(arena, graph);
    if (unit)
        return unit;
    const double exponent = floor(rational_log(size) / log(10)) + 1 - DEADLINE_DIGITS;
    fmpq *power = rational_of(arena, 10);
    fmpq_pow_si(power, power, (slong)exponent);
    return power;
}

/* The search for the count of units at which a tail bound passes the probability. */
typedef struct {
    Arena *arena;
    Arguments arguments;
    const fmpq *probability;
    Direction direction;
    const fmpq *unit;
    const Argument *decider; /* of the last probe that proved what the direction asks for */
} Crossing;

/* Whether this many units lie at or past the crossing. For the upper direction a yes is proved: the
 * tail there is at most the probability. For the lower one a no is proved: the tail is above it. */
static bool is_past(Crossing *crossing, const fmpq *count) {
    Arena scratch = {0};
    const Bound *tail =
        bound_tail(&scratch, crossing->arguments, rational_mul(&scratch, count, crossing->unit),
                   crossing->direction);
    const bool upper = crossing->direction == BOUND_UPPER;
    const bool past = tail ? fmpq_cmp(tail->value, crossing->probability) <= 0 : !upper;
    if (past == upper)
        crossing->decider = tail->argument;
    arena_clear(&scratch);
    return past;
}

/* The whole number about halfway between two, on a logarithmic scale while they are far apart. */
static const fmpq *halfway(Arena *arena, const fmpq *low, const fmpq *high) {
    fmpq *middle = rationals_new(arena, 1);
    const flint_bitcnt_t low_bits = fmpz_bits(fmpq_numref(low));
    const flint_bitcnt_t high_bits = fmpz_bits(fmpq_numref(high));
    if (high_bits > low_bits + 2) {
        fmpz_setbit(fmpq_numref(middle), (low_bits + high_bits) / 2);
        return middle;
    }
    fmpz_add(fmpq_numref(middle), fmpq_numref(low), fmpq_numref(high));
    fmpz_fdiv_q_2exp(fmpq_numref(middle), fmpq_numref(middle), 1);
    return middle;
}

/* The count on the proved side of the crossing, as near it as was found: for the upper direction a
 * count that is past it, or NULL; for the lower one a count that is not, or 0. */
static const fmpq *find_crossing(Crossing *crossing) {
    Arena *arena = crossing->arena;
    const bool upper = crossing->direction == BOUND_UPPER;
    const fmpq *low = rational_of(arena, 0);
    const fmpq *high = rational_of(arena, 2);
    for (size_t i = 0; !is_past(crossing, high); i++) {
        if (i == MOST_DOUBLINGS)
            return upper ? NULL : high;
        low = high;
        high = rational_mul(arena, high, high);
    }
    for (size_t i = 0; i < MOST_DOUBLINGS + MOST_HALVINGS; i++) {
        const fmpq *middle = halfway(arena, low, high);
        if (fmpq_equal(middle, low))
            break;
        if (is_past(crossing, middle))
            high = middle;
        else
            low = middle;
    }
    return upper ? high : low;
}

const Bound *bound_deadline(Arena *arena, Arguments arguments, const fmpq *probability,
                            Direction direction) {
    if (arguments.count == 0)
        return NULL;
    const Graph *graph = argument_premises(arguments.items[0])->graph;
    const fmpq *lattice = graph_cost_unit(arena, graph);
    fmpq *finest = rational_of(arena, 10);
    fmpq_pow_si(finest, finest, FINEST_EXPONENT);
    Crossing crossing = {arena, arguments, probability, direction, lattice ? lattice : finest,
                         NULL};
    const fmpq *count = find_crossing(&crossing);
    if (!count)
        return NULL;
    const fmpq *deadline = rational_mul(arena, count, crossing.unit);
    if (lattice && direction == BOUND_UPPER)
        return bound_new(arena, deadline, crossing.decider);
    if (lattice) {
        /* The tail is too high up to this deadline, so the next one is the first that may hold. */
        const Bound *first = bound_tail(arena, arguments, lattice, BOUND_LOWER);
        return first ? bound_new(arena, rational_add(arena, deadline, lattice),
                                 crossing.decider ? crossing.decider : first->argument)
                     : NULL;
    }
    if (fmpq_is_zero(deadline))
        return NULL;
    /* The true tail never rises, so a deadline may be rounded outward. */
    const fmpq *unit = deadline_unit(arena, graph, deadline);
    const Rounding outward = direction == BOUND_UPPER ? ROUND_UP : ROUND_DOWN;
    return bound_new(arena, rational_round_to(arena, deadline, unit, outward), crossing.decider);
}

/* At least E[T; A] for every event A with Pr(A) <= chance, or NULL. By Hoelder's inequality that is
 * at most E[T^k]^(1/k) * chance^(1 - 1/k), for each order k. */
static const Bound *mean_on_event(Arena *arena, const MomentBounds *moments, const fmpq *chance) {
    Bound best = {0};
    for (size_t k = 1; k <= moments->order; k++) {
        const fmpq *power =
            rational_mul(arena, moments->upper[k]->value, rational_pow(arena, chance, k - 1));
        keep_better(&best,
                    k == 1 ? power : outward_power(arena, power, 1, k, ROOT_DIGITS, ROUND_UP),
                    moments->upper[k]->argument, BOUND_UPPER);
    }
    return bound_new(arena, best.value, best.argument);
}

/* At least Pr(T > cost). Where costs are multiples of a unit, that is the tail at the next one. */
static const fmpq *tail_beyond(Arena *arena, Arguments arguments, const fmpq *unit,
                               const fmpq *cost) {
    if (unit) {
        fmpq *count = rational_round(arena, rational_div(arena, cost, unit), ROUND_DOWN);
        fmpq_add_si(count, count, 1);
        cost = rational_mul(arena, count, unit);
    }
    const Bound *tail = bound_tail(arena, arguments, cost, BOUND_UPPER);
    return tail ? tail->value : rational_of(arena, 1);
}

/* At least the integral of Pr(T > x) from the threshold to the horizon. The tail never rises, so
 * each step counts with its value at the left end. Steps grow, as the tail falls. */
static const fmpq *tail_integral(Arena *arena, Arguments arguments, const fmpq *unit,
                                 CvarTerms terms) {
    const fmpq *length = rational_sub(arena, terms.horizon, terms.threshold);
    fmpq *sum = rationals_new(arena, 1);
    const fmpq *left = terms.threshold;
    for (slong i = 1; i <= CVAR_STEPS; i++) {
        fmpq *right = rationals_new(arena, 1);
        fmpq_set_si(right, i * i, (ulong)CVAR_STEPS * CVAR_STEPS);
        fmpq_mul(right, right, length);
        if (unit)
            right = rational_round_to(arena, right, unit, ROUND_UP);
        fmpq_add(right, right, terms.threshold);
        if (fmpq_equal(right, left))
            continue;
        const fmpq *height = rational_shorten(arena, tail_beyond(arena, arguments, unit, left),
                                              ROOT_DIGITS, ROUND_UP);
        fmpq_addmul(sum, rational_sub(arena, right, left), height);
        left = right;
    }
    return sum;
}

/* The worst runs are an event A with Pr(A) = p, and the value is E[T; A] / p. For any threshold t
 * that is also at most t + E[max(0, T - t)] / p (Rockafellar and Uryasev, 2000). The last mean is
 * the integral of the tail from t on, of which at most E[T; T > horizon] lies past the horizon. */
const Bound *bound_cvar(Arena *arena, Arguments arguments, CvarTerms terms) {
    if (fmpq_sgn(terms.probability) <= 0 || fmpq_cmp_ui(terms.probability, 1) > 0 ||
        fmpq_sgn(terms.threshold) < 0 || fmpq_cmp(terms.horizon, terms.threshold) < 0)
        return NULL;
    const MomentBounds moments = bound_moments(arena, arguments, terms.order);
    const Bound *direct = mean_on_event(arena, &moments, terms.probability);
    if (!direct)
        return NULL;
    Bound best = {rational_div(arena, direct->value, terms.probability), direct->argument};

    const fmpq *unit = graph_cost_unit(arena, argument_premises(direct->argument)->graph);
    const Bound *rest =
        mean_on_event(arena, &moments, tail_beyond(arena, arguments, unit, terms.horizon));
    const fmpq *excess =
        rational_add(arena, tail_integral(arena, arguments, unit, terms), rest->value);
    const fmpq *sum =
        rational_add(arena, terms.threshold, rational_div(arena, excess, terms.probability));
    const Bound *middle = bound_tail(arena, arguments, terms.threshold, BOUND_UPPER);
    keep_better(&best, rational_shorten(arena, sum, ROOT_DIGITS, ROUND_UP),
                middle ? middle->argument : rest->argument, BOUND_UPPER);
    return bound_new(arena, best.value, best.argument);
}
