#include "engine/analysis/gather.h"

#include "engine/analysis/find_closed.h"
#include "engine/analysis/report.h"
#include "engine/proof/table/steps.h"

#include <math.h>

/* The room between a lower and an upper bound is their ratio. Below the first of these no other
 * enclosure is tried. Below the second the templates get only a glance, and below the third a brief
 * search: those that need more are several times too large. */
static const double CLOSED = 1.02;
static const double TIGHT = 1.1;
static const double NARROW = 1.5;

bool gather_keeps_to_templates(const Problem *problem) {
    return problem->degree.mode != DEGREE_AUTO || problem->templates.count > 0 ||
           problem->solver != SOLVER_AUTO || problem->invariant_mode == INVARIANTS_TRUST;
}

const Bound *gather_answer(Arena *arena, Arguments arguments, const Query *query,
                           Direction direction) {
    return query->kind == QUERY_DEADLINE
               ? bound_deadline(arena, arguments, query->probability, direction)
               : bound_tail(arena, arguments, query->deadline, direction);
}

/* The logarithm of upper / lower. */
static double log_ratio(const Bound *lower, const Bound *upper) {
    if (upper && fmpq_is_zero(bound_value(upper)))
        return 0;
    if (!lower || !upper || fmpq_sgn(bound_value(lower)) <= 0)
        return INFINITY;
    return rational_log(bound_value(upper)) - rational_log(bound_value(lower));
}

/* The room that is left, as a ratio of costs. So that of a k-th moment counts by its k-th root; and
 * that of a small probability by its exponent, which is about proportional to the deadline. */
static double room_left(const Evidence *evidence, const Query *query) {
    Arena scratch = {0};
    double room = 0;
    if (query_is_about_moments(query)) {
        const MomentBounds moments = bound_moments(&scratch, evidence->arguments, query->order);
        room = moments.order < query->order ? INFINITY : 0;
        for (size_t k = 1; k <= moments.order; k++)
            room = fmax(room, log_ratio(moments.lower[k], moments.upper[k]) / (double)k);
    } else {
        const Bound *upper = gather_answer(&scratch, evidence->arguments, query, BOUND_UPPER);
        const Bound *lower = gather_answer(&scratch, evidence->arguments, query, BOUND_LOWER);
        room = log_ratio(lower, upper);
        if (query->kind != QUERY_DEADLINE && room > 0 && isfinite(room))
            room /= fmax(1, -rational_log(bound_value(upper)));
    }
    arena_clear(&scratch);
    return exp(room);
}

/* Asks the finders of a stage in turn, until one leaves nothing to gain. */
static bool run_stage(Evidence *evidence, const Query *query, FinderStage stage) {
    for (ArgumentKind kind = 0; kind < ARGUMENT_KIND_COUNT; kind++) {
        if (finder_of(kind)->stage != stage)
            continue;
        if (stage != STAGE_TEMPLATES)
            evidence_publish(evidence);
        if (finder_of(kind)->find(evidence, query) ||
            (stage == STAGE_ENCLOSURE && room_left(evidence, query) <= CLOSED))
            return true;
    }
    return false;
}

bool gather_enclosure(Evidence *evidence, const Query *query) {
    if (evidence->workspace->problem->unroll <= 0)
        return false;
    return run_stage(evidence, query, STAGE_ENCLOSURE) || room_left(evidence, query) <= NARROW;
}

static bool run_martingales(Evidence *evidence, const Query *query, Effort effort) {
    evidence->effort = effort;
    evidence->declined = false;
    return MARTINGALE_FINDER.find(evidence, query);
}

/* Whether max or H gave bounds up to the order, where a brief search for a polynomial gave no mean,
 * or one that grows faster. Then a long search for polynomials is in vain. */
static bool needs_specials(const Evidence *evidence, size_t order) {
    Workspace *workspace = evidence->workspace;
    if (!closed_level(evidence, order) || !program_has_inputs(workspace->setup.graph->program))
        return false;
    Arena *arena = &workspace->arena;
    const ClosedForm *mean = bound_formula(arena, closed_level(evidence, 1), 1);
    if (evidence->upper_order == 0)
        return closed_as_poly(arena, mean) == NULL;
    const Argument *polynomial = evidence_attempt(evidence, 1)->argument;
    return closed_compare_growth(mean, bound_formula(arena, polynomial, 1)) < 0;
}

/* Whether the mean has a polynomial, but one that max or H outdo. Its higher orders are then far
 * too large, and worth no more than a brief search. */
static bool polynomials_are_outdone(const Evidence *evidence) {
    return evidence->upper_order > 0 && !evidence->workspace->problem->full_search &&
           needs_specials(evidence, 1);
}

/* A grid can take a second, which is too long for the step after a change. If the templates of a
 * continuous program come easily, that step is left to them. */
static bool leaves_grid_for_later(Evidence *evidence, const Query *query) {
    const Workspace *workspace = evidence->workspace;
    if (!workspace->problem->hasty || workspace->problem->unroll <= 0 ||
        evidence->upper_order == 0 ||
        steps_are_discrete(workspace->setup.graph, false, &(Error){0}))
        return false;
    run_martingales(evidence, query, EFFORT_FORMULA);
    if (evidence->upper_order < query->order)
        return false;
    evidence->note = "a grid may narrow these, and 'synth' tries one";
    return true;
}

/* A polynomial that is exact is the best answer, and is often found at once. A formula can only
 * come from a template or a drift function, so with inputs these are sought in any case. */
