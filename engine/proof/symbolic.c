#include "engine/proof/symbolic.h"

#include "engine/graph/distribution.h"
#include "engine/graph/routines.h"

#include <assert.h>

enum { MOST_SITUATIONS = 256, LONGEST_PATH = 200, HIGHEST_DEGREE = 16, MOST_TERMS = 200 };

const Model *model_new(Arena *arena, const Invariant *invariant) {
    const Program *program = invariant->graph->program;
    const size_t further = RANGING_SLOTS + AVERAGED_SLOTS;
    const size_t slots = program->variable_count + further + 1;
    if (slots > MAX_SLOTS)
        return NULL;
    const char **names = NEW(arena, const char *, slots);
    for (size_t v = 0; v < slots; v++)
        names[v] = v < program->variable_count
                       ? program->names[v]
                       : string_format(arena, "v'%zu", v - program->variable_count + 1);
    Model *model = NEW(arena, Model, 1);
    *model = (Model){invariant, invariant->graph, *program};
    model->wide.ring = ring_new(arena, slots);
    model->wide.fresh_count = further;
    model->wide.names = names;
    return model;
}

const Poly *poly_in_ring(Arena *arena, const Ring *ring, const Poly *p) {
    assert(varset_next(poly_variables(p), FLINT_MIN(ring->slots, p->ring->slots) - 1) == MAX_SLOTS);
    Poly *moved = poly_zero(arena, ring);
    fmpq *coefficient = rationals_new(arena, 1);
    Exponents exponents = {{0}};
    for (size_t i = 0; i < poly_length(p); i++) {
        poly_term(coefficient, &exponents, p, i);
        poly_push_term(moved, coefficient, &exponents);
    }
    poly_finish(moved);
    return moved;
}

static const Poly *into_ring(Arena *arena, const Poly *p, const void *ring) {
    return poly_in_ring(arena, ring, p);
}

const ClosedForm *closed_in_ring(Arena *arena, const Ring *ring, const ClosedForm *f) {
    return closed_map(arena, ring, f, into_ring, ring);
}

const Poly *state_poly(Arena *arena, const Model *model, Bindings state, const Poly *p) {
    return bindings_pull_back(arena, state, poly_in_ring(arena, model->wide.ring, p));
}

const Pred *state_pred(Arena *arena, const Model *model, Bindings state, const Pred *pred) {
    return bindings_pull_back_pred(arena, state,
                                   pred_map(arena, pred, into_ring, model->wide.ring));
}

static const Poly *in_state(Arena *arena, const Poly *p, const void *state) {
    return bindings_pull_back(arena, *(const Bindings *)state, p);
}

const ClosedForm *state_closed(Arena *arena, Bindings state, const ClosedForm *f) {
    return state.count > 0 ? closed_map(arena, f->ring, f, in_state, &state) : f;
}

Bindings state_with(Arena *arena, Bindings state, size_t variable, const Poly *value) {
    Bindings after = {0};
    for (size_t i = 0; i < state.count; i++)
        if (state.items[i].variable != variable)
            LIST_PUSH(arena, &after, state.items[i]);
    LIST_PUSH(arena, &after, (Binding){variable, value});
    return after;
}

Bindings state_of_bindings(Arena *arena, const Model *model, Bindings bindings) {
    Bindings state = {0};
    for (size_t i = 0; i < bindings.count; i++) {
        const Poly *value = poly_in_ring(arena, model->wide.ring, bindings.items[i].value);
        LIST_PUSH(arena, &state, (Binding){bindings.items[i].variable, value});
    }
    return state;
}

/* Gives the variable the next ranging slot as its value. NULL if none is left. */
static const Poly *take_slot(Arena *arena, Situation *situation, const Model *model,
                             size_t variable, bool integer) {
    SymbolicSpan *span = &situation->span;
    if (span->slots_used == RANGING_SLOTS)
        return NULL;
    const size_t slot = model->wide.variable_count + span->slots_used++;
    const Poly *value = poly_variable(arena, model->wide.ring, slot);
    if (integer)
        span->integers = varset_with(span->integers, slot);
    situation->state = state_with(arena, situation->state, variable, value);
    return value;
}

/* That `value` is one that the location can yield. The graph states this of a slot of its own ring,
 * for which the first fresh one serves. */
static const Pred *yields(Arena *arena, const Model *model, Bindings state,
                          const Location *location, const Poly *value) {
    const Program *program = model->graph->program;
    assert(program->fresh_count > 0);
    const size_t spare = program->variable_count;
    const Pred *range =
        location_values(arena, location, poly_variable(arena, program->ring, spare));
    return state_pred(arena, model, state_with(arena, state, spare, value), range);
}

/* A RESUME that receives something is an anchor, so nothing has changed yet. The outputs take the
 * first ranging slots, which are the fresh slots that the call's bindings speak of. */
