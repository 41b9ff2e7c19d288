#include "engine/analysis/synthesis.h"

#include "engine/analysis/gather.h"
#include "engine/analysis/record.h"
#include "engine/checker/witnesses.h"
#include "engine/graph/draws.h"
#include "engine/proof/stopping.h"
#include "engine/proof/table/steps.h"

#include <string.h>

/* How many more moments of the steps are sought for the sake of a lower bound. */
enum { EXTRA_MOMENTS = 6 };

static Arena *kept(const Synthesis *synthesis) {
    return workspace_kept(synthesis->workspace);
}

static void show_progress(void *context, size_t order, size_t degree) {
    const Synthesis *synthesis = context;
    char activity[80];
    snprintf(activity, sizeof activity, "%sorder %zu, degree %zu",
             synthesis->upper ? "lower bound of " : "", order, degree);
    workspace_progress(synthesis->workspace, activity);
}

/* Whether optional stopping can be proved for a submartingale: so many moments of the steps must be
 * finite. Those past its own order are sought only while that is cheap. */
static bool stops_in_time(void *context, const Martingale *martingale) {
    Synthesis *synthesis = context;
    Synthesis *steps = synthesis->steps;
    const size_t needs = stopping_order(martingale);
    if (needs > FLINT_MIN(MAX_ORDER, martingale->order + EXTRA_MOMENTS))
        return false;
    const Attempt *attempt = NULL;
    for (size_t k = 1; k <= needs; k++) {
        if (k > martingale->order && attempt && !search_is_cheap(&steps->search, attempt->level))
            return false;
        attempt = synthesis_try(steps, k, synthesis->search.effort);
        synthesis->steps_declined |= !attempt;
        if (!attempt || !attempt->argument)
            return false;
    }
    return true;
}

/* Which martingales a synthesis seeks. */
typedef struct {
    Direction direction;
    bool of_steps; /* it counts steps although T counts ticks, and not with the user's templates */
    bool unfolded;
} Goal;

/* A table has no formula, and the user may want the templates' moments. */
static bool tables_serve(const Workspace *workspace, Goal goal) {
    const Problem *problem = workspace->problem;
    const Graph *graph = workspace->setup.graph;
    Error ignored;
    return !goal.of_steps && !problem->full_search && problem->unroll > 0 &&
           problem->tails == TAILS_BEST && !gather_keeps_to_templates(problem) &&
           graph->routines.count == 0 && !program_has_inputs(graph->program) &&
           steps_are_discrete(graph, false, &ignored);
}

/* Names all that the martingales depend on, besides the program and the facts. */
static const char *settings_key(Workspace *workspace, Goal goal, Degree degree) {
    const Problem *problem = workspace->problem;
    Text key = {.arena = &workspace->arena};
    text_printf(&key, "%d %d %d %s %s %d %d %zu %d\n", tables_serve(workspace, goal), goal.unfolded,
                goal.of_steps, DIRECTION_NAMES[goal.direction],
                COST_NAMES[goal.of_steps ? COST_STEPS : workspace->invariant.graph->cost],
                problem->invariant_mode == INVARIANTS_TRUST, (int)degree.mode,
                degree.mode == DEGREE_AUTO ? 0 : degree.value, (int)problem->solver);
    for (size_t i = 0; !goal.of_steps && i < problem->templates.count; i++) {
        const AddedTemplate *added = &problem->templates.items[i];
        const char *basis = added->basis ? added->basis : "";
        text_printf(&key, "template %u:%u %zu %zu %s\n", added->at.line, added->at.column,
                    added->degree, strlen(basis), basis);
    }
    return key.bytes;
}

/* The task outlasts the question, so the user's templates are read again into the kept arena. */
static SynthesisTask task_new(Workspace *workspace, Goal goal) {
    Arena *arena = workspace_kept(workspace);
    const Invariant *invariant = argument_checked(workspace->facts, ARGUMENT_INVARIANT);
    SynthesisTask task = {.invariant = invariant,
                          .graph = invariant->graph,
                          .tables_serve = tables_serve(workspace, goal),
                          .plain = workspace->problem->invariant_mode == INVARIANTS_TRUST};
    Setup setup;
    Error ignored;
    if (goal.of_steps)
        task.graph = draws_read_as_branches(
            arena, graph_build(arena, task.graph->program, COST_STEPS), invariant->draws);
    else if (setup_build(arena, &setup, workspace->setup.graph, workspace->problem, &ignored))
        task.choices = setup.choices;
    return task;
}

