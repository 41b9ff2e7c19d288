#include "engine/proof/obligations.h"

#include "engine/algebra/notation.h"
#include "engine/graph/distribution.h"
#include "engine/graph/routines.h"

#include <string.h>

enum { MAX_ATOMS = 32, MAX_LEAVES = 256, MAX_ORIGIN_CASES = 16 * MAX_CASES };

/* One random outcome so far. */
typedef struct Thread {
    const struct Thread *next;
    const Path *path;
    size_t at;
    bool random;   /* chance has acted on the path */
    bool averaged; /* a draw on the path has no known value */
    bool called;   /* the path steps over a call, whose course the scheduler may have seen */
} Thread;

/* A case in the making. */
typedef struct {
    const Region *region;
    const Poly *denominator;
    const Path *dividing;
    const Thread *running;
    const Thread *settled;
    size_t threads;
} Draft;

typedef struct {
    Arena *arena;
    Obligations *obligations;
    LIST(Draft) drafts;
} Walk;

FactUse placement_fact_use(const Placement *placement) {
    return placement->plain ? USE_WRITTEN : USE_ALL;
}

static const Thread *push(Arena *arena, const Thread *list, Thread thread) {
    thread.next = list;
    return arena_copy(arena, &thread, 1, sizeof thread);
}

static Thread moved(Thread thread, const Path *path) {
    thread.path = path;
    thread.at = path->edge->target;
    return thread;
}

/* Continues the draft with `thread` on each part of its region where the condition holds. */
static bool fork_draft(Walk *walk, Draft draft, Thread thread, const Pred *condition) {
    Regions cases = {0};
    if (!condition || !region_split(walk->arena, &cases, draft.region, condition))
        return false;
    draft.running = push(walk->arena, draft.running, thread);
    for (size_t i = cases.count; i-- > 0;) {
        draft.region = cases.items[i];
        LIST_PUSH(walk->arena, &walk->drafts, draft);
    }
    return true;
}

/* A test or a demonic branch. Neither may see a draw that is averaged over. */
static bool follow_edges(Walk *walk, Draft draft, Thread thread, const Location *location) {
    if (location->kind == LOCATION_DEMON && (thread.averaged || thread.called))
        return false;
    const VarSet integers = walk->obligations->placement.plain ? NO_VARIABLES : location->integers;
    for (size_t e = location->edge_count; e-- > 0;) {
        const Edge *edge = &location->edges[e];
        const Pred *guard = pred_tighten(walk->arena, edge->guard, integers);
        if (!fork_draft(walk, draft,
                        moved(thread, path_extend(walk->arena, thread.path, location, edge)),
                        path_pull_back_pred(walk->arena, thread.path, guard)))
            return false;
    }
    return true;
}

/* The value of a CHOOSE or a FLOOR is a fresh variable with a range, so the inequality must hold
 * for all of that range. After chance has acted, each outcome would need a variable of its own. */
static bool follow_choice(Walk *walk, Draft draft, Thread thread, const Location *location) {
    const Pred *range = NULL;
    const Path *path = path_extend_fresh(
        walk->arena, &range, walk->obligations->placement.graph->program, thread.path, location);
    return !thread.random && path && fork_draft(walk, draft, moved(thread, path), range);
}

/* The one value that p has at the thread's location throughout the region, or NULL. */
static const fmpq *known_value(Arena *arena, const Draft *draft, Thread thread, const Poly *p) {
    p = path_pull_back(arena, thread.path, p);
    p = p ? region_reduce(arena, draft->region, p) : NULL;
    return p && poly_is_constant(p) ? poly_constant_term(arena, p) : NULL;
}

/* The floor of a known ratio is known too. */
static bool follow_floor(Walk *walk, Draft draft, Thread thread, const Location *location) {
    Arena *arena = walk->arena;
    const Ratio ratio = location->statement->ratio;
    const fmpq *numerator = known_value(arena, &draft, thread, ratio.numerator);
    const fmpq *denominator = known_value(arena, &draft, thread, ratio.denominator);
    if (!numerator || !denominator || fmpq_sgn(denominator) <= 0)
        return follow_choice(walk, draft, thread, location);
    Path *path = path_extend(arena, thread.path, location, &location->edges[0]);
    path->value = poly_constant(
        arena, ratio.numerator->ring,
        rational_round(arena, rational_div(arena, numerator, denominator), ROUND_DOWN));
    return fork_draft(walk, draft, moved(thread, path), &PRED_TRUE);
}

/* A Hypergeometric's j-th divisor is positive only with j items or more. The number of items is an
 * integer of at least 0, so it is one of 0, ..., LARGE_URN - 1, where the moments are polynomials,
 * or else it is at least LARGE_URN. This takes the small urns, and returns the other condition. */