static void gather_moments(Evidence *evidence, const Query *query) {
    const Workspace *workspace = evidence->workspace;
    if (gather_keeps_to_templates(workspace->problem)) {
        if (closed_is_chosen(workspace))
            CLOSED_FINDER.find(evidence, query);
        else
            run_martingales(evidence, query, EFFORT_FULL);
        return;
    }
    if (run_martingales(evidence, query, EFFORT_BRIEF))
        return;
    const bool has_inputs = program_has_inputs(workspace->setup.graph->program);
    if (!has_inputs && leaves_grid_for_later(evidence, query))
        return;
    if (has_inputs && closed_find_exact(evidence, query) && !workspace->problem->full_search)
        return;
    const bool narrow = gather_enclosure(evidence, query);
    const bool full = !narrow || workspace->problem->full_search;
    if (!full && !has_inputs)
        return;
    evidence->effort = full ? EFFORT_FULL : EFFORT_FORMULA;
    CLOSED_FINDER.find(evidence, query);
    if (run_stage(evidence, query, STAGE_FURTHER) && !workspace->problem->full_search)
        evidence->effort = EFFORT_FORMULA;
    if (needs_specials(evidence, 1))
        evidence->effort = EFFORT_FORMULA;
    if (!needs_specials(evidence, full ? query->order : 1) && !polynomials_are_outdone(evidence))
        run_martingales(evidence, query, evidence->effort);
}

static void run_tail_methods(Evidence *evidence, const Query *query) {
    workspace_progress(evidence->workspace, "tail bounds");
    if (evidence->workspace->problem->tails == TAILS_MARKOV)
        MARKOV_FINDER.find(evidence, query);
    else
        run_stage(evidence, query, STAGE_TEMPLATES);
}

/* Before an order that takes a long search, the tail methods make the most of the orders below it.
 * So a higher order, or one that fails or runs out of time, never gives a worse tail. */
static void gather_from_templates(Evidence *evidence, const Query *query, Effort effort) {
    Query moments = {.kind = QUERY_MOMENTS, .order = query->order};
    const Workspace *workspace = evidence->workspace;
    const bool chosen = closed_is_chosen(workspace);
    const bool exact = !chosen && run_martingales(evidence, &moments, EFFORT_BRIEF);
    if (chosen ||
        (!exact && effort > EFFORT_BRIEF && !gather_keeps_to_templates(workspace->problem)))
        CLOSED_FINDER.find(evidence, &moments);
    const bool search_on = effort > EFFORT_BRIEF && !chosen &&
                           !needs_specials(evidence, query->order) &&
                           !polynomials_are_outdone(evidence);
    while (search_on && evidence->declined) {
        if (evidence->upper_order > 0) {
            evidence->effort = effort;
            run_tail_methods(evidence, query);
        }
        moments.order = evidence->upper_order + 1;
        run_martingales(evidence, &moments, effort);
        if (evidence->declined)
            break;
        moments.order = query->order;
        run_martingales(evidence, &moments, EFFORT_BRIEF);
    }
    evidence->effort = effort;
    run_tail_methods(evidence, query);
}

/* Where a table has left no room, the templates' bound is only of interest beside it. */
static void glance_at_templates(Evidence *evidence, const Query *query) {
    run_martingales(evidence, &(Query){.kind = QUERY_MOMENTS, .order = query->order},
                    EFFORT_GLANCE);
    if (!evidence->declined)
        run_tail_methods(evidence, query);
}

/* A table may have the moments although the deadline is too far to unroll, and so may another
 * kind of argument that bounds no tail itself. */
static void gather_from_all_moments(Evidence *evidence, const Query *query) {
    Arena *arena = &evidence->workspace->arena;
    const Query moments = {.kind = QUERY_MOMENTS, .order = query->order};
    const bool exact = evidence->upper_order == query->order &&
                       evidence_attempt(evidence, query->order)->level->tight;
    if (exact || gather_keeps_to_templates(evidence->workspace->problem))
        return;
    const char *note = evidence->note; /* about the tail, which is what was asked */
    gather_enclosure(evidence, &moments);
    evidence->note = note ? note : evidence->note;
    const Bound *mean = bound_moment(arena, evidence->arguments, 1, BOUND_UPPER);
    if (!mean || finder_of(argument_kind(bound_argument(mean)))->stage == STAGE_GROUNDWORK)
        return;
    evidence->all_moments = true;
    run_tail_methods(evidence, query);
    evidence->all_moments = false;
}

/* The effort for the templates' tail, where another argument has left it little to gain. */
static Effort effort_beside(const Problem *problem) {
    if (gather_keeps_to_templates(problem))
        return EFFORT_FULL;
    if (!problem->full_search)
        return EFFORT_BRIEF;
    return problem->hasty ? EFFORT_AMPLE : EFFORT_FULL;
}

static void gather_tails(Evidence *evidence, const Query *query) {
    const Problem *problem = evidence->workspace->problem;
    const bool best = problem->tails == TAILS_BEST;
    const bool asked = problem->full_search || gather_keeps_to_templates(problem);
    bool narrow = best && gather_enclosure(evidence, query);
    if (narrow && !asked && room_left(evidence, query) <= TIGHT) {
        glance_at_templates(evidence, query);
        return;
    }
    if (best && !narrow) {
        evidence->effort = EFFORT_FULL;
        narrow = run_stage(evidence, query, STAGE_FURTHER);
    }
    gather_from_templates(evidence, query, narrow ? effort_beside(problem) : EFFORT_FULL);
    if (!narrow && (best || evidence->upper_order == 0))
        gather_from_all_moments(evidence, query);
}

void gather(Evidence *evidence, const Query *query) {
    if (query_is_about_moments(query))
        gather_moments(evidence, query);
    else
        gather_tails(evidence, query);
}

void gather_report_none(const Evidence *evidence, json_t *answer) {
    const Attempt *first = evidence_attempt(evidence, 1);
    report_string(answer, "status", "none");
    report_string(answer, "reason",
                  first && first->reason ? first->reason : "no bound on the tail is that small");
}
