#include "engine/proof/drift_duties.h"

#include "engine/algebra/notation.h"

/* Adds a duty for each part of the region where the predicate holds. */
static bool add_where(Arena *arena, Duties *duties, Duty duty, const Region *region,
                      const Pred *pred) {
    Regions parts = {0};
    if (!pred || !region_split(arena, &parts, region, pred))
        return false;
    for (size_t i = 0; i < parts.count; i++) {
        duty.region = parts.items[i];
        LIST_PUSH(arena, duties, duty);
    }
    return true;
}

/* Adds a duty on all that the invariant allows at its location, where the predicate holds. */
static bool add_on_invariant(Arena *arena, Duties *duties, const Rounds *rounds, Duty duty,
                             const Pred *pred) {
    const Regions regions = invariant_regions(arena, rounds->invariant, duty.location, USE_ALL);
    Regions pinned = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < regions.count; i++)
        ok = drift_pin(arena, &pinned, rounds, duty.location, regions.items[i]);
    for (size_t i = 0; ok && i < pinned.count; i++)
        ok = add_where(arena, duties, duty, pinned.items[i], pred);
    return ok;
}

/* Sets *replayed to the same path with a fresh variable for each draw that is averaged over, and
 * adds to *known what its draws and its chances tell. The first `reserved` fresh slots are taken.
 */
static bool replay(Arena *arena, const Path **replayed, const Pred **known, const Program *program,
                   const Path *path, size_t reserved) {
    const Path *before = NULL;
    if (path->before && !replay(arena, &before, known, program, path->before, reserved))
        return false;
    const Pred *condition = &PRED_TRUE;
    Path *step = NULL;
    if (path->from->kind == LOCATION_SAMPLE && !path->value) {
        step = before || reserved == 0
                   ? path_extend_fresh(arena, &condition, program, before, path->from)
                   : NULL;
    } else {
        step = arena_copy(arena, path, 1, sizeof *path);
        step->before = before;
        step->fresh_used = before ? before->fresh_used : reserved;
        if (path->from->kind == LOCATION_PROB)
            condition = path_pull_back_pred(arena, before, path->edge->guard);
    }
    if (!step || !condition)
        return false;
    *replayed = step;
    *known = pred_and(arena, *known, condition);
    return true;
}

/* V >= 0 in each state that the way can end in. */
static bool add_arrival(Arena *arena, Duties *duties, const Rounds *rounds, const Round *round,
                        const RoundWay *way) {
    Duty duty = {.kind = DUTY_SIGN, .location = way->end};
    const Pred *known = &PRED_TRUE;
    bool ok = replay(arena, &duty.path, &known, rounds->invariant->graph->program, way->path,
                     way->path->fresh_used);
    for (size_t side = 0; ok && side < 2; side++) {
        duty.at_spike = side == 1;
        const Pred *there = path_pull_back_pred(
            arena, duty.path,
            drift_spike_pred(arena, &rounds->shape.anchors[way->end], duty.at_spike));
        ok = there && add_where(arena, duties, duty, round->region, pred_and(arena, known, there));
    }
    return ok;
}

/* The supermartingale is made of max(0, V). Over a round without chance its inequality follows from
 * that of V; over the others V must be at least 0 wherever they end. */
static bool add_signs(Arena *arena, Duties *duties, const Rounds *rounds) {
    bool *done = NEW(arena, bool, rounds->invariant->graph->locations.count);
    bool ok = true;
    for (size_t r = 0; r < rounds->rounds.count; r++) {
        const Round *round = &rounds->rounds.items[r];
        for (size_t w = 0; ok && !round_is_certain(round) && w < round->ways.count; w++) {
            const size_t end = round->ways.items[w].end;
            if (!rounds->shape.templated[end] || done[end])
                continue;
            if (rounds->shape.by_arrival) {
                ok = add_arrival(arena, duties, rounds, round, &round->ways.items[w]);
                continue;
            }
            done[end] = true;
            for (size_t side = 0; ok && side < 2; side++)
                ok = add_on_invariant(
                    arena, duties, rounds,
                    (Duty){.kind = DUTY_SIGN, .location = end, .at_spike = side == 1},
                    drift_spike_pred(arena, &rounds->shape.anchors[end], side == 1));
        }
    }
    return ok;
}

