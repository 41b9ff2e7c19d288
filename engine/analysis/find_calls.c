/* The finder of tables for procedures. It chooses how many states to list, and how far and how
 * finely to unroll them; the rule does all the rest. */
#include "engine/analysis/calls_finding.h"
#include "engine/analysis/gather.h"

#include <math.h>

enum {
    FIRST_SIZE = 1 << 9,
    CHEAP_SIZE = 1 << 15, /* listing so much takes some milliseconds */
    DEFAULT_SIZE = 2500000,
    SIZE_FACTOR = 8,
    DEFAULT_PATIENCE = 20000
};

/* A table that leaves out only paths of at least this depth (CallStates) is worth solving. Once
 * only those of the second depth are left, it probably never closes. */
static const double FAIR_DEPTH = 24;
static const double GREAT_DEPTH = 80;

static size_t scaled(const CallsFinding *finding, double amount, size_t most) {
    return (size_t)fmin(fmax(1, amount * finding->unroll), (double)most);
}

/* Hands the checker a witness on top of `base`, which may be NULL. Nothing is added yet. */
static const Argument *propose(Arena *arena, const CallsFinding *finding, CallsWitness witness,
                               const Argument *base, Error *error) {
    Proposal proposal = {ARGUMENT_CALLS, arena_copy(arena, &witness, 1, sizeof witness), {0}};
    if (finding->workspace->facts)
        LIST_PUSH(arena, &proposal.uses, finding->workspace->facts);
    if (base)
        LIST_PUSH(arena, &proposal.uses, base);
    return workspace_offer(arena, finding->workspace, proposal, error);
}

const Argument *calls_offer(Arena *arena, const CallsFinding *finding, CallsWitness witness,
                            const Argument *base) {
    Error ignored;
    if (witness.patience == 0)
        witness.patience = scaled(finding, DEFAULT_PATIENCE, MOST_PATIENCE);
    return propose(arena, finding, witness, base, &ignored);
}

/* Only a closed table bounds the moments from above, so for those it pays to look further. */
static bool is_worth_solving(const CallsFinding *finding, const CallStates *table) {
    if (isinf(table->depth))
        return true;
    const bool large = finding->kept->size >= CHEAP_SIZE;
    if (!query_is_about_moments(finding->query))
        return table->depth >= FAIR_DEPTH || large;
    return table->obstacle ? table->depth >= GREAT_DEPTH || large
                           : table->depth >= GREAT_DEPTH && large;
}

bool calls_enlarge(CallsFinding *finding) {
    KeptCalls *kept = finding->kept;
    const size_t budget = scaled(finding, DEFAULT_SIZE, MOST_CALL_STATES);
    if (kept->states && isinf(calls_table(finding)->depth))
        return false;
    while (kept->size < budget && !kept->refusal) {
        if (kept->size >= CHEAP_SIZE)
            evidence_publish(finding->evidence);
        kept->size = kept->size == 0 ? FIRST_SIZE : SIZE_FACTOR * kept->size;
        if (2 * kept->size > budget)
            kept->size = budget;
        workspace_progress(finding->workspace, "a table of calls");
        Arena attempt = {0};
        Error error;
        const Argument *states =
            propose(&attempt, finding, (CallsWitness){.size = kept->size}, NULL, &error);
        if (!states) {
            /* An error with a place is about the program, and no larger size mends it. */
            if (error.at.line > 0 || kept->size == budget)
                kept->refusal = string_copy(workspace_kept(finding->workspace), error.message);
        } else if (kept->size == budget ||
                   is_worth_solving(finding, checked_calls(states)->table)) {
            arena_adopt(workspace_kept(finding->workspace), &attempt);
            kept->states = states;
            return true;
        }
        arena_clear(&attempt);
    }
    return false;
}

void calls_note_open(const CallsFinding *finding) {
    const CallStates *table = calls_table(finding);
    finding->evidence->note =
        table->obstacle
            ? string_format(finding->arena,
                            "a table of calls cannot list every outcome of '%.80s' on line %u",
                            table->obstacle->text, table->obstacle->at.line)
            : string_format(finding->arena,
                            "the calls reach more states than the %zu of the table; if they are "
                            "finitely many, a larger 'set unroll' may cover them",
                            call_states_count(table));
}

