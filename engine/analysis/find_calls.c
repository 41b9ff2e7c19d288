/* The finder of tables for procedures. It chooses how many states to list, and how far and how
 * finely to unroll them; the rule does all the rest. */
#include "engine/analysis/finder.h"
#include "engine/calls/exponent.h"
#include "engine/calls/horizon.h"
#include "engine/checker/calls.h"
#include "engine/proof/calls/sides.h"

#include <math.h>

enum {
    FIRST_SIZE = 1 << 9,
    CHEAP_SIZE = 1 << 15, /* listing so much takes some milliseconds */
    DEFAULT_SIZE = 1 << 21,
    SIZE_FACTOR = 8,
    DEFAULT_PATIENCE = 20000,
    CHERNOFF_PATIENCE = 50,
    CURVE_EXPONENTS = 4
};

/* A table that leaves out only paths of at least this depth (CallStates) is worth solving. Once
 * only those of the second depth are left, it probably never closes. */
static const double FAIR_DEPTH = 24;
static const double GREAT_DEPTH = 80;

/* The share of a tail that may be due to the runs that leave the table. */
static const double TIGHT = 1e-7;

/* Unrolling does not tell probabilities far below this apart. */
static const double RESOLVED = 1e15 * TINY;

/* What later questions about the program start from. */
typedef struct {
    const Argument *states; /* the largest table so far; or NULL */
    size_t size;            /* the last that was tried */
    const char *refusal;    /* why that one failed; or NULL */
    const Argument *moments;
    const Argument *tails; /* the last, with the states it rests on */
    const Argument *tails_states;
} KeptCalls;

typedef struct {
    Evidence *evidence;
    const Query *query;
    Workspace *workspace;
    Arena *arena; /* the workspace's own */
    KeptCalls *kept;
    double unroll;
    const Argument
        *scale; /* the states, with the equations in the unit that tails are counted in */
} Finding;

static const CheckedCalls *checked_of(const Argument *argument) {
    return argument_checked(argument, ARGUMENT_CALLS);
}

static const CallStates *table_of(const Finding *finding) {
    return checked_of(finding->kept->states)->table;
}

static double unit_of(const Argument *argument) {
    return rational_to_double(checked_of(argument)->unit, ROUND_UP);
}

static size_t scaled(const Finding *finding, double amount, size_t most) {
    return (size_t)fmin(fmax(1, amount * finding->unroll), (double)most);
}

/* Hands the checker a witness on top of `base`, which may be NULL. Nothing is added yet. */
static const Argument *propose(Arena *arena, const Finding *finding, CallsWitness witness,
                               const Argument *base, Error *error) {
    Proposal proposal = {ARGUMENT_CALLS, arena_copy(arena, &witness, 1, sizeof witness), {0}};
    if (finding->workspace->facts)
        LIST_PUSH(arena, &proposal.uses, finding->workspace->facts);
    if (base)
        LIST_PUSH(arena, &proposal.uses, base);
    return workspace_offer(arena, finding->workspace, proposal, error);
}

/* Solves the equations of `base`, and keeps the argument for as long as the program is. */
static const Argument *offer(const Finding *finding, CallsWitness witness, const Argument *base) {
    Error error;
    witness.coarsening = checked_of(base)->witness->coarsening;
    if (witness.patience == 0)
        witness.patience = scaled(finding, DEFAULT_PATIENCE, MOST_PATIENCE);
    return propose(workspace_kept(finding->workspace), finding, witness, base, &error);
}

static bool is_about_moments(const Query *query) {
    return query->kind == QUERY_MOMENTS || query->kind == QUERY_CENTRAL;
}

/* Only a closed table bounds the moments from above, so for those it pays to look further. */
static bool is_worth_solving(const Finding *finding, const CallStates *table) {
    if (isinf(table->depth))
        return true;
    const bool large = finding->kept->size >= CHEAP_SIZE;
    if (!is_about_moments(finding->query))
        return table->depth >= FAIR_DEPTH || large;
    return table->obstacle ? table->depth >= GREAT_DEPTH || large
                           : table->depth >= GREAT_DEPTH && large;
}