/* The synthesis from the cache, or a new one; in either case for this workspace. */
static Synthesis *synthesis_for(Workspace *workspace, Goal goal) {
    Arena *arena = workspace_kept(workspace);
    const Degree degree = goal.of_steps ? (Degree){DEGREE_AUTO, 0} : workspace->problem->degree;
    const char *settings = settings_key(workspace, goal, degree);
    void **slot = workspace_state(workspace, settings);
    Synthesis *synthesis = *slot;
    if (!synthesis) {
        *slot = synthesis = NEW(arena, Synthesis, 1);
        synthesis->key = string_format(arena, "%s%s", settings, workspace->key);
        synthesis->search =
            (Search){.arena = arena,
                     .task = task_new(workspace, goal),
                     .degree = degree,
                     .solver = workspace->problem->solver,
                     .direction = goal.direction,
                     .aside = goal.of_steps,
                     .unfolded = goal.unfolded,
                     .context = synthesis,
                     .progress = show_progress,
                     .admits = goal.direction == BOUND_LOWER ? stops_in_time : NULL};
    }
    synthesis->workspace = workspace;
    synthesis->search.csdp = &workspace->csdp;
    return synthesis;
}

Synthesis *synthesis_upper(Workspace *workspace) {
    Synthesis *synthesis = synthesis_for(workspace, (Goal){.direction = BOUND_UPPER});
    synthesis->reused = synthesis->attempts.count;
    return synthesis;
}

Synthesis *synthesis_unfolded(Workspace *workspace) {
    return synthesis_for(workspace, (Goal){.direction = BOUND_UPPER, .unfolded = true});
}

Synthesis *synthesis_lower(Synthesis *upper) {
    Workspace *workspace = upper->workspace;
    Synthesis *synthesis = synthesis_for(workspace, (Goal){.direction = BOUND_LOWER});
    synthesis->upper = synthesis->steps = upper;
    if (workspace->invariant.graph->cost != COST_STEPS)
        synthesis->steps =
            synthesis_for(workspace, (Goal){.direction = BOUND_UPPER, .of_steps = true});
    return synthesis;
}

static const char *reason_for(Synthesis *synthesis, SearchFailure failure) {
    Arena *arena = &synthesis->workspace->arena;
    if (!search_templates(&synthesis->search, LAYOUT_STANDARD))
        return synthesis->search.limit.message;
    if (failure.inexact)
        return "with recursion, the orders below it must be known exactly";
    if (failure.refused)
        return "the condition of optional stopping could not be proved";
    if (failure.too_large)
        return string_format(
            arena,
            "the template that %s needs is past the limits (degree %d, %d "
            "monomials), or too large for the search",
            graph_place_name(arena, synthesis->search.task.graph, failure.too_large), MAX_DEGREE,
            MAX_MONOMIALS);
    return string_format(
        arena, "no %smartingale of degree %s%zu was found", synthesis->upper ? "sub" : "super",
        synthesis->search.degree.mode == DEGREE_AUTO ? "up to " : "", failure.degree);
}

/* The attempt at the highest order so far; an empty one before the first. */
static Attempt latest(const Synthesis *synthesis) {
    const size_t count = synthesis->attempts.count;
    return count > 0 ? *synthesis->attempts.items[count - 1] : (Attempt){0};
}

static void add_attempt(Synthesis *synthesis, Attempt attempt) {
    Arena *arena = kept(synthesis);
    attempt.order = synthesis->attempts.count + 1;
    if (attempt.argument) {
        attempt.degree = attempt.level->degree;
        attempt.bound = bound_moment(arena, (Arguments){&attempt.argument, 1, 1}, attempt.order,
                                     synthesis->search.direction);
    } else {
        attempt.reason = string_copy(arena, attempt.reason);
    }
    const Attempt *copy = arena_copy(arena, &attempt, 1, sizeof attempt);
    LIST_PUSH(arena, &synthesis->attempts, copy);
    synthesis->needs = EFFORT_GLANCE;
}