static bool leads_to_anchor(const Rounds *rounds, const Round *round) {
    for (size_t w = 0; w < round->ways.count; w++)
        if (rounds->shape.templated[round->ways.items[w].end])
            return true;
    return false;
}

static void add_round(Arena *arena, Duties *duties, const Rounds *rounds, const Round *round) {
    Duty duty = {.location = round->origin,
                 .region = round->region,
                 .round = round,
                 .at_spike = round->at_spike};
    const bool needed[] = {[DUTY_DRIFT] = leads_to_anchor(rounds, round),
                           [DUTY_DRIFT_ZERO] = round->zero_draw != NULL,
                           [DUTY_FLOOR] = !fmpq_is_zero(round->cost)};
    for (duty.kind = DUTY_DRIFT; duty.kind <= DUTY_FLOOR; duty.kind++)
        if (needed[duty.kind])
            LIST_PUSH(arena, duties, duty);
    duty.kind = DUTY_DIVISOR;
    for (size_t i = 0; i < round->conditions.count; i++) {
        duty.goal = round->conditions.items[i];
        LIST_PUSH(arena, duties, duty);
    }
}

static bool add_caps(Arena *arena, Duties *duties, const Rounds *rounds) {
    const Graph *graph = rounds->invariant->graph;
    bool ok = true;
    for (size_t l = 0; l < graph->locations.count; l++) {
        const Location *location = &graph->locations.items[l];
        for (size_t e = 0; ok && drift_cost_varies(location) && e < location->edge_count; e++) {
            const Poly *excess = poly_minus(arena, location->edges[e].cost, rounds->shape.caps + l);
            const Duty duty = {.kind = DUTY_CAP, .location = l, .goal = poly_neg(arena, excess)};
            ok = add_on_invariant(arena, duties, rounds, duty, &PRED_TRUE);
        }
    }
    return ok;
}

bool drift_duties(Arena *arena, Duties *duties, const Rounds *rounds) {
    for (size_t r = 0; r < rounds->rounds.count; r++)
        add_round(arena, duties, rounds, &rounds->rounds.items[r]);
    return add_signs(arena, duties, rounds) && add_caps(arena, duties, rounds) &&
           add_on_invariant(arena, duties, rounds, (Duty){.kind = DUTY_SCALE}, &PRED_TRUE) &&
           add_on_invariant(arena, duties, rounds, (Duty){.kind = DUTY_START}, &PRED_TRUE);
}

const char *duty_name(Arena *arena, const Rounds *rounds, const Duty *duty) {
    static const char *const claims[] = {
        [DUTY_DRIFT] = "V falls on average over the round from",
        [DUTY_DRIFT_ZERO] = "V falls on average, with its spike, over the round from",
        [DUTY_FLOOR] = "V >= 1 at",
        [DUTY_SIGN] = "V >= 0 at",
        [DUTY_DIVISOR] = "V's divisor stays at least 1 from",
        [DUTY_CAP] = "the cost is within its cap at",
        [DUTY_SCALE] = "the scale is at least the cost of a round at",
        [DUTY_START] = "V is at least 'least_start' at"};
    const Graph *graph = rounds->invariant->graph;
    const char *name = string_format(arena, "%s %s", claims[duty->kind],
                                     graph_place_name(arena, graph, duty->location));
    const Pred *given = region_pred(arena, duty->region);
    if (given == &PRED_TRUE)
        return name;
    return string_format(arena, "%s %s %s", name, duty->path ? "coming from" : "where",
                         pred_text(arena, given, graph_names_at(arena, graph, duty->location)));
}
