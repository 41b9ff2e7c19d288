/* The finders of an exponential supermartingale, and of the ranges that it is built on. */
#include "engine/analysis/finder.h"
#include "engine/checker/witnesses.h"
#include "engine/tail/chernoff.h"
#include "engine/tail/ranges.h"

#include <math.h>

/* A curve is made of straight lines on a logarithmic axis, each the best for so many points. */
enum { POINTS_OF_A_LINE = 7 };

/* Each outcome of each case takes two linear programs, so a glance covers only so many cases. */
enum { MOST_CASES_AT_A_GLANCE = 48 };

/* What a synthesis keeps about its first level. */
typedef struct {
    const Argument *argument; /* NULL if the level gives no exponential bound */
} KeptRanges;

static const Argument *offer_ranges(Workspace *workspace, const Attempt *first) {
    Arena *kept = workspace_kept(workspace);
    const CheckedLevel *level = argument_checked(first->argument, ARGUMENT_MARTINGALE);
    const Differences *differences =
        ranges_find(kept, &level->martingale, level->proofs,
                    first->level->by_csdp ? workspace_csdp(workspace) : NULL);
    if (!differences || !chernoff_new(&workspace->arena, differences))
        return NULL;
    RangesWitness *witness = NEW(kept, RangesWitness, 1);
    for (size_t m = 0; m < differences->moves.count; m++) {
        const Move *move = &differences->moves.items[m];
        for (size_t o = 0; o < move->outcomes.count; o++)
            LIST_PUSH(kept, witness, move->outcomes.items[o].range);
    }
    const Argument *uses[] = {first->argument};
    Error ignored;
    return workspace_offer(kept, workspace, (Proposal){ARGUMENT_RANGES, witness, {uses, 1, 1}},
                           &ignored);
}

/* False if the first level of that synthesis gives no exponential bound. */
static bool add_ranges(Evidence *evidence, Synthesis *synthesis) {
    const Attempt *first = synthesis_try(synthesis, 1, evidence->effort);
    evidence->declined |= !first;
    if (!first || !first->argument)
        return false;
    if (!synthesis->ranges && evidence->effort == EFFORT_GLANCE &&
        first->level->proofs.count > MOST_CASES_AT_A_GLANCE) {
        evidence->declined = true;
        return false;
    }
    if (!synthesis->ranges) {
        KeptRanges *ranges = NEW(workspace_kept(evidence->workspace), KeptRanges, 1);
        ranges->argument = offer_ranges(evidence->workspace, first);
        synthesis->ranges = ranges;
    }
    const Argument *argument = ((const KeptRanges *)synthesis->ranges)->argument;
    if (argument)
        evidence_add(evidence, argument);
    return argument != NULL;
}

/* A step that branches at no cost, as into an inner loop, leaves no slack for an exponential
 * supermartingale. In the unfolded layout the offset of that loop's body provides it. */
static bool find_ranges(Evidence *evidence, const Query *query) {
    (void)query;
    if (evidence->upper_order > 0 && !add_ranges(evidence, evidence->upper))
        add_ranges(evidence, synthesis_unfolded(evidence->workspace));
    return false;
}

const Finder RANGES_FINDER = {.stage = STAGE_TEMPLATES, .find = find_ranges};

/* The search of one question. */
typedef struct {
    const Argument *ranges;
    Chernoff *chernoff;
    Query served; /* the last query, which need not be served again */
} Exploration;

static ChernoffAim aim_at(const fmpq *deadline) {
    return (ChernoffAim){.deadline = fmin(1e300, rational_to_double(deadline, ROUND_UP))};
}

static void offer_best(Evidence *evidence, Exploration *exploration, ChernoffAim aim) {
    Arena *arena = &evidence->workspace->arena;
    Exponential *witness = NEW(arena, Exponential, 1);
    *witness = chernoff_best(arena, exploration->chernoff, aim);
    evidence_offer(arena, evidence,
                   (Proposal){ARGUMENT_EXPONENTIAL, witness, {&exploration->ranges, 1, 1}});
}

static bool is_served(const Query *served, const Query *query) {
    return served->kind == query->kind && served->deadline == query->deadline &&
           served->probability == query->probability;
}

static bool find(Evidence *evidence, const Query *query) {
    Arena *arena = &evidence->workspace->arena;
    Exploration *exploration = evidence->scratch[ARGUMENT_EXPONENTIAL];
    const Argument *ranges = arguments_last(evidence->arguments, ARGUMENT_RANGES);
    if (!ranges || (exploration && is_served(&exploration->served, query)))
        return false;
    if (!exploration) {
        exploration = NEW(arena, Exploration, 1);
        exploration->ranges = ranges;
        exploration->chernoff = chernoff_new(arena, argument_checked(ranges, ARGUMENT_RANGES));
        evidence->scratch[ARGUMENT_EXPONENTIAL] = exploration;
    }
    exploration->served = *query;
    if (!exploration->chernoff)
        return false;
    if (query->kind == QUERY_CURVE) {
        chernoff_spread(exploration->chernoff, aim_at(query->deadline).deadline);
        for (size_t i = 0; i < query->point_count; i += POINTS_OF_A_LINE) {
            const size_t middle = FLINT_MIN(i + POINTS_OF_A_LINE / 2, query->point_count - 1);
            offer_best(evidence, exploration, aim_at(query->points + middle));
        }
        return false;
    }
    const ChernoffAim aim =
        query->kind == QUERY_TAIL
            ? aim_at(query->deadline)
            : (ChernoffAim){.log_probability = rational_log(query->probability) - DEADLINE_SAFETY};
    chernoff_explore(exploration->chernoff, aim, query->rough);
    offer_best(evidence, exploration, aim);
    return false;
}

static void explain(Arena *arena, Sentences *sentences, const Argument *argument,
                    const fmpq *deadline, size_t order) {
    (void)order;
    const Exponential *witness = argument_witness(argument);
    const CheckedExponential *checked = argument_checked(argument, ARGUMENT_EXPONENTIAL);
    sentences_add(arena, sentences,
                  "Let eta be a supermartingale of order 1, alpha ~ %s and theta ~ %s. Then "
                  "exp(alpha*eta + offset + theta*cost so far), with an offset for each template, "
                  "does not grow on average, in any of %zu cases.",
                  rational_decimal(arena, witness->alpha, 6, ROUND_UP),
                  rational_decimal(arena, witness->theta, 6, ROUND_DOWN),
                  argument_obligations(argument));
    sentences_add(arena, sentences,
                  "So E[exp(theta*T)] <= exp(%s), and Markov's inequality divides that by "
                  "exp(theta*%s).",
                  rational_decimal(arena, checked->log_mean, 6, ROUND_UP),
                  rational_pretty(arena, deadline));
}

const Finder EXPONENTIAL_FINDER = {.stage = STAGE_TEMPLATES, .find = find, .explain = explain};
