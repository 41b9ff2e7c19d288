/* Tails and deadlines by a table. */
#include "engine/analysis/gather.h"
#include "engine/analysis/tabling.h"
#include "engine/checker/witnesses.h"
#include "engine/table/plan.h"

#include <math.h>

/* The relative distance between the two bounds at which a table grows no further. The second is for
 * a rough query, and for a table that has grown large. */
static const double CLOSE = 1e-10;
static const double ROUGH = 1e-3;

/* Until the bounds of a smaller table are this near each other, one gets a small share of the work.
 */
static const double HOPEFUL = 1e-2;

/* A deadline is sought once runs leave the table this rarely, beside its probability. */
static const double RARE = 1e-4;

/* A tail that is too far to unroll is followed down to this probability, or to that of an escape.
 */
static const double FAR = 1e-15;

/* Where unrolling is too much work, Markov's inequality takes moments up to this order. */
enum { MARKOV_ORDER = 32, LARGE_TABLE = 1 << 15, SMALL_SHARE = 64, VAST_SHARE = 40 };

/* The distance between the two bounds, relative to the upper one; or their plain difference. */
typedef struct {
    double relative;
    double absolute;
} Gap;

static Gap gap_of(const Tabling *tabling, const Argument *argument) {
    Arena scratch = {0};
    const Arguments own = {&argument, argument != NULL, 1};
    const Bound *upper = gather_answer(&scratch, own, tabling->query, BOUND_UPPER);
    const Bound *lower = gather_answer(&scratch, own, tabling->query, BOUND_LOWER);
    Gap gap = {1, 1};
    if (upper && lower) {
        const double high = rational_to_double(bound_value(upper), ROUND_UP);
        gap.absolute = high - rational_to_double(bound_value(lower), ROUND_DOWN);
        gap.relative = high < DIM * 0x1p40 ? 0 : gap.absolute / high;
    }
    arena_clear(&scratch);
    return gap;
}

/* Whether a drift function is so near the truth, and unrolling so long, that a vast table is not
 * worth the wait. */
static bool drift_suffices(const Tabling *tabling) {
    Evidence *evidence = tabling->evidence;
    if (tabling->query->states > 0 || !evidence->workspace->facts ||
        tabling_size(tabling) < tabling->states / VAST_SHARE)
        return false;
    const Effort effort = evidence->effort;
    evidence->effort = EFFORT_FULL;
    const bool suffices = DRIFT_FINDER.find(evidence, tabling->query);
    evidence->effort = effort;
    const Bound *found =
        tabling->query->kind == QUERY_DEADLINE
            ? gather_answer(tabling->arena, evidence->arguments, tabling->query, BOUND_UPPER)
            : NULL;
    const fmpq *horizon = found ? bound_value(found) : tabling->query->deadline;
    const double size = (double)table_chain(tabling->round->table)->transition_count;
    return suffices && horizon &&
           size * rational_to_double(horizon, ROUND_UP) > (double)tabling->work / SMALL_SHARE;
}

static void offer_markov(Tabling *tabling) {
    const double size = (double)table_chain(tabling->round->table)->transition_count;
    const size_t order = (size_t)fmin(MARKOV_ORDER, sqrt((double)tabling->work / size / 4));
    if (order <= tabling->query->order || !table_chain(tabling->round->table)->complete)
        return;
    const Argument *moments = tabling_offer_moments(tabling, order);
    for (size_t k = 1; moments && k <= order; k++) {
        MarkovWitness *witness = NEW(tabling->arena, MarkovWitness, 1);
        witness->order = k;
        tabling_propose(tabling, (Proposal){ARGUMENT_MARKOV, witness, {&moments, 1, 1}});
    }
}

static const Argument *offer_unrolling(Tabling *tabling, Unrolling unrolling) {
    const size_t size = table_size(tabling->round->table);
    Workspace *workspace = tabling->evidence->workspace;
    evidence_publish(tabling->evidence);
    workspace_progress(workspace, string_format(&workspace->arena, "unrolling %zu states", size));
    return tabling_offer(tabling, (TableWitness){.unrolling = unrolling}, (Arguments){0});
}

