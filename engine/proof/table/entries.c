#include "engine/proof/table/entries.h"

#include <math.h>

static Scheduler scheduler_for(Direction direction) {
    return direction == BOUND_UPPER ? SCHEDULER_WORST : SCHEDULER_BEST;
}

Expectation expectation_new(const Chain *chain, double *const *rows, size_t order,
                            Direction direction) {
    assert(order <= MAX_ORDER);
    Expectation expectation = {chain, rows, order, direction, {0}};
    Arena scratch = {0};
    for (size_t j = 0; j <= order; j++)
        expectation.binomials[j] =
            rational_to_double(rational_binomial(&scratch, order, j), ROUND_UP);
    arena_clear(&scratch);
    return expectation;
}

/* By Horner's rule in the cost. */
static inline double elapse(const Expectation *expectation, const Transition *transition) {
    const size_t order = expectation->order;
    if (transition->cost == 0 || order == 0)
        return expectation->rows[order][transition->target];
    const double cost = expectation->chain->costs[transition->cost].near;
    double sum = 1;
    for (size_t j = 1; j <= order; j++)
        sum = sum * cost + expectation->binomials[j] * expectation->rows[j][transition->target];
    return sum;
}

double expectation_at(const Expectation *expectation, size_t node) {
    const Chain *chain = expectation->chain;
    const bool upper = expectation->direction == BOUND_UPPER;
    const double *row = expectation->rows[expectation->order];
    if (chain->rows[node].kind == ROW_CHOICE) {
        double pick = row[chain->transitions[chain->rows[node].first].target];
        FOR_EACH_TRANSITION (transition, chain, node)
            pick = scheduler_pick(scheduler_for(expectation->direction), row[transition->target],
                                  pick);
        return pick;
    }
    double sum = 0;
    bool positive = false;
    FOR_EACH_TRANSITION (transition, chain, node) {
        if (upper || transition->chance >= DIM)
            sum += transition->chance * elapse(expectation, transition);
        positive |=
            row[transition->target] > 0 || (transition->cost != 0 && expectation->order > 0);
    }
    return upper && positive && sum < FAINT ? FAINT : sum;
}

/* Each round of Horner's rule has the cost's two roundings, a product and a sum; a term has three
 * more. Each transition has a product and a sum. One rounding for each transition, and two more,
 * cover all underflows and the raising of small probabilities. */
uint64_t expectation_roundings(const Chain *chain, size_t order, size_t node) {
    return chain->roundings + 4 * order + 2 * (uint64_t)chain->rows[node].count + 6;
}

void expectation_exactly(fmpq *result, const Chain *chain, fmpq *const *rows, size_t order,
                         Direction direction, size_t node) {
    const bool chooses = chain->rows[node].kind == ROW_CHOICE;
    const Transition *first = chain->transitions + chain->rows[node].first;
    Arena scratch = {0};
    fmpq *sum = rationals_new(&scratch, 2);
    fmpq *factor = sum + 1;
    fmpq_zero(result);
    FOR_EACH_TRANSITION (transition, chain, node) {
        fmpq_one(sum);
        for (size_t j = 1; j <= order; j++) {
            fmpq_mul(sum, sum, chain->costs[transition->cost].exact);
            fmpq_one(factor);
            fmpz_bin_uiui(fmpq_numref(factor), order, j);
            fmpq_addmul(sum, factor, rows[j] + transition->target);
        }
        const Fraction chance = chain->fractions[transition - chain->transitions];
        fmpq_set_si(factor, chance.numerator, (ulong)chance.denominator);
        if (!chooses)
            fmpq_addmul(result, factor, sum);
        else if (transition == first || (fmpq_cmp(sum, result) > 0) == (direction == BOUND_UPPER))
            fmpq_set(result, sum);
    }
    arena_clear(&scratch);
}

static bool holds_at(const Expectation *expectation, const Beyond *beyond, size_t node) {
    const Chain *chain = expectation->chain;
    const size_t k = expectation->order;
    const bool upper = expectation->direction == BOUND_UPPER;
    const double entry = expectation->rows[k][node];
    if (!isfinite(entry) || entry < 0)
        return false;
    if (chain->rows[node].kind == ROW_BORDER && !upper)
        return entry == 0;
    if (chain->rows[node].kind == ROW_BORDER)
        return entry == (k == 0 ? !beyond->covered[node] : beyond->rows[k][node]);
    const double next = expectation_at(expectation, node);
    if (chain->rows[node].kind == ROW_CHOICE)
        return upper ? entry >= next : entry <= next;
    const uint64_t roundings = expectation_roundings(chain, k, node);
    if (upper)
        return next == 0 || entry >= roundings_above(next, roundings);
    return entry == 0 || (isfinite(next) && entry < roundings_below(next, roundings));
}

static bool holds_exactly_at(const Chain *chain, const Entries *entries, size_t k,
                             Direction direction, size_t node) {
    if (!chain->complete || !chain->fractions)
        return false;
    fmpq_t next;
    fmpq_init(next);
    if (chain->rows[node].kind != ROW_BORDER)
        expectation_exactly(next, chain, entries->exact, k, direction, node);
    const int side = fmpq_cmp(entries->exact[k] + node, next);
    fmpq_clear(next);
    if (chain->rows[node].kind == ROW_BORDER)
        return side == 0;
    return fmpq_sgn(entries->exact[k] + node) >= 0 &&
           (direction == BOUND_UPPER ? side >= 0 : side <= 0);
}

bool entries_check(const Chain *chain, const Entries *entries, Direction direction,
                   const Beyond *beyond, size_t *order, size_t *node) {
    const bool escapes = direction == BOUND_UPPER && beyond->escapes;
    *order = escapes ? 0 : 1;
    *node = NODE_START;
    if (entries->order == 0)
        return true;
    if (escapes && (entries->exact || !entries->rows[0]))
        return false;
    for (; *order <= entries->order; ++*order) {
        const Expectation expectation = expectation_new(chain, entries->rows, *order, direction);
        for (*node = 0; *node < chain->node_count; ++*node)
            if (entries->exact ? !holds_exactly_at(chain, entries, *order, direction, *node)
                               : !holds_at(&expectation, beyond, *node))
                return false;
    }
    return true;
}
