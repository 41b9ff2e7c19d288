#include "engine/proof/induction.h"

#include "engine/algebra/notation.h"
#include "engine/graph/routines.h"

enum { MAX_ARRIVALS = 16 * MAX_CASES };

static bool is_usable(FactOrigin origin, FactUse use) {
    return origin == FACT_ANNOTATION || (origin == FACT_INFERRED && use != USE_WRITTEN) ||
           (origin == FACT_ASSUMED && use != USE_PROVED);
}

/* A hypothesis with too many cases is left out, which is safe. */
static Regions assume(Arena *arena, Regions regions, const Pred *pred, VarSet integers) {
    pred = pred_tighten(arena, pred, integers);
    Regions next = {0};
    for (size_t i = 0; i < regions.count; i++)
        if (!region_split(arena, &next, regions.items[i], pred))
            return regions;
    return next;
}

Regions invariant_regions(Arena *arena, const Invariant *invariant, size_t location, FactUse use) {
    const Graph *graph = invariant->graph;
    const VarSet integers =
        use == USE_WRITTEN ? NO_VARIABLES : graph->locations.items[location].integers;
    Regions regions = {0};
    LIST_PUSH(arena, &regions, &EVERYWHERE);
    if (location == 0)
        return assume(arena, regions, graph->initial, integers);
    const Facts facts = invariant->sites[location].facts;
    for (size_t i = 0; i < facts.count; i++)
        if (is_usable(facts.items[i].origin, use))
            regions = assume(arena, regions, facts.items[i].pred, integers);
    return regions;
}

Regions invariant_returns(Arena *arena, const Invariant *invariant, const CallSite *call,
                          const Region *region, FactUse use) {
    const Graph *graph = invariant->graph;
    const VarSet integers =
        use == USE_WRITTEN ? NO_VARIABLES : graph->locations.items[call->exit].integers;
    const Facts facts = invariant->sites[call->exit].facts;
    Regions regions = {0};
    LIST_PUSH(arena, &regions, region);
    for (size_t i = 0; i < facts.count; i++) {
        const Pred *pred = facts.items[i].pred;
        if (!is_usable(facts.items[i].origin, use) ||
            !routine_shows(&graph->routines.items[call->callee], pred_variables(pred)))
            continue;
        pred = bindings_pull_back_pred(arena, call->returned, pred_tighten(arena, pred, integers));
        regions = assume(arena, regions, pred, NO_VARIABLES);
    }
    return regions;
}

bool invariant_is_assumed(const Invariant *invariant) {
    for (size_t l = 0; l < invariant->graph->locations.count; l++)
        for (size_t i = 0; i < invariant->sites[l].facts.count; i++)
            if (invariant->sites[l].facts.items[i].origin == FACT_ASSUMED)
                return true;
    return false;
}

/* Appends to `next` the ways to leave the location that `here` has reached. */
static bool advance(Arena *arena, Arrivals *next, const Invariant *invariant, Arrival here) {
    const Graph *graph = invariant->graph;
    const Location *location = &graph->locations.items[here.target];
    if (location_receives(location)) {
        const Path *path = path_resume(arena, graph, location);
        const Regions regions =
            invariant_returns(arena, invariant, location->call, here.region, USE_PROVED);
        for (size_t i = 0; i < regions.count; i++)
            LIST_PUSH(arena, next, (Arrival){path, regions.items[i], location->edges[0].target});
        return here.path == NULL;
    }
    if (location->kind == LOCATION_CALL)
        LIST_PUSH(
            arena, next,
            (Arrival){path_enter(arena, here.path, location), here.region, location->call->entry});
    for (size_t e = 0; e < location->edge_count; e++) {
        const Edge *edge = &location->edges[e];
        const Pred *condition = NULL;
        const Path *path = NULL;
        if (location_assigns(location) && location->kind != LOCATION_ASSIGN) {
            path = path_extend_fresh(arena, &condition, graph->program, here.path, location);
        } else {
            path = path_extend(arena, here.path, location, edge);
            condition = path_pull_back_pred(arena, here.path,
                                            pred_tighten(arena, edge->guard, location->integers));
        }
        Regions cases = {0};
        if (!path || !region_split(arena, &cases, here.region, condition))
            return false;
        for (size_t i = 0; i < cases.count; i++)
            LIST_PUSH(arena, next, (Arrival){path, cases.items[i], edge->target});
    }
    return true;
}