static bool find_moments(CallsFinding *finding) {
    KeptCalls *kept = finding->kept;
    if (!is_worth_solving(finding, calls_table(finding)))
        calls_enlarge(finding);
    const size_t order = finding->query->order;
    const CheckedCalls *known = checked_calls(kept->moments);
    if (!known || known->table != calls_table(finding) || known->witness->order < order) {
        workspace_progress(finding->workspace, "moments from the table of calls");
        kept->moments = calls_offer(workspace_kept(finding->workspace), finding,
                                    (CallsWitness){.order = order}, kept->states);
    }
    if (!kept->moments)
        return false;
    evidence_add(finding->evidence, kept->moments);
    if (!calls_table(finding)->closed) {
        calls_note_open(finding);
        return false;
    }
    const fmpq **upper = checked_calls(kept->moments)->moments[BOUND_UPPER];
    return upper[order] != NULL;
}

static bool is_tight_at(Arguments arguments, const Query *query, const fmpq *deadline,
                        double tolerance) {
    Arena scratch = {0};
    double ends[2];
    for (Direction side = BOUND_UPPER; side <= BOUND_LOWER; side++) {
        const Bound *bound = deadline
                                 ? bound_tail(&scratch, arguments, deadline, side)
                                 : bound_deadline(&scratch, arguments, query->probability, side);
        ends[side] = bound ? rational_to_double(bound_value(bound), ROUND_UP) : NAN;
    }
    arena_clear(&scratch);
    return ends[BOUND_UPPER] - ends[BOUND_LOWER] <= tolerance * ends[BOUND_UPPER] + CALLS_RESOLVED;
}

bool calls_are_tight(const Query *query, Arguments arguments, double tolerance) {
    enum { CURVE_STRIDE = 16 };
    if (query->rough || query->kind == QUERY_CURVE)
        tolerance = 1e-2;
    for (size_t i = 0; query->kind == QUERY_CURVE && i < query->point_count; i += CURVE_STRIDE)
        if (fmpq_sgn(query->points + i) > 0 &&
            !is_tight_at(arguments, query, query->points + i, tolerance))
            return false;
    return is_tight_at(arguments, query, query->kind == QUERY_DEADLINE ? NULL : query->deadline,
                       tolerance);
}

/* Whether the answer lies where only Chernoff's bound can follow it. */
static bool is_minute(const CallsFinding *finding) {
    const Query *query = finding->query;
    if (query->kind == QUERY_DEADLINE)
        return rational_log(query->probability) < log(CALLS_RESOLVED);
    const CallTails *tails = &checked_calls(finding->kept->unrolled)->tails;
    const double last = tails->above[BOUND_UPPER][tails->horizon - 1];
    return last > 0 && last < CALLS_RESOLVED;
}

/* The answer from the unrolled tails alone; infinite if that says next to nothing. */
static double upper_answer(const CallsFinding *finding) {
    const Query *query = finding->query;
    const Arguments alone = {&finding->kept->unrolled, 1, 1};
    const Bound *bound = gather_answer(finding->arena, alone, query, BOUND_UPPER);
    const double upper = bound ? rational_to_double(bound_value(bound), ROUND_UP) : INFINITY;
    return query->kind == QUERY_DEADLINE || upper < 0.99 ? upper : INFINITY;
}

/* Lists more states for as long as the runs that leave the table spoil the answer. */
static void find_open_tails(CallsFinding *finding) {
    static const double TOLERANCE = 1e-7; /* an answer shows seven digits */
    const Query *query = finding->query;
    for (double before = INFINITY; !calls_table(finding)->closed;) {
        if (!calls_find_unrolled(finding)) {
            if (query->kind != QUERY_DEADLINE)
                calls_unroll_in_part(finding);
            return;
        }
        if (calls_are_tight(query, (Arguments){&finding->kept->unrolled, 1, 1}, TOLERANCE))
            return;

        /* Choices and rounded costs leave a gap that more states do not close. */
        const double upper = upper_answer(finding);
        if (isfinite(upper) && upper > before * (1 - TOLERANCE))
            return;
        before = upper;
        if (!calls_enlarge(finding)) {
            calls_note_open(finding);
            return;
        }
    }
}

