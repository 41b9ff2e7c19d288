/* The finder of the polynomial that makes the most of intervals for the moments. */
#include "engine/algebra/notation.h"
#include "engine/analysis/finder.h"
#include "engine/checker/witnesses.h"
#include "engine/tail/majorant.h"

#include <math.h>

enum { MOST_BISECTIONS = 80, MOST_ROUGH_BISECTIONS = 8 };

static const double FINE_TOLERANCE = 1e-7;
static const double ROUGH_TOLERANCE = 1e-2;

typedef struct {
    Evidence *evidence;
    Arena *arena;
    Moments moments;
    Arguments uses; /* that show those moments */
    MajorantSearch *search;
} Attempts;

/* NULL if no polynomial is found. */
static const MajorantWitness *propose(const Attempts *attempts, const fmpq *deadline,
                                      double tolerance) {
    MajorantWitness *witness = NEW(attempts->arena, MajorantWitness, 1);
    witness->deadline = rational_copy(attempts->arena, deadline);
    return majorant_find(attempts->arena, &witness->polynomial, attempts->search, deadline,
                         tolerance)
               ? witness
               : NULL;
}

static void offer(const Attempts *attempts, const MajorantWitness *witness) {
    if (witness)
        evidence_offer(attempts->arena, attempts->evidence,
                       (Proposal){ARGUMENT_MAJORANT, witness, attempts->uses});
}

/* The logarithm of the bound that the checker will find; infinite for no polynomial. */
static double log_bound(const Attempts *attempts, const MajorantWitness *witness) {
    const fmpq *mean =
        witness ? majorant_mean(attempts->arena, &witness->polynomial, &attempts->moments) : NULL;
    return mean && fmpq_sgn(mean) > 0 ? rational_log(mean) : INFINITY;
}

/* Bisects from Markov's deadline down. Far from the answer a rough polynomial decides as well. */
static void find_deadline(const Attempts *attempts, const Query *query) {
    Arena *arena = attempts->arena;
    const Evidence *evidence = attempts->evidence;
    const Arguments markov = evidence_of_kind(
        arena, evidence->all_moments ? evidence->arguments : evidence->templates, ARGUMENT_MARKOV);
    const Bound *start = bound_deadline(arena, markov, query->probability, BOUND_UPPER);
    if (!start)
        return;
    const double aim = rational_log(query->probability) - DEADLINE_SAFETY;
    const fmpq *low = rational_of(arena, 0);
    const fmpq *high = bound_value(start);
    const MajorantWitness *best = NULL;
    for (size_t i = 0; i < (query->rough ? MOST_ROUGH_BISECTIONS : MOST_BISECTIONS); i++) {
        fmpq *middle = rational_add(arena, low, high);
        fmpq_div_2exp(middle, middle, 1);
        const fmpq *unit = deadline_unit(arena, evidence->workspace->setup.graph, middle);
        middle = rational_round_to(arena, middle, unit, ROUND_UP);
        if (fmpq_cmp(middle, high) >= 0 ||
            rational_log(rational_div(arena, high, middle)) < DEADLINE_SAFETY / 100)
            break;
        const MajorantWitness *witness = propose(attempts, middle, ROUGH_TOLERANCE);
        const double excess = log_bound(attempts, witness) - aim;
        if (excess > 0 && excess <= 0.1 && !query->rough)
            witness = propose(attempts, middle, FINE_TOLERANCE);
        if (log_bound(attempts, witness) <= aim) {
            best = witness;
            high = middle;
        } else {
            low = middle;
        }
    }
    offer(attempts, best);
}

static bool find(Evidence *evidence, const Query *query) {
    Arena *arena = &evidence->workspace->arena;
    if (evidence->upper_order > 1)
        evidence_submartingale(evidence, evidence->effort);
    const MomentBounds bounds = bound_moments(
        arena, evidence->all_moments ? evidence->arguments : evidence->templates, query->order);
    Attempts attempts = {evidence, arena, bound_intervals(arena, &bounds),
                         evidence_behind(arena, &bounds), NULL};
    attempts.search = bounds.order > 0 ? majorant_search_new(arena, &attempts.moments) : NULL;
    if (!attempts.search)
        return false;
    if (query->kind == QUERY_DEADLINE)
        find_deadline(&attempts, query);
    if (query->kind == QUERY_TAIL)
        offer(&attempts, propose(&attempts, query->deadline, FINE_TOLERANCE));
    for (size_t i = 0; query->kind == QUERY_CURVE && i < query->point_count; i++)
        offer(&attempts, propose(&attempts, query->points + i, ROUGH_TOLERANCE));
    return false;
}

static void explain(Arena *arena, Sentences *sentences, const Argument *argument,
                    const fmpq *deadline, size_t order) {
    static const char *const names[] = {"t"};
    (void)order;
    const Majorant *majorant = &((const MajorantWitness *)argument_witness(argument))->polynomial;
    const Ring *ring = ring_new(arena, 1);
    Poly *p = poly_zero(arena, ring);
    for (size_t k = 0; k <= majorant->degree; k++)
        poly_add_scaled(p, majorant->of + k, poly_pow(arena, poly_variable(arena, ring, 0), k));
    sentences_add(arena, sentences,
                  "p(t) = %s is positive for t >= 0, and above 1 for t >= %s. So the probability "
                  "is at most E[p(T)], which these intervals bound:",
                  poly_sketch(arena, p, names), rational_pretty(arena, deadline));
    const MomentBounds moments =
        bound_moments(arena, argument_premises(argument)->uses, majorant->degree);
    for (size_t k = 1; k <= moments.order; k++)
        sentences_add(arena, sentences, "%s <= %s <= %s",
                      rational_decimal(arena, bound_value(moments.lower[k]), 6, ROUND_DOWN),
                      moment_name(arena, k),
                      rational_decimal(arena, bound_value(moments.upper[k]), 6, ROUND_UP));
    if (argument_checked(bound_argument(moments.lower[1]), ARGUMENT_MARTINGALE))
        sentences_add(arena, sentences,
                      "The lower ends come from a submartingale whose condition of optional "
                      "stopping is proved.");
}

const Finder MAJORANT_FINDER = {.stage = STAGE_TEMPLATES, .find = find, .explain = explain};