static const Pred *take_outputs(Arena *arena, Situation *situation, const Model *model,
                                const Location *resume) {
    const CallSite *call = resume->call;
    const VarSet outputs = location_callee(model->graph, resume)->outputs;
    assert(situation->state.count == 0 && situation->span.slots_used == 0);
    if (varset_count(outputs) > RANGING_SLOTS)
        return NULL;
    SymbolicSpan *span = &situation->span;
    FOR_EACH_VARIABLE (v, outputs) {
        const size_t slot = model->wide.variable_count + span->slots_used++;
        if (varset_has(model->graph->locations.items[call->exit].integers, v))
            span->integers = varset_with(span->integers, slot);
    }
    situation->state = state_of_bindings(arena, model, call->resumed);
    const Regions regions = invariant_returns(arena, model->invariant, call, &EVERYWHERE, USE_ALL);
    Preds ways = {0};
    for (size_t i = 0; i < regions.count; i++)
        LIST_PUSH(arena, &ways, region_pred(arena, regions.items[i]));
    return state_pred(arena, model, (Bindings){0}, pred_junction(arena, PRED_OR, ways));
}

/* Changes the state as the edge does, and returns the condition on it; NULL past a limit. */
static const Pred *take_edge(Arena *arena, Situation *situation, const Model *model,
                             const Location *location, const Edge *edge) {
    const Bindings before = situation->state;
    const Statement *statement = location->statement;
    if (location->kind == LOCATION_ASSIGN) {
        const Poly *value = state_poly(arena, model, before, statement->value);
        situation->state = state_with(arena, before, statement->variable, value);
        const bool small = poly_degree(value) <= HIGHEST_DEGREE && poly_length(value) <= MOST_TERMS;
        return small ? &PRED_TRUE : NULL;
    }
    if (location_assigns(location)) {
        const Poly *value = take_slot(arena, situation, model, statement->variable,
                                      location_yields_integer(location));
        return value ? yields(arena, model, before, location, value) : NULL;
    }
    if (location_receives(location))
        return take_outputs(arena, situation, model, location);
    return state_pred(arena, model, before, pred_tighten(arena, edge->guard, location->integers));
}

bool situation_narrow(Arena *arena, Situations *situations, Situation situation,
                      const Pred *condition) {
    Regions parts = {0};
    if (!region_split(arena, &parts, situation.span.region,
                      pred_tighten(arena, condition, situation.span.integers)))
        return false;
    for (size_t i = 0; i < parts.count; i++) {
        situation.span.region = parts.items[i];
        LIST_PUSH(arena, situations, situation);
    }
    return situations->count <= MOST_SITUATIONS;
}

bool situation_step(Arena *arena, Situations *after, const Model *model, Situation before,
                    const Location *location, const Edge *edge) {
    Situation situation = before;
    const Pred *condition = take_edge(arena, &situation, model, location, edge);
    return condition && situation_narrow(arena, after, situation, condition);
}

static bool situations_by_facts(Arena *arena, Situations *situations, const Model *model,
                                size_t location) {
    const Regions regions = invariant_regions(arena, model->invariant, location, USE_ALL);
    Regions wide = {0};
    for (size_t i = 0; i < regions.count; i++) {
        const Pred *facts = region_pred(arena, regions.items[i]);
        if (!region_split(arena, &wide, &EVERYWHERE,
                          state_pred(arena, model, (Bindings){0}, facts)))
            return false;
    }
    const VarSet integers = model->graph->locations.items[location].integers;
    for (size_t i = 0; i < wide.count; i++)
        LIST_PUSH(arena, situations, (Situation){.span = {wide.items[i], integers, 0}});
    return situations->count <= MOST_SITUATIONS;
}

/* The start, loop heads and entries are anchors, so any other location is reached by forward edges
 * alone. Each location that is passed on the way back takes one from the allowance. */
static bool cover(Arena *arena, Situations *situations, const Model *model, size_t location,
                  size_t *allowance) {
    if (model->invariant->sites[location].anchor)
        return situations_by_facts(arena, situations, model, location);
    if (*allowance == 0)
        return false;
    --*allowance;
    for (size_t l = 0; l < location; l++) {
        const Location *from = &model->graph->locations.items[l];
        for (size_t e = 0; e < from->edge_count; e++) {
            if (from->edges[e].target != location)
                continue;
            Situations before = {0};
            if (!cover(arena, &before, model, l, allowance))
                return false;
            for (size_t i = 0; i < before.count; i++)
                if (!situation_step(arena, situations, model, before.items[i], from,
                                    &from->edges[e]))
                    return false;
        }
    }
    return true;
}

bool situations_at(Arena *arena, Situations *situations, const Model *model, size_t location) {
    size_t allowance = LONGEST_PATH;
    return cover(arena, situations, model, location, &allowance);
}