/* What a level rests on: the invariant, a supermartingale for so many moments of the steps, and
 * last the level below. */
static Arguments uses_of(Synthesis *synthesis, size_t step_moments, const Argument *below) {
    Arena *arena = &synthesis->workspace->arena;
    const Argument *uses[] = {
        synthesis->workspace->facts,
        step_moments > 0 ? synthesis_reach(synthesis->steps, step_moments)->argument : NULL, below};
    Arguments list = {0};
    for (size_t i = 0; i < COUNT_OF(uses); i++)
        if (uses[i])
            LIST_PUSH(arena, &list, uses[i]);
    return list;
}

/* Hands the checker the level, and first those below it that the last attempt does not share. Each
 * is also appended to `entries`, for the memo. NULL if one is refused. */
static const Argument *offer_level(Synthesis *synthesis, json_t *entries, const Level *level,
                                   Error *error) {
    const Attempt last = latest(synthesis);
    const size_t order = level->martingale.order;
    if (level == level_at(last.level, order))
        return level_argument_at(last.argument, order);
    const Argument *below =
        level->below ? offer_level(synthesis, entries, level->below, error) : NULL;
    if (level->below && !below)
        return NULL;
    const Placement *placement = &level->templates->obligations->placement;
    LevelWitness *witness = NEW(kept(synthesis), LevelWitness, 1);
    if (!below)
        *witness = (LevelWitness){.direction = synthesis->search.direction,
                                  .cost = placement->graph->cost,
                                  .plain = placement->plain,
                                  .templated = placement->templated,
                                  .split = placement->split};
    witness->eta = level_eta(level);
    witness->proofs = level->proofs;
    const size_t step_moments = synthesis->upper ? stopping_order(&level->martingale) : 0;
    const Proposal proposal = {ARGUMENT_MARTINGALE, witness,
                               uses_of(synthesis, step_moments, below)};
    const Argument *argument =
        workspace_offer(kept(synthesis), synthesis->workspace, proposal, error);
    if (argument)
        json_array_append_new(
            entries, json_pack("{sososbsoso}", "layout", encode_size(level->templates->layout),
                               "degree", encode_size(level->degree), "csdp", level->by_csdp,
                               "steps", encode_size(step_moments), "witness",
                               MARTINGALE_RULE.encode(argument_premises(argument), witness)));
    return argument;
}

/* NULL, with the failure set, if none is found. */
static const Level *search_level(Synthesis *synthesis, SearchFailure *failure) {
    const Level *below = latest(synthesis).level;
    const Level *level = NULL;
    *failure = (SearchFailure){0};
    synthesis->steps_declined = false;
    if (synthesis->upper) {
        failure->inexact =
            below && !below->tight && synthesis->search.task.graph->routines.count > 0;
        if (failure->inexact)
            return NULL;
        const Level *upper =
            synthesis_reach(synthesis->upper, synthesis->attempts.count + 1)->level;
        if (upper && upper->tight)
            level = search_mirror(&synthesis->search, below, upper);
    }
    if (!level && !synthesis->steps_declined)
        level = search_next(&synthesis->search, failure, below);
    failure->declined |= synthesis->steps_declined;
    return level;
}

/* Adds the next order's attempt, and records it as {"levels"} or {"reason", "degree"}. False if the
 * search declines. */
static bool find_next_order(Synthesis *synthesis, Effort effort) {
    Workspace *workspace = synthesis->workspace;
    SearchFailure failure;
    synthesis->search.effort = effort;
    Attempt attempt = {.level = search_level(synthesis, &failure)};
    if (failure.declined) {
        synthesis->needs = effort + 1;
        return false;
    }
    Error refusal;
    json_t *entries = json_array();
    attempt.argument =
        attempt.level ? offer_level(synthesis, entries, attempt.level, &refusal) : NULL;
    if (!attempt.argument)
        attempt =
            (Attempt){.reason = attempt.level ? refusal.message : reason_for(synthesis, failure),
                      .degree = failure.degree};
    json_t *record = attempt.argument ? json_pack("[{sO}]", "levels", entries)
                                      : json_pack("[{ssso}]", "reason", attempt.reason, "degree",
                                                  encode_size(attempt.degree));
    json_decref(entries);
    const char *text = record_from(&workspace->arena, record);
    if (synthesis->key)
        workspace_remember(workspace, synthesis->key, text);
    add_attempt(synthesis, attempt);
    return true;
}