/* Unrolls until the tail falls to the floor, or as far as the query's deadline. */
static const Argument *unroll_to_floor(Tabling *tabling, double floor, int64_t work) {
    const Table *table = tabling->round->table;
    const fmpq *deadline = tabling->query->kind == QUERY_DEADLINE ? NULL : tabling->query->deadline;
    double horizon = plan_deadline(table, fmax(floor, FAR), tabling->work / 4);
    if (deadline)
        horizon = fmin(horizon, rational_to_double(deadline, ROUND_UP));
    Unrolling unrolling = {.floor = floor, .work = work};
    if (isinf(horizon))
        unrolling.work /= SMALL_SHARE;
    const Reach reach = plan_unrolling(tabling->arena, &unrolling, table, horizon, deadline);
    return reach == REACH_NONE ? NULL : offer_unrolling(tabling, unrolling);
}

static bool conclude(Tabling *tabling, const Argument *argument) {
    const Gap gap = gap_of(tabling, argument);
    if (gap.relative > 0.1 && tabling->query->states == 0 && !drift_suffices(tabling))
        offer_markov(tabling);
    return gap.relative <= ROUGH;
}

/* An upper bound is never below the probability of an escape, so a table grows until that is small
 * before any of it is unrolled. One that stays too small still gives a lower bound, for little. */
static bool find_deadline(Tabling *tabling) {
    const double probability = rational_to_double(tabling->query->probability, ROUND_DOWN);
    const double floor = probability * (1 - 2 * DEADLINE_SAFETY);
    while (tabling_next(tabling)) {
        const double escape = tabling_escape(tabling);
        if (escape > 0.5 && drift_suffices(tabling))
            return false;
        if (tabling_is_promising(tabling, escape) && escape > RARE * probability)
            continue;
        const int64_t work = escape < probability ? tabling->work : tabling->work / SMALL_SHARE;
        return conclude(tabling, unroll_to_floor(tabling, floor, work));
    }
    return false;
}

/* Layers gain little once the tail is near the probability of an escape. Where that is large, a
 * few of them still give a lower bound. */
static const Argument *unroll_to_escape(Tabling *tabling, double escape) {
    return escape < RARE ? unroll_to_floor(tabling, 4 * escape, tabling->work)
                         : unroll_to_floor(tabling, 0, tabling->work / SMALL_SHARE);
}

static bool find_tail(Tabling *tabling) {
    const Query *query = tabling->query;
    const double horizon = rational_to_double(query->deadline, ROUND_UP);
    while (tabling_next(tabling)) {
        const Table *table = tabling->round->table;
        const bool hopeful = tabling->round->last || tabling->doubt < HOPEFUL || query->states > 0;
        Unrolling unrolling = {.work = hopeful ? tabling->work : tabling->work / SMALL_SHARE};
        const Reach reach =
            plan_unrolling(tabling->arena, &unrolling, table, horizon, query->deadline);
        if (reach != REACH_DIRECT) {
            const double escape = tabling_escape(tabling);
            if (escape > 0.5 && drift_suffices(tabling))
                return false;
            if (tabling_is_promising(tabling, escape) && escape > FAR)
                continue;
            return escape < 1 && conclude(tabling, unroll_to_escape(tabling, escape));
        }
        const Gap gap = gap_of(tabling, offer_unrolling(tabling, unrolling));
        const bool rough = query->rough || (table_size(table) >= LARGE_TABLE && query->states == 0);
        if (gap.relative <= (rough ? ROUGH : CLOSE))
            return true;
        if (!tabling_is_promising(tabling, gap.absolute) ||
            (table_size(table) >= LARGE_TABLE && gap.absolute < FAR * FAR))
            return gap.relative <= ROUGH;
    }
    return false;
}

bool tabling_tails(Tabling *tabling) {
    return tabling->query->kind == QUERY_DEADLINE ? find_deadline(tabling) : find_tail(tabling);
}