static const Pred *follow_small_urns(Walk *walk, Draft draft, Thread thread, const Path *step) {
    Arena *arena = walk->arena;
    const Ratios arguments = step->law->arguments;
    const Poly *items = path_pull_back(arena, step->before, arguments.items[0].numerator);
    for (slong size = LARGE_URN - 1; size >= 0; size--) {
        Distribution *law = arena_copy(arena, step->law, 1, sizeof *law);
        law->arguments.items = arena_copy(arena, arguments.items, arguments.count, sizeof(Ratio));
        law->arguments.items[0].numerator = poly_integer(arena, items->ring, size);
        Path *small = arena_copy(arena, step, 1, sizeof *small);
        small->law = law;
        const fmpq *value = rational_of(arena, size);
        if (!fork_draft(walk, draft, moved(thread, small),
                        pred_between(arena, value, items, value)))
            return NULL;
    }
    return pred_between(arena, rational_of(arena, LARGE_URN), items, NULL);
}

/* A draw whose moments divide by the state. As the first chance, it divides every outcome alike. */
static bool follow_dividing_draw(Walk *walk, Draft draft, Thread thread, const Location *location) {
    if (thread.random)
        return false;
    const Path *step = path_extend(walk->arena, thread.path, location, &location->edges[0]);
    thread.random = true;
    thread.averaged = true;
    const Pred *condition = step->law->kind == DIST_HYPERGEOMETRIC
                                ? follow_small_urns(walk, draft, thread, step)
                                : &PRED_TRUE;
    draft.dividing = step;
    return fork_draft(walk, draft, moved(thread, step), condition);
}

/* A probabilistic branch or a draw: all outcomes stay in the one draft. */
static bool follow_chance(Walk *walk, Draft draft, Thread thread, const Location *location) {
    Arena *arena = walk->arena;
    if (location_branches(location)) {
        if (location->kind == LOCATION_SAMPLE)
            return follow_dividing_draw(walk, draft, thread, location);
        if (thread.random)
            return false;
        draft.denominator = path_pull_back(arena, thread.path, location->denominator);
    }
    Atoms atoms = {0};
    if (location->kind == LOCATION_SAMPLE && !walk->obligations->settled[location->edges[0].target])
        atoms = distribution_atoms(arena, &location->statement->distribution, MAX_ATOMS);
    thread.random = true;
    thread.averaged |= location->kind == LOCATION_SAMPLE && atoms.count == 0;
    const size_t outcomes = atoms.count > 0 ? atoms.count : location->edge_count;
    for (size_t i = outcomes; i-- > 0;) {
        Path *path =
            path_extend(arena, thread.path, location, &location->edges[atoms.count > 0 ? 0 : i]);
        if (atoms.count > 0) {
            path->value = poly_constant(arena, walk->obligations->placement.graph->program->ring,
                                        atoms.items[i].value);
            path->chance = atoms.items[i].probability;
        }
        draft.running = push(arena, draft.running, moved(thread, path));
    }
    draft.threads += outcomes - 1;
    LIST_PUSH(arena, &walk->drafts, draft);
    return draft.threads <= MAX_LEAVES;
}

/* A RESUME that receives something begins its cases, which hold for all outputs that the facts at
 * the callee's return allow. */
static bool follow_resume(Walk *walk, Draft draft, Thread thread, const Location *location) {
    const Placement *placement = &walk->obligations->placement;
    if (thread.path)
        return false;
    thread = moved(thread, path_resume(walk->arena, placement->graph, location));
    const Regions regions = invariant_returns(walk->arena, placement->invariant, location->call,
                                              draft.region, placement_fact_use(placement));
    for (size_t i = regions.count; i-- > 0;) {
        draft.region = regions.items[i];
        if (!fork_draft(walk, draft, thread, &PRED_TRUE))
            return false;
    }
    return true;
}

/* Moves the draft's first running thread one step. False where that cannot be done. */
static bool advance(Walk *walk, Draft draft) {
    Thread thread = *draft.running;
    const Location *location = &walk->obligations->placement.graph->locations.items[thread.at];
    draft.running = thread.next;
    if (thread.path && walk->obligations->settled[thread.at]) {
        draft.settled = push(walk->arena, draft.settled, thread);
        LIST_PUSH(walk->arena, &walk->drafts, draft);
        return true;
    }
    if (location_receives(location))
        return follow_resume(walk, draft, thread, location);
    thread.called |= location->kind == LOCATION_CALL;
    switch (location->kind) {
    case LOCATION_PROB:
    case LOCATION_SAMPLE:
        return follow_chance(walk, draft, thread, location);
    case LOCATION_CHOOSE:
        return !thread.called && follow_choice(walk, draft, thread, location);
    case LOCATION_FLOOR:
        return follow_floor(walk, draft, thread, location);
    default:
        return follow_edges(walk, draft, thread, location);
    }
}