/* Hands the checker a level from the memo, which stands on `below`; and gives the search its own
 * view of it. The result has no argument if the checker refuses. */
static Attempt recall_level(Synthesis *synthesis, Attempt below, const json_t *entry) {
    Error ignored;
    const Arguments uses = uses_of(synthesis, record_size(entry, "steps"), below.argument);
    const Argument *argument =
        workspace_offer_json(kept(synthesis), synthesis->workspace, ARGUMENT_MARTINGALE, uses,
                             json_object_get(entry, "witness"), &ignored);
    const CheckedLevel *checked = argument_checked(argument, ARGUMENT_MARTINGALE);
    if (!checked)
        return (Attempt){0};
    const Level level = {
        .below = below.level,
        .templates = search_templates(&synthesis->search, (Layout)record_size(entry, "layout")),
        .martingale = checked->martingale,
        .proofs = checked->proofs,
        .degree = record_size(entry, "degree"),
        .by_csdp = json_is_true(json_object_get(entry, "csdp"))};
    return (Attempt){.argument = argument, .level = level_new(kept(synthesis), level)};
}

/* Adds the attempt that a record describes. False if the checker refuses it. */
static bool recall_order(Synthesis *synthesis, const char *text) {
    const json_t *record = record_part(&synthesis->workspace->arena, text, 0);
    const json_t *entries = json_object_get(record, "levels");
    if (!entries) {
        add_attempt(synthesis,
                    (Attempt){.reason = json_string_value(json_object_get(record, "reason")),
                              .degree = record_size(record, "degree")});
        return true;
    }
    const Attempt last = latest(synthesis);
    const size_t shared = last.order + 1 - json_array_size(entries);
    Attempt attempt = {.argument = level_argument_at(last.argument, shared),
                       .level = level_at(last.level, shared)};
    for (size_t i = 0; i < json_array_size(entries); i++) {
        attempt = recall_level(synthesis, attempt, json_array_get(entries, i));
        if (!attempt.argument)
            return false;
    }
    add_attempt(synthesis, attempt);
    return true;
}

static bool has_reached(const Synthesis *synthesis, size_t order) {
    const Attempt last = latest(synthesis);
    return last.order >= order || (last.order > 0 && !last.argument);
}

bool synthesis_knows(Synthesis *synthesis, size_t order) {
    const Host *host = synthesis->workspace->host;
    while (!has_reached(synthesis, order)) {
        const char *record =
            synthesis->key ? host->recall(host->context, synthesis->key, synthesis->attempts.count)
                           : NULL;
        if (!record)
            return false;
        if (recall_order(synthesis, record))
            synthesis->reused = synthesis->attempts.count;
        else
            synthesis->key = NULL;
    }
    return true;
}

const Attempt *synthesis_try(Synthesis *synthesis, size_t order, Effort effort) {
    while (!synthesis_knows(synthesis, order))
        if (effort < synthesis->needs || !find_next_order(synthesis, effort))
            return NULL;
    return synthesis->attempts.items[FLINT_MIN(order, synthesis->attempts.count) - 1];
}

const Attempt *synthesis_reach(Synthesis *synthesis, size_t order) {
    return synthesis_try(synthesis, order, EFFORT_FULL);
}

bool synthesis_trial(Trial *trial, size_t *degree, Synthesis *synthesis, Error *error) {
    const Attempt *attempt = synthesis_reach(synthesis, synthesis->workspace->problem->order);
    const Level *top = attempt->level || attempt->order == 1
                           ? attempt->level
                           : synthesis_reach(synthesis, attempt->order - 1)->level;
    *degree = attempt->level ? attempt->degree : search_degree(&synthesis->search, top);
    *trial = (Trial){.templates = top ? top->templates
                                      : search_templates(&synthesis->search, LAYOUT_STANDARD),
                     .below = level_at(top, attempt->order - 1),
                     .degrees = {degree, 1, 1}};
    *error = synthesis->search.limit;
    return trial->templates != NULL;
}