/* Lists more states than before, if there are more and the budget has room for them. */
static bool enlarge(Finding *finding) {
    KeptCalls *kept = finding->kept;
    const size_t budget = scaled(finding, DEFAULT_SIZE, MOST_CALL_STATES);
    if (kept->states && isinf(table_of(finding)->depth))
        return false;
    while (kept->size < budget && !kept->refusal) {
        if (kept->size >= CHEAP_SIZE)
            evidence_publish(finding->evidence);
        kept->size = FLINT_MIN(budget, kept->size == 0 ? FIRST_SIZE : SIZE_FACTOR * kept->size);
        workspace_progress(finding->workspace, "a table of calls");
        Arena attempt = {0};
        Error error;
        const Argument *states =
            propose(&attempt, finding, (CallsWitness){.size = kept->size}, NULL, &error);
        if (!states) {
            /* An error with a place is about the program, and no larger size mends it. */
            if (error.at.line > 0 || kept->size == budget)
                kept->refusal = string_copy(workspace_kept(finding->workspace), error.message);
        } else if (kept->size == budget || is_worth_solving(finding, checked_of(states)->table)) {
            arena_adopt(workspace_kept(finding->workspace), &attempt);
            kept->states = states;
            return true;
        }
        arena_clear(&attempt);
    }
    return false;
}

static void note_open_table(const Finding *finding) {
    const CallStates *table = table_of(finding);
    finding->evidence->note =
        table->obstacle
            ? string_format(finding->arena,
                            "a table of calls cannot list every outcome of '%.80s' on line %u",
                            table->obstacle->text, table->obstacle->at.line)
            : string_format(finding->arena,
                            "the calls reach more states than the %zu of the table; if they are "
                            "finitely many, a larger 'set unroll' may cover them",
                            table->states.count);
}

static bool find_moments(Finding *finding) {
    KeptCalls *kept = finding->kept;
    if (!is_worth_solving(finding, table_of(finding)))
        enlarge(finding);
    const size_t order = finding->query->order;
    const CheckedCalls *known = checked_of(kept->moments);
    if (!known || known->table != table_of(finding) || known->witness->order < order) {
        workspace_progress(finding->workspace, "moments from the table of calls");
        kept->moments = offer(finding, (CallsWitness){.order = order}, kept->states);
    }
    if (!kept->moments)
        return false;
    evidence_add(finding->evidence, kept->moments);
    if (!table_of(finding)->closed) {
        note_open_table(finding);
        return false;
    }
    const fmpq **upper = checked_of(kept->moments)->moments[BOUND_UPPER];
    return upper[order] != NULL;
}

/* The best exponent for the query's probability, or for a deadline; theta is 0 if there is none. */
static Exponent search_exponent(const Finding *finding, const fmpq *deadline) {
    const CheckedCalls *states = checked_of(finding->kept->states);
    ExponentGoal goal = {0};
    if (deadline)
        goal.deadline =
            fmin(rational_to_double(rational_div(finding->arena, deadline, states->unit), ROUND_UP),
                 VAST);
    else
        goal.log_probability = rational_log(finding->query->probability);
    return exponent_search(states->systems[BOUND_UPPER], goal, 1000 * CHERNOFF_PATIENCE);
}

static bool offer_exponent(const Finding *finding, Exponent exponent) {
    enum { THETA_DIGITS = 6 };
    if (exponent.theta == 0)
        return false;
    Arena *arena = finding->arena;
    const Argument *states = finding->kept->states;
    const fmpq *theta =
        rational_div(arena, rational_from_double(arena, exponent.theta), checked_of(states)->unit);
    const CallsWitness witness = {.patience = 2 * CHERNOFF_PATIENCE,
                                  .theta =
                                      rational_shorten(arena, theta, THETA_DIGITS, ROUND_DOWN)};
    Error error;
    const Argument *argument = propose(arena, finding, witness, states, &error);
    if (argument)
        evidence_add(finding->evidence, argument);
    return argument != NULL;
}

/* Chernoff's bound needs one number for each unknown, so it reaches where unrolling does not. */
static bool find_chernoff(const Finding *finding) {
    const Query *query = finding->query;
    if (!table_of(finding)->closed)
        return false;
    workspace_progress(finding->workspace, "Chernoff's bound from the table of calls");
    if (query->kind != QUERY_CURVE) {
        const fmpq *deadline = query->kind == QUERY_TAIL ? query->deadline : NULL;
        const Exponent exponent = search_exponent(finding, deadline);
        return offer_exponent(finding, exponent) && (!deadline || exponent.value < -1);
    }
    bool found = false;
    for (size_t i = 0; i < CURVE_EXPONENTS; i++) {
        const size_t back = i * query->point_count / (2 * CURVE_EXPONENTS);
        const fmpq *deadline = query->points + query->point_count - 1 - back;
        if (fmpq_sgn(deadline) > 0)
            found |= offer_exponent(finding, search_exponent(finding, deadline));
    }
    return found;
}

/* The share of the budget that unrolling up to a cost takes. */
static double effort_for(const Finding *finding, double cost) {
    const Recurrences *system = checked_of(finding->scale)->systems[BOUND_UPPER];
    return horizon_effort(system, cost / unit_of(finding->scale), MOST_CALL_HORIZON) /
           finding->unroll;
}

/* Rounds the costs to a larger unit, if that is needed to reach this cost and changes them little.
 * Returns the effort that is left. */
