/* Moments by a table, and by other arguments beyond it. */
#include "engine/analysis/gather.h"
#include "engine/analysis/tabling.h"
#include "engine/checker/witnesses.h"
#include "engine/table/solve.h"

#include <math.h>

/* A table is solved once runs leave it no more often than this; a small one, than its square. */
static const double RARE = 1e-9;
enum { SMALL_TABLE = 1100 };

/* One that is left more often than this is not solved at all. */
static const double USUAL = 0.99;

/* The distance between the bounds, relative to the upper one, at which a table grows no further;
 * and that at which other methods have little to gain. */
static const double CLOSE = 1e-6;
static const double NEAR = 1e-3;

/* The highest order, up to `most`, that has an upper bound; sets the argument that gives it. */
static size_t highest_known(Evidence *evidence, const Argument **argument, size_t most) {
    Arena scratch = {0};
    const Arguments all = evidence->arguments;
    Arguments others = {0};
    for (size_t i = 0; i < all.count; i++)
        if (argument_kind(all.items[i]) != ARGUMENT_TABLE)
            LIST_PUSH(&scratch, &others, all.items[i]);
    const Bound *bound = NULL;
    size_t order = FLINT_MIN(most, MAX_ORDER);
    for (; order > 0; order--) {
        bound = bound_moment(&scratch, others, order, BOUND_UPPER);
        if (bound)
            break;
    }
    *argument = bound ? bound_argument(bound) : NULL;
    arena_clear(&scratch);
    return order;
}

/* Adds a level of the supermartingale without making its order part of the answer. */
static void seek_levels(Evidence *evidence, size_t order, Effort effort) {
    for (size_t k = 1; evidence->upper && k <= FLINT_MIN(order, MAX_ORDER); k++) {
        const Attempt *attempt = synthesis_try(evidence->upper, k, effort);
        if (!attempt || !attempt->argument)
            return;
        evidence_add(evidence, attempt->argument);
    }
}

/* Seeks any bound on a moment of that order, however loose, by the cheapest methods first. */
static size_t seek_moment(Evidence *evidence, const Argument **argument, size_t order,
                          bool thorough) {
    seek_levels(evidence, order, EFFORT_BRIEF);
    const size_t known = highest_known(evidence, argument, order);
    if (!thorough || known == order)
        return known;
    evidence_publish(evidence);
    const Effort effort = evidence->effort;
    evidence->effort = EFFORT_FULL;
    DRIFT_FINDER.find(evidence, &(Query){.kind = QUERY_MOMENTS, .order = order});
    evidence->effort = effort;
    if (highest_known(evidence, argument, order) < order)
        seek_levels(evidence, order, EFFORT_FORMULA);
    return highest_known(evidence, argument, order);
}

/* What bounds the runs that leave a table, and up to which order. */
typedef struct {
    Arguments uses;
    size_t order;
    Beyond beyond;
} Backing;

static Backing backing_by(Arena *arena, const Table *table, Arguments uses, size_t order) {
    return (Backing){uses, order, beyond_find(arena, table, table_martingale(uses, order), order)};
}

/* A martingale that covers the whole border is enough. Otherwise a moment of a higher order bounds
 * what the runs that escape add, which is little only if they are rare. */
static Backing find_backing(Arena *arena, Tabling *tabling, size_t order, bool rare) {
    Evidence *evidence = tabling->evidence;
    const Table *table = tabling->round->table;
    Arguments uses = {0};
    if (table_chain(table)->complete)
        return backing_by(arena, table, uses, order);
    const Argument *top = evidence_martingale(evidence, order, EFFORT_BRIEF);
    const size_t levels = top ? FLINT_MIN(order, evidence->upper_order) : 0;
    if (top)
        LIST_PUSH(arena, &uses, top);
    Backing backing = backing_by(arena, table, uses, levels);
    if (levels == order && !backing.beyond.escapes)
        return backing;
    const Argument *higher;
    const size_t known = seek_moment(evidence, &higher, order + 1, rare);
    if (higher && higher != top)
        LIST_PUSH(arena, &uses, higher);
    if (known > 0 && known <= order && table_martingale(uses, known)) {
        const Backing covering = backing_by(arena, table, uses, known);
        if (!covering.beyond.escapes)
            return covering;
    }
    if (!backing.beyond.escapes && known <= levels + 1)
        return backing;
    return backing_by(arena, table, uses, known > 0 ? known - 1 : 0);
}