static void add_case(Walk *walk, size_t origin, const Draft *draft) {
    Case c = {origin, draft->region, draft->denominator, {0}, draft->dividing};
    c.leaves.items = NEW(walk->arena, Leaf, draft->threads);
    c.leaves.count = draft->threads;
    size_t i = draft->threads;
    for (const Thread *thread = draft->settled; thread; thread = thread->next)
        c.leaves.items[--i] = (Leaf){thread->path, thread->at};
    LIST_PUSH(walk->arena, &walk->obligations->cases, c);
}

static bool add_steps(Walk *walk, size_t origin, const Region *region, size_t *obstacle) {
    const size_t first = walk->obligations->cases.count;
    LIST_PUSH(walk->arena, &walk->drafts,
              (Draft){.region = region,
                      .running = push(walk->arena, NULL, (Thread){.at = origin}),
                      .threads = 1});
    while (walk->drafts.count > 0) {
        const Draft draft = walk->drafts.items[--walk->drafts.count];
        if (!draft.running) {
            add_case(walk, origin, &draft);
            continue;
        }
        *obstacle = draft.running->at;
        if (walk->obligations->cases.count - first > MAX_CASES * 2 || !advance(walk, draft))
            return false;
    }
    return true;
}

/* An integer between two limits equals one of the integers between them. */
static bool split_values(Arena *arena, Regions *regions, const Ring *ring, size_t variable) {
    const Poly *value = poly_variable(arena, ring, variable);
    Regions parts = {0};
    for (size_t i = 0; i < regions->count; i++) {
        const Region *region = regions->items[i];
        const fmpq *low = region_limit(arena, region, variable, false);
        const fmpq *high = region_limit(arena, region, variable, true);
        if (!low || !high || fmpq_cmp_ui(rational_sub(arena, high, low), MAX_CASES) > 0) {
            LIST_PUSH(arena, &parts, region);
            continue;
        }
        for (fmpq *k = rational_round(arena, low, ROUND_UP); fmpq_cmp(k, high) <= 0;
             fmpq_add_si(k, k, 1))
            if (!region_split(arena, &parts, region, pred_between(arena, k, value, k)))
                return false;
    }
    *regions = parts;
    return true;
}

static bool add_cases(Walk *walk, size_t origin, bool floor, size_t *obstacle) {
    const Placement *placement = &walk->obligations->placement;
    const size_t first = walk->obligations->cases.count;
    Regions regions =
        invariant_regions(walk->arena, placement->invariant, origin, placement_fact_use(placement));
    *obstacle = origin;
    FOR_EACH_VARIABLE (v, placement->split[origin])
        if (!varset_has(placement->graph->locations.items[origin].integers, v) ||
            !split_values(walk->arena, &regions, placement->graph->program->ring, v))
            return false;
    const bool goes_on = placement->graph->locations.items[origin].edge_count > 0;
    for (size_t i = 0; goes_on && i < regions.count; i++)
        if (!add_steps(walk, origin, regions.items[i], obstacle) ||
            walk->obligations->cases.count - first > MAX_ORIGIN_CASES)
            return false;
    for (size_t i = 0; floor && i < regions.count; i++)
        add_case(walk, origin, &(Draft){.region = regions.items[i]});
    return true;
}

static bool *find_settled(Arena *arena, const Placement *placement) {
    const size_t count = placement->graph->locations.count;
    bool *settled = arena_copy(arena, placement->templated, count, sizeof(bool));
    for (size_t l = count; l-- > 0;) {
        const Location *location = &placement->graph->locations.items[l];
        bool polynomial = !location->loop_head && !location_branches(location);
        for (size_t e = 0; e < location->edge_count; e++)
            polynomial &= settled[location->edges[e].target];
        settled[l] |= polynomial;
    }
    return settled;
}

/* Gives a floor to the first template on each way through a loop's body. False if a way has none.
 */
static bool floor_body(bool *floors, const Placement *placement, size_t head) {
    const Location *locations = placement->graph->locations.items;
    const size_t end = locations[head].loop_end;
    const size_t body = locations[head].edges[0].target;
    Arena scratch = {0};
    bool *open = NEW(&scratch, bool, placement->graph->locations.count);
    bool cut = body > head;
    open[body] = true;
    for (size_t l = body; l < end; l++) {
        floors[l] |= open[l] && placement->templated[l];
        for (size_t e = 0; open[l] && !placement->templated[l] && e < locations[l].edge_count;
             e++) {
            cut &= locations[l].edges[e].target > l;
            open[locations[l].edges[e].target] = true;
        }
    }
    arena_clear(&scratch);
    return cut;
}