static double coarsen_for(Finding *finding, double cost) {
    static const double LIGHT_EFFORT = 1.0 / 16;
    static const double FINE = 1.0 / 64; /* of a typical cost */
    static const double COARSE = 1.0 / 16;
    static const double LONG_HORIZON = 0x1p16;
    double effort = effort_for(finding, cost);
    const double typical = effort > LIGHT_EFFORT ? horizon_typical_cost(table_of(finding)) : 0;
    while (effort > LIGHT_EFFORT) {
        const double unit = unit_of(finding->scale);
        const double room = floor(log2(typical * (effort > 1 ? COARSE : FINE) / unit));
        const double excess = isinf(effort) ? cost / unit / LONG_HORIZON : sqrt(effort);
        const size_t coarsening = checked_of(finding->scale)->witness->coarsening;
        const double steps = fmin(room, fmax(1, ceil(log2(excess))));
        const bool too_little_room = isfinite(effort) && log2(effort) > 2 * room;
        if (steps < 1 || (double)coarsening + steps > MOST_COARSENING || too_little_room)
            break;
        Error error;
        const Argument *scale = propose(workspace_kept(finding->workspace), finding,
                                        (CallsWitness){.coarsening = coarsening + (size_t)steps},
                                        finding->kept->states, &error);
        if (!scale)
            break;
        finding->scale = scale;
        effort = effort_for(finding, cost);
    }
    return effort;
}

/* The cost that an argument's tail is unrolled to. */
static double reach_of(const Argument *tails) {
    return (double)checked_of(tails)->tails.horizon * unit_of(tails);
}

static bool has_tails(const Finding *finding) {
    return finding->kept->tails && finding->kept->tails_states == finding->kept->states;
}

/* The upper bound at the horizon of the kept tails. */
static double last_upper(const Finding *finding) {
    const CallTails *tails = &checked_of(finding->kept->tails)->tails;
    return tails->above[BOUND_UPPER][tails->horizon - 1];
}

/* Makes the kept tails reach that cost. False if that is beyond the budget. */
static bool unroll_to(Finding *finding, double cost) {
    KeptCalls *kept = finding->kept;
    const bool exact = has_tails(finding) && checked_of(kept->tails)->witness->coarsening == 0;
    if (has_tails(finding) && reach_of(kept->tails) >= cost &&
        (exact || reach_of(kept->tails) < 2 * cost))
        return true;
    if (coarsen_for(finding, cost) > 1)
        return false;
    workspace_progress(finding->workspace,
                       string_format(finding->arena, "unrolling the calls to %.6g", cost));
    const double units = fmin(floor(cost / unit_of(finding->scale)) + 1, MOST_CALL_HORIZON);
    const Argument *tails =
        offer(finding, (CallsWitness){.horizon = (size_t)units}, finding->scale);
    if (tails) {
        kept->tails = tails;
        kept->tails_states = kept->states;
    }
    return tails != NULL;
}

/* Unrolls further and further, until the upper tail falls to the probability, or never will. */
static bool unroll_for_probability(Finding *finding) {
    const CheckedCalls *states = checked_of(finding->kept->states);
    const Recurrences *system = states->systems[BOUND_UPPER];
    const double unit = unit_of(finding->kept->states);
    const double log_probability = fmax(rational_log(finding->query->probability), log(RESOLVED));
    double cost = unit * horizon_first(system);
    if (states->table->closed && !horizon_has_cycles(system)) {
        const double most = (double)system->unknowns[system->root].most + 1;
        if (has_tails(finding) && log(last_upper(finding)) < log_probability - DEADLINE_SAFETY)
            return true;
        cost = unit * fmin(most, search_exponent(finding, NULL).value + 1);
    }
    while (unroll_to(finding, cost)) {
        const Argument *argument = finding->kept->tails;
        const CallTails *tails = &checked_of(argument)->tails;
        if (log(last_upper(finding)) < log_probability - DEADLINE_SAFETY)
            return true;
        if (!states->table->closed && horizon_levels_off(tails))
            return true;
        const double forecast = horizon_forecast(tails, log_probability) * unit_of(argument);
        cost = reach_of(argument);
        if (forecast > 4 * cost && coarsen_for(finding, forecast / 2) > 1)
            return false;
        cost = forecast == 0 ? 2 * cost : fmin(fmax(1.1 * forecast, 1.3 * cost), 8 * cost);
    }
    return false;
}