/* Offers exact entries too, where they are short. NULL unless they reach the order. */
static const Argument *offer_fractions(Tabling *tabling, const Entries near[2]) {
    const Chain *chain = table_chain(tabling->round->table);
    TableWitness witness = {0};
    Entries *exact = witness.entries;
    exact[BOUND_UPPER] = solve_exactly(tabling->arena, chain, &near[BOUND_UPPER], BOUND_UPPER);
    if (exact[BOUND_UPPER].order == 0)
        return NULL;
    exact[BOUND_LOWER] = chain->has_choices
                             ? solve_exactly(tabling->arena, chain, &near[BOUND_LOWER], BOUND_LOWER)
                             : exact[BOUND_UPPER];
    const Argument *argument = tabling_offer(tabling, witness, (Arguments){0});
    const bool whole = exact[BOUND_UPPER].order == near[BOUND_UPPER].order &&
                       exact[BOUND_LOWER].order == near[BOUND_LOWER].order;
    return whole ? argument : NULL;
}

static const Argument *offer(Tabling *tabling, size_t order, bool rare) {
    Arena scratch = {0};
    const Backing backing = find_backing(&scratch, tabling, order, rare);
    const Chain *chain = table_chain(tabling->round->table);
    Beyond beyond = backing.beyond;
    beyond.escapes &= backing.order > 0;
    int64_t fuel = 2 * tabling->work;
    TableWitness witness = {0};
    solve_entries(tabling->arena, witness.entries,
                  &(EntriesTask){chain, &beyond, {backing.order, order}, &fuel});
    const Argument *argument = offer_fractions(tabling, witness.entries);
    if (!argument)
        argument = tabling_offer(tabling, witness, backing.uses);
    arena_clear(&scratch);
    return argument;
}

const Argument *tabling_offer_moments(Tabling *tabling, size_t order) {
    return offer(tabling, order, true);
}

/* The distance between the bounds at that order, relative to the upper one. */
static double gap_of(const Argument *argument, size_t order) {
    const CheckedTable *checked = argument_checked(argument, ARGUMENT_TABLE);
    const fmpq *upper = checked ? checked->moments[BOUND_UPPER][order] : NULL;
    const fmpq *lower = checked ? checked->moments[BOUND_LOWER][order] : NULL;
    if (!upper || !lower)
        return INFINITY;
    if (fmpq_is_zero(upper) || fmpq_is_zero(lower))
        return !fmpq_is_zero(upper);
    return -expm1(rational_log(lower) - rational_log(upper));
}

bool tabling_moments(Tabling *tabling) {
    const size_t order = tabling->query->order;
    while (tabling_next(tabling)) {
        const Chain *chain = table_chain(tabling->round->table);
        const double escape = tabling_escape(tabling);
        const bool grows = tabling_is_promising(tabling, escape);
        if (grows && escape > (tabling_size(tabling) <= SMALL_TABLE ? RARE * RARE : RARE))
            continue;
        if (escape > USUAL)
            return false;
        const double gap = gap_of(offer(tabling, order, escape <= sqrt(RARE)), order);

        /* Under choices the two bounds are those of different schedulers, and need not meet. */
        if (chain->has_choices && isfinite(gap) && escape <= RARE)
            return true;
        if (!grows || isinf(gap) || gap <= (tabling_size(tabling) <= SMALL_TABLE ? CLOSE : NEAR))
            return gap <= NEAR;
    }
    return false;
}