/* Whether the rule for calls needs a template with a floor here. An assumed fact may rely on the
 * callee's return, so then each RESUME needs one. */
static bool holds_summary(const Graph *graph, size_t l, bool assumed) {
    const Location *location = &graph->locations.items[l];
    return routine_begins_at(graph, l) || location_receives(location) ||
           (assumed && location->kind == LOCATION_RESUME);
}

/* Each loop needs a floor on every way round: at its head, or else within its body. Then eta is at
 * least 0 everywhere, as a pre-expectation of values that are. */
static bool *find_floors(Arena *arena, const Placement *placement, size_t *obstacle) {
    const size_t count = placement->graph->locations.count;
    const bool assumed = invariant_is_assumed(placement->invariant);
    bool *floors = NEW(arena, bool, count);
    for (size_t l = 0; l < count; l++) {
        const Location *location = &placement->graph->locations.items[l];
        const bool summary = holds_summary(placement->graph, l, assumed);
        floors[l] |= placement->templated[l] && (placement->plain || location->loop_head ||
                                                 summary || location->kind == LOCATION_RETURN);
        *obstacle = l;
        if (summary && !placement->templated[l])
            return NULL;
        if (location->loop_head && !placement->templated[l] && !floor_body(floors, placement, l))
            return NULL;
    }
    return floors;
}

const Obligations *obligations_derive(Arena *arena, const Placement *placement, size_t *obstacle,
                                      Error *error) {
    const size_t end = placement->graph->locations.count - 1;
    Obligations *obligations = NEW(arena, Obligations, 1);
    *obligations =
        (Obligations){.placement = *placement, .settled = find_settled(arena, placement)};
    Walk walk = {.arena = arena, .obligations = obligations};
    *obstacle = 0;
    if (placement->templated[end]) {
        error_set(error, NOWHERE, "the end cannot have a template");
        return NULL;
    }
    const bool *floors = placement->templated[0] ? find_floors(arena, placement, obstacle) : NULL;
    bool ok = floors != NULL;
    for (size_t l = 0; ok && l < end; l++)
        ok = !placement->templated[l] || add_cases(&walk, l, floors[l], obstacle);
    if (ok)
        return obligations;
    const Statement *statement = placement->graph->locations.items[*obstacle].source;
    error_set(error, statement ? statement->at : NOWHERE,
              placement->templated[*obstacle]
                  ? "%s is past the limit of %d cases; simplify its "
                    "condition or its annotations"
                  : "%s needs a template, or is past the limit of %d cases",
              graph_place_name(arena, placement->graph, *obstacle), MAX_CASES);
    return NULL;
}

const char *const *case_names(Arena *arena, const Graph *graph, const Case *c) {
    const Program *program = graph->program;
    const char **names = arena_copy(arena, graph_names_at(arena, graph, c->origin),
                                    program->ring->slots, sizeof *names);
    const Location *origin = &graph->locations.items[c->origin];
    for (size_t i = 0; location_receives(origin) && i < origin->call->returned.count; i++) {
        const Binding *output = &origin->call->returned.items[i];
        if (!varset_has(location_callee(graph, origin)->outputs, output->variable))
            continue;
        names[varset_next(poly_variables(output->value), 0)] =
            output->variable == program->result
                ? origin->statement->text
                : string_format(arena, "new(%s)", program->names[output->variable]);
    }
    for (const Path *step = c->leaves.count ? c->leaves.items[0].path : NULL; step;
         step = step->before) {
        const size_t used_before = step->before ? step->before->fresh_used : 0;
        if (step->from->kind != LOCATION_FLOOR || step->fresh_used == used_before)
            continue;
        const char *text = step->from->statement->text;
        const char *sign = strstr(text, ":=");
        const char *value = sign ? sign + 2 + strspn(sign + 2, " ") : text;
        names[program->variable_count + used_before] = temporary_name(arena, value);
    }
    return names;
}

const char *case_name(Arena *arena, const Obligations *obligations, const Case *c) {
    const Graph *graph = obligations->placement.graph;
    const char *name =
        string_format(arena, "%s %s", c->leaves.count ? "the step from" : "eta >= 0 at",
                      graph_place_name(arena, graph, c->origin));
    const Pred *given = region_pred(arena, c->region);
    if (given == &PRED_TRUE)
        return name;
    return string_format(arena, "%s where %s", name,
                         pred_text(arena, given, case_names(arena, graph, c)));
}