static bool find_tails(CallsFinding *finding) {
    find_open_tails(finding);
    if (!calls_table(finding)->closed)
        return false;
    if (calls_find_on_circle(finding))
        return true;
    const bool reached = calls_find_unrolled(finding);
    if (reached && checked_calls(finding->kept->unrolled)->witness->coarsening == 0 &&
        !is_minute(finding))
        return true;
    const bool bounded = calls_find_chernoff(finding);
    const QueryKind kind = finding->query->kind;
    if (!reached && (kind == QUERY_CURVE || (kind == QUERY_TAIL && !bounded)))
        calls_unroll_in_part(finding);
    return reached || bounded;
}

static bool find(Evidence *evidence, const Query *query) {
    Workspace *workspace = evidence->workspace;
    if (workspace->setup.graph->routines.count == 0)
        return false;
    const double unroll =
        query->states > 0 ? (double)query->states / DEFAULT_STATES : workspace->problem->unroll;
    void **slot = workspace_state(workspace, string_format(&workspace->arena, "calls %a", unroll));
    if (!*slot)
        *slot = NEW(workspace_kept(workspace), KeptCalls, 1);
    CallsFinding finding = {evidence, query, workspace, &workspace->arena, *slot, unroll, NULL};
    if (!finding.kept->states && !calls_enlarge(&finding)) {
        evidence->note = finding.kept->refusal;
        return false;
    }
    return query_is_about_moments(query) ? find_moments(&finding) : find_tails(&finding);
}

static void explain(Arena *arena, Sentences *sentences, const Argument *argument,
                    const fmpq *deadline, size_t order) {
    const CheckedCalls *calls = checked_calls(argument);
    const CallStates *table = calls->table;
    const Recurrences *system = calls->systems[BOUND_UPPER];
    sentences_add(arena, sentences,
                  "A table lists %zu states: a place in a procedure, with its live variables and "
                  "without its callers. They give %zu equations for the cost until the return, in "
                  "which a call is a convolution.",
                  call_states_count(table), system->count - CONSTANT_COUNT);
    if (!table->closed)
        sentences_add(arena, sentences,
                      "A run that leaves the table counts as passing every deadline for the upper "
                      "bound, and as ending there for the lower one.");
    if (table->has_choices)
        sentences_add(arena, sentences,
                      "The upper bound takes the worst option at each choice, for each cost or "
                      "order separately; a lower bound on the tail follows one scheduler.");
    if (calls->systems[BOUND_LOWER] != system)
        sentences_add(arena, sentences, "Each cost is rounded outward to a multiple of %s.",
                      rational_pretty(arena, calls->unit));
    if (!deadline)
        sentences_add(arena, sentences,
                      "They are solved for the moments up to order %zu, rounding outward.", order);
    else if (calls->witness->points > 0)
        sentences_add(arena, sentences,
                      "They give E[z^T] at %zu points with |z| = exp(%s), and Fourier's inversion "
                      "gives the probability of each cost, with a bound on all errors.",
                      calls->witness->points, rational_pretty(arena, calls->witness->theta));
    else if (calls->growth)
        sentences_add(arena, sentences,
                      "They give E[exp(%s T)] <= %s, and Markov's inequality for that gives the "
                      "tail.",
                      rational_pretty(arena, calls->witness->theta),
                      rational_decimal(arena, calls->growth, 6, ROUND_UP));
    else
        sentences_add(
            arena, sentences,
            "They are solved for the probability of each cost below %s, rounding "
            "outward.",
            rational_pretty(arena, rational_mul(arena, calls->unit,
                                                rational_of(arena, (slong)calls->tails.horizon))));
}

const Finder CALLS_FINDER = {.stage = STAGE_ENCLOSURE, .find = find, .explain = explain};