/* Whether the runs that leave the table make no difference to the answer. */
static bool is_tight(const Finding *finding) {
    const Query *query = finding->query;
    const Arguments alone = {&finding->kept->tails, 1, 1};
    Arena scratch = {0};
    const Bound *ends[2];
    for (Direction side = BOUND_UPPER; side <= BOUND_LOWER; side++)
        ends[side] = query->kind == QUERY_DEADLINE
                         ? bound_deadline(&scratch, alone, query->probability, side)
                         : bound_tail(&scratch, alone, query->deadline, side);
    bool tight = ends[BOUND_UPPER] && ends[BOUND_LOWER];
    if (tight) {
        const double upper = rational_to_double(bound_value(ends[BOUND_UPPER]), ROUND_UP);
        const double lower = rational_to_double(bound_value(ends[BOUND_LOWER]), ROUND_DOWN);
        const bool rough = query->rough || query->kind == QUERY_CURVE;
        tight = upper - lower <= (rough ? 0.01 : TIGHT) * upper + RESOLVED;
    }
    arena_clear(&scratch);
    return tight;
}

/* Where the deadline is out of reach, the tail at an earlier one still bounds it. */
static void unroll_in_part(Finding *finding, double cost) {
    const double share = finding->query->kind == QUERY_CURVE ? 0.5 : 0.1;
    cost = fmin(cost, MOST_CALL_HORIZON * unit_of(finding->scale));
    while (cost > unit_of(finding->scale) && effort_for(finding, cost) > share)
        cost *= 0.7;
    unroll_to(finding, cost);
}

static bool find_tails(Finding *finding) {
    const Query *query = finding->query;
    const bool for_probability = query->kind == QUERY_DEADLINE;
    const double deadline =
        for_probability ? 0 : fmin(rational_to_double(query->deadline, ROUND_UP), VAST);
    bool reached;
    double upper_before = INFINITY;
    for (;;) {
        finding->scale = finding->kept->states;
        reached = for_probability ? unroll_for_probability(finding) : unroll_to(finding, deadline);
        if (has_tails(finding))
            evidence_add(finding->evidence, finding->kept->tails);
        if (!reached || table_of(finding)->closed || is_tight(finding))
            break;

        /* Choices and rounded costs leave a gap that more states do not close. */
        const Arguments alone = {&finding->kept->tails, 1, 1};
        const Bound *bound =
            for_probability ? bound_deadline(finding->arena, alone, query->probability, BOUND_UPPER)
                            : bound_tail(finding->arena, alone, query->deadline, BOUND_UPPER);
        const double upper = bound ? rational_to_double(bound_value(bound), ROUND_UP) : INFINITY;
        const bool informative = for_probability ? bound != NULL : upper < 0.99;
        if (informative && upper > upper_before * (1 - TIGHT))
            break;
        upper_before = upper;
        if (!enlarge(finding)) {
            note_open_table(finding);
            break;
        }
    }
    const bool rounded = checked_of(finding->scale)->witness->coarsening > 0;
    const bool minute = for_probability ? rational_log(query->probability) < log(RESOLVED)
                                        : reached && last_upper(finding) < RESOLVED;
    if (reached && !rounded && !minute)
        return table_of(finding)->closed;
    const bool bounded = find_chernoff(finding);
    if (reached)
        return table_of(finding)->closed;
    finding->evidence->note = "the calls are not unrolled that far, as that takes too long; a "
                              "larger 'set unroll' may do it";
    if (!for_probability && (!bounded || query->kind == QUERY_CURVE)) {
        unroll_in_part(finding, deadline);
        if (has_tails(finding))
            evidence_add(finding->evidence, finding->kept->tails);
    }
    return bounded;
}

static bool find(Evidence *evidence, const Query *query) {
    Workspace *workspace = evidence->workspace;
    if (workspace->setup.graph->routines.count == 0)
        return false;
    const double unroll = workspace->problem->unroll;
    void **slot = workspace_state(workspace, string_format(&workspace->arena, "calls %a", unroll));
    if (!*slot)
        *slot = NEW(workspace_kept(workspace), KeptCalls, 1);
    Finding finding = {evidence, query, workspace, &workspace->arena, *slot, unroll, NULL};
    if (!finding.kept->states && !enlarge(&finding)) {
        evidence->note = finding.kept->refusal;
        return false;
    }
    return is_about_moments(query) ? find_moments(&finding) : find_tails(&finding);
}

static void explain(Arena *arena, Sentences *sentences, const Argument *argument,
                    const fmpq *deadline, size_t order) {
    const CheckedCalls *calls = checked_of(argument);
    const CallStates *table = calls->table;
    const Recurrences *system = calls->systems[BOUND_UPPER];
    sentences_add(arena, sentences,
                  "A table lists %zu states: a place in a procedure, with its live variables and "
                  "without its callers. They give %zu equations for the cost until the return, in "
                  "which a call is a convolution.",
                  table->states.count - (CALL_STATE_LOST + 1), system->count - CONSTANT_COUNT);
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