bool induction_arrivals(Arena *arena, Arrivals *arrivals, const Invariant *invariant,
                        size_t anchor) {
    const Regions regions = invariant_regions(arena, invariant, anchor, USE_PROVED);
    Arrivals queue = {0};
    for (size_t i = 0; i < regions.count; i++)
        LIST_PUSH(arena, &queue, (Arrival){NULL, regions.items[i], anchor});
    for (size_t i = 0; i < queue.count; i++) {
        const Arrival here = queue.items[i];
        if (here.path && invariant->sites[here.target].anchor)
            LIST_PUSH(arena, arrivals, here);
        else if (!advance(arena, &queue, invariant, here))
            return false;
        if (queue.count - i + arrivals->count > MAX_ARRIVALS)
            return false;
    }
    return true;
}

bool induction_violations(Arena *arena, Regions *violations, const Graph *graph,
                          const Arrival *arrival, const Pred *fact) {
    const VarSet integers = graph->locations.items[arrival->target].integers;
    const Pred *broken = pred_tighten(arena, pred_not(arena, fact), integers);
    return region_split(arena, violations, arrival->region,
                        path_pull_back_pred(arena, arrival->path, broken));
}

static bool has_proved_fact(const Site *site, const Pred *pred) {
    for (size_t i = 0; i < site->facts.count; i++)
        if (site->facts.items[i].origin == FACT_ODDS && pred_equal(site->facts.items[i].pred, pred))
            return true;
    return false;
}

static bool check_structure(Arena *arena, const Invariant *invariant, size_t l, Error *error) {
    const Graph *graph = invariant->graph;
    const Location *location = &graph->locations.items[l];
    const Site *site = &invariant->sites[l];
    if (!site->anchor && (l == 0 || location->loop_head || site->facts.count > 0 ||
                          routine_begins_at(graph, l) || location_receives(location)))
        return FAIL(error, NOWHERE, "the invariant has no anchor at %s",
                    graph_place_name(arena, graph, l));
    if (l == 0 && site->facts.count > 0)
        return FAIL(error, NOWHERE, "the invariant has facts at the start, where none is proved");
    const Preconditions needed = location_requirements(arena, location);
    for (size_t i = 0; i < needed.count; i++)
        if (!has_proved_fact(site, needed.items[i].pred))
            return FAIL(error, NOWHERE, "at %s %s, and the obligation that %s fails",
                        graph_place_name(arena, graph, l), needed.items[i].rule,
                        pred_text(arena, needed.items[i].pred, graph_names_at(arena, graph, l)));
    return true;
}

static bool check_anchor(Arena *arena, const Invariant *invariant, size_t anchor, size_t *count,
                         Error *error) {
    const Graph *graph = invariant->graph;
    const Proofs proofs = invariant->sites[anchor].proofs;
    Arrivals arrivals = {0};
    if (!induction_arrivals(arena, &arrivals, invariant, anchor))
        return FAIL(error, NOWHERE, "the paths from %s have too many cases or draws to check",
                    graph_place_name(arena, graph, anchor));
    size_t used = 0;
    for (size_t a = 0; a < arrivals.count; a++) {
        const Arrival *arrival = &arrivals.items[a];
        const Facts facts = invariant->sites[arrival->target].facts;
        for (size_t f = 0; f < facts.count; f++) {
            const Fact *fact = &facts.items[f];
            Regions violations = {0};
            bool kept = fact->origin == FACT_ASSUMED ||
                        induction_violations(arena, &violations, graph, arrival, fact->pred);
            for (size_t v = 0; kept && v < violations.count; v++)
                kept = used < proofs.count &&
                       proof_holds(&proofs.items[used++], violations.items[v], NULL);
            if (!kept)
                return FAIL(error, NOWHERE,
                            "the obligation that %.200s holds at %s, coming from %s, fails",
                            pred_text(arena, fact->pred, graph->program->names),
                            graph_place_name(arena, graph, arrival->target),
                            graph_place_name(arena, graph, anchor));
            (*count)++;
        }
    }
    return used == proofs.count ||
           FAIL(error, NOWHERE, "the invariant has more proofs than obligations at %s",
                graph_place_name(arena, graph, anchor));
}

bool invariant_check(const Invariant *invariant, size_t *count, Error *error) {
    const size_t locations = invariant->graph->locations.count;
    Arena scratch = {0};
    bool ok = true;
    for (size_t l = 0; ok && l < locations; l++)
        ok = check_structure(&scratch, invariant, l, error);
    for (size_t l = 0; ok && l < locations; l++) {
        ok = !invariant->sites[l].anchor || check_anchor(&scratch, invariant, l, count, error);
        arena_clear(&scratch);
    }
    arena_clear(&scratch);
    return ok;
}
