/* Chooses how far, and in which unit, to unroll the tail of a table of calls. */
#include "engine/analysis/calls_finding.h"
#include "engine/calls/horizon.h"

#include <math.h>

static double unit_of(const Argument *argument) {
    return rational_to_double(checked_calls(argument)->unit, ROUND_UP);
}

/* The share of the budget that unrolling up to a cost takes. */
static double effort_for(const CallsFinding *finding, double cost) {
    const Recurrences *system = checked_calls(finding->scale)->systems[BOUND_UPPER];
    return horizon_effort(system, cost / unit_of(finding->scale), MOST_CALL_HORIZON) /
           finding->unroll;
}

/* Rounds the costs to a larger unit, if that is needed to reach this cost and changes them little.
 * Returns the effort that is left. */
static double coarsen_for(CallsFinding *finding, double cost) {
    static const double LIGHT_EFFORT = 1.0 / 16;
    static const double FINE = 1.0 / 64; /* of a typical cost */
    static const double COARSE = 1.0 / 16;
    static const double LONG_HORIZON = 0x1p16;
    double effort = effort_for(finding, cost);
    const double typical = effort > LIGHT_EFFORT ? horizon_typical_cost(calls_table(finding)) : 0;
    while (effort > LIGHT_EFFORT) {
        const double unit = unit_of(finding->scale);
        const double room = floor(log2(typical * (effort > 1 ? COARSE : FINE) / unit));
        const double excess = isinf(effort) ? cost / unit / LONG_HORIZON : sqrt(effort);
        const size_t coarsening = checked_calls(finding->scale)->witness->coarsening;
        const double steps = fmin(room, fmax(1, ceil(log2(excess))));
        const bool too_little_room = isfinite(effort) && log2(effort) > 2 * room;
        if (steps < 1 || (double)coarsening + steps > MOST_COARSENING || too_little_room)
            break;
        const Argument *scale = calls_offer(
            workspace_kept(finding->workspace), finding,
            (CallsWitness){.coarsening = coarsening + (size_t)steps}, finding->kept->states);
        if (!scale)
            break;
        finding->scale = scale;
        effort = effort_for(finding, cost);
    }
    return effort;
}

/* The cost that an argument's tail is unrolled to. */
static double reach_of(const Argument *tails) {
    return (double)checked_calls(tails)->tails.horizon * unit_of(tails);
}

static bool has_tails(const CallsFinding *finding) {
    const Argument *unrolled = finding->kept->unrolled;
    return unrolled && checked_calls(unrolled)->table == calls_table(finding);
}

/* The upper bound at the horizon of the kept tails. */
static double last_upper(const CallsFinding *finding) {
    const CallTails *tails = &checked_calls(finding->kept->unrolled)->tails;
    return tails->above[BOUND_UPPER][tails->horizon - 1];
}

/* Makes the kept tails reach that cost. False if that is beyond the budget. */
static bool unroll_to(CallsFinding *finding, double cost) {
    KeptCalls *kept = finding->kept;
    const bool exact =
        has_tails(finding) && checked_calls(kept->unrolled)->witness->coarsening == 0;
    if (has_tails(finding) && reach_of(kept->unrolled) >= cost &&
        (exact || reach_of(kept->unrolled) < 2 * cost))
        return true;
    if (coarsen_for(finding, cost) > 1)
        return false;
    workspace_progress(finding->workspace,
                       string_format(finding->arena, "unrolling the calls to %.6g", cost));
    const double units = fmin(floor(cost / unit_of(finding->scale)) + 1, MOST_CALL_HORIZON);
    const CallsWitness witness = {.coarsening = checked_calls(finding->scale)->witness->coarsening,
                                  .horizon = (size_t)units};
    const Argument *tails =
        calls_offer(workspace_kept(finding->workspace), finding, witness, finding->scale);
    if (tails)
        kept->unrolled = tails;
    return tails != NULL;
}

/* Unrolls further and further, until the upper tail falls to the probability, or never will. */
static bool unroll_for_probability(CallsFinding *finding) {
    const CheckedCalls *states = checked_calls(finding->kept->states);
    const Recurrences *system = states->systems[BOUND_UPPER];
    const double unit = unit_of(finding->kept->states);
    const double log_probability =
        fmax(rational_log(finding->query->probability), log(CALLS_RESOLVED));
    double cost = unit * horizon_first(system);
    if (states->table->closed && !horizon_has_cycles(system)) {
        const double most = (double)system->unknowns[system->root].most + 1;
        if (has_tails(finding) && log(last_upper(finding)) < log_probability - DEADLINE_SAFETY)
            return true;
        const double chernoff = calls_exponent(finding, NULL, log_probability).value;
        cost = unit * fmin(most, chernoff + 1);
    }
    while (unroll_to(finding, cost)) {
        const Argument *argument = finding->kept->unrolled;
        const CallTails *tails = &checked_calls(argument)->tails;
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

static double deadline_of(const Query *query) {
    return fmin(rational_to_double(query->deadline, ROUND_UP), VAST);
}

static void add_tails(const CallsFinding *finding) {
    if (has_tails(finding))
        evidence_add(finding->evidence, finding->kept->unrolled);
}

void calls_unroll_in_part(CallsFinding *finding) {
    const double share = finding->query->kind == QUERY_CURVE ? 0.5 : 0.1;
    double cost = fmin(deadline_of(finding->query), MOST_CALL_HORIZON * unit_of(finding->scale));
    while (cost > unit_of(finding->scale) && effort_for(finding, cost) > share)
        cost *= 0.7;
    unroll_to(finding, cost);
    add_tails(finding);
}

static void note_too_far(const CallsFinding *finding) {
    finding->evidence->note = "the calls are not unrolled that far, as that takes too long; a "
                              "larger 'set unroll' may do it";
    if (!has_tails(finding) || finding->query->kind != QUERY_DEADLINE)
        return;
    const CallTails *tails = &checked_calls(finding->kept->unrolled)->tails;
    const double *lower = tails->above[BOUND_LOWER];
    const double last = lower[tails->horizon - 1];
    if (last > 0 && last < 0.999 && last > 0.99 * lower[tails->horizon / 2])
        finding->evidence->note = string_format(
            finding->arena,
            "the tail levels off near %.3g, as if that share of the runs never ends", last);
}

bool calls_find_unrolled(CallsFinding *finding) {
    const Query *query = finding->query;
    finding->scale = finding->kept->states;
    const bool reached = query->kind == QUERY_DEADLINE ? unroll_for_probability(finding)
                                                       : unroll_to(finding, deadline_of(query));
    add_tails(finding);
    if (!reached)
        note_too_far(finding);
    return reached;
}
