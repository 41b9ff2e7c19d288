/* The finder for Markov's inequality: it offers each moment that has a bound. */
#include "engine/analysis/finder.h"
#include "engine/checker/witnesses.h"

/* For each order, the argument whose moment was offered last. */
typedef struct {
    const Argument *offered[MAX_ORDER + 1];
} Offers;

static bool find(Evidence *evidence, const Query *query) {
    Arena *arena = &evidence->workspace->arena;
    if (!evidence->scratch[ARGUMENT_MARKOV])
        evidence->scratch[ARGUMENT_MARKOV] = NEW(arena, Offers, 1);
    Offers *offers = evidence->scratch[ARGUMENT_MARKOV];
    const Arguments known = evidence->all_moments ? evidence->arguments : evidence->templates;
    for (size_t k = 1; k <= query->order; k++) {
        const Bound *moment = bound_moment(arena, known, k, BOUND_UPPER);
        if (!moment || bound_argument(moment) == offers->offered[k])
            continue;
        offers->offered[k] = bound_argument(moment);
        MarkovWitness *witness = NEW(arena, MarkovWitness, 1);
        witness->order = k;
        evidence_offer(arena, evidence,
                       (Proposal){ARGUMENT_MARKOV, witness, {&offers->offered[k], 1, 1}});
    }
    return false;
}

static void explain(Arena *arena, Sentences *sentences, const Argument *argument,
                    const fmpq *deadline, size_t order) {
    (void)order;
    const size_t k = ((const MarkovWitness *)argument_witness(argument))->order;
    const Bound *moment = bound_moment(arena, argument_premises(argument)->uses, k, BOUND_UPPER);
    const char *name = moment_name(arena, k);
    sentences_add(arena, sentences, "By Markov's inequality it is at most %s/%s%s, and %s <= %s.",
                  name, rational_pretty(arena, deadline),
                  k > 1 ? string_format(arena, "^%zu", k) : "", name,
                  rational_decimal(arena, bound_value(moment), 6, ROUND_UP));
}

const Finder MARKOV_FINDER = {.stage = STAGE_TEMPLATES, .find = find, .explain = explain};
