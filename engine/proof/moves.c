#include "engine/proof/moves.h"

#include "engine/graph/distribution.h"
#include "engine/graph/flow.h"
#include "engine/graph/routines.h"

/* A draw of up to MOST_ATOMS values is followed value by value. */
enum { MOST_ATOMS = 8, MOST_OUTCOMES = 64, MOST_MOVES = 512, MOST_STEPS = 100000 };

/* Whether a template can stand there at all. */
static bool cut_is_possible(const Graph *graph, size_t cut) {
    const LocationKind kind = graph->locations.items[cut_location(cut)].kind;
    return cut_follows_draw(cut) ? kind == LOCATION_SAMPLE : kind != LOCATION_END;
}

/* The cut that every round of a loop passes: at the head, or failing that where the body begins. */
static size_t cut_of_loop(const Graph *graph, const bool *cuts, size_t head) {
    const Location *location = &graph->locations.items[head];
    const size_t body = location->edges[0].target;
    const size_t exit = location->edges[location->edge_count - 1].target;
    const bool plain = body > head && body < location->loop_end &&
                       (location->edge_count == 1 || exit < head || exit >= location->loop_end);
    return cut_before(cuts[cut_before(head)] || !plain ? head : body);
}

const bool *cuts_with_floors(Arena *arena, const Graph *graph, const bool *cuts) {
    bool *floors = NEW(arena, bool, cut_count(graph));
    for (size_t l = 0; l < graph->locations.count; l++) {
        const Location *location = &graph->locations.items[l];
        if (location->loop_head)
            floors[cut_of_loop(graph, cuts, l)] = true;
        if (location->kind == LOCATION_RESUME || routine_begins_at(graph, l))
            floors[cut_before(l)] = true;
        if (location->kind == LOCATION_RETURN)
            floors[cut_before(l)] = cuts[cut_before(l)];
    }
    return floors;
}

const char *cut_name(Arena *arena, const Graph *graph, size_t cut) {
    const char *place = graph_place_name(arena, graph, cut_location(cut));
    return cut_follows_draw(cut) ? string_format(arena, "the draw at %s", place) : place;
}

/* A normal draw is taken sign by sign, so that its square is a product of constraints. */
bool cut_situations(Arena *arena, Situations *situations, const Model *model, size_t cut) {
    if (!cut_follows_draw(cut))
        return situations_at(arena, situations, model, cut_location(cut));
    const Location *location = &model->graph->locations.items[cut_location(cut)];
    const Statement *statement = location->statement;
    Situations before = {0};
    Situations after = {0};
    bool ok = situations_at(arena, &before, model, cut_location(cut));
    for (size_t i = 0; ok && i < before.count; i++)
        ok = situation_step(arena, &after, model, before.items[i], location, &location->edges[0]);
    const Poly *drawn = poly_variable(arena, model->graph->program->ring, statement->variable);
    const Pred *signs[] = {pred_compare(arena, PRED_GE, drawn),
                           pred_compare(arena, PRED_GT, poly_neg(arena, drawn))};
    const Pred *either = statement->distribution.kind == DIST_NORMAL
                             ? pred_junction(arena, PRED_OR, (Preds){signs, COUNT_OF(signs), 0})
                             : &PRED_TRUE;
    for (size_t i = 0; ok && i < after.count; i++)
        ok = situation_narrow(arena, situations, after.items[i],
                              state_pred(arena, model, after.items[i].state, either));
    return ok;
}

/* An outcome in the making. Its `cut` is where it has got to. */
typedef struct Thread {
    const struct Thread *next;
    ClosedOutcome outcome;
    bool moved;   /* it has left the cut where the move began */
    bool certain; /* its probability is positive at every state */
} Thread;

/* A move in the making. */
typedef struct {
    SymbolicSpan span;
    const Thread *running;
    const Thread *finished;
    size_t threads;
} Draft;

typedef struct {
    Arena *arena;
    const Model *model;
    const bool *cuts;
    const bool *floors;
    LIST(Draft) drafts;
    size_t obstacle;
} Walk;

static const Thread *push(Arena *arena, const Thread *list, Thread thread) {
    thread.next = list;
    return arena_copy(arena, &thread, 1, sizeof thread);
}

static const Poly *value_of(const Walk *walk, const Thread *thread, const Poly *p) {
    return state_poly(walk->arena, walk->model, thread->outcome.state, p);
}

/* The thread at the end of an edge, with its cost paid, but in the state before it. */
static Thread along(const Walk *walk, Thread thread, const Edge *edge) {
    thread.outcome.cost =
        poly_add(walk->arena, thread.outcome.cost, value_of(walk, &thread, edge->cost));
    thread.outcome.cut = cut_before(edge->target);
    thread.moved = true;
    return thread;
}

/* The last of the thread's averaged draws that one of these variables depends on, or NULL. */
static const Draw *draw_behind(const Thread *thread, VarSet variables) {
    const VarSet slots = bindings_sources(thread->outcome.state, variables);
    const Draw *draw = thread->outcome.draws;
    while (draw && !varset_has(slots, draw->slot))
        draw = draw->earlier;
    return draw;
}

/* A cut after the draw would let the rest range over its values. */
static bool blocked_by(Walk *walk, const Draw *draw) {
    walk->obstacle = cut_after_draw(draw->location);
    return false;
}

/* Any step that is not random: each way in which it can go is another move. Neither a floor nor the
 * scheduler may see a draw that is averaged over. A floor has a value only where its divisor is
 * positive, which is known only of states that are reached. */
static bool follow_edges(Walk *walk, Draft draft, Thread thread, const Location *location) {
    const LocationKind kind = location->kind;
    const Draw *seen = NULL;
    if (kind == LOCATION_DEMON || kind == LOCATION_CHOOSE)
        seen = thread.outcome.draws;
    if (kind == LOCATION_FLOOR)
        seen = draw_behind(&thread, flow_reads(location));
    if (seen)
        return blocked_by(walk, seen);
    if (kind == LOCATION_FLOOR && !thread.certain &&
        !poly_is_constant(location->statement->ratio.denominator))
        return false;
    for (size_t e = location->edge_count; e-- > 0;) {
        Situations after = {0};
        if (!situation_step(walk->arena, &after, walk->model,
                            (Situation){draft.span, thread.outcome.state}, location,
                            &location->edges[e]))
            return false;
        Thread next = along(walk, thread, &location->edges[e]);
        for (size_t i = after.count; i-- > 0;) {
            next.outcome.state = after.items[i].state;
            LIST_PUSH(walk->arena, &walk->drafts,
                      (Draft){after.items[i].span, push(walk->arena, draft.running, next),
                              draft.finished, draft.threads});
        }
    }
    return true;
}

/* Goes on with a draft in which one thread has become so many. */
static bool branch_out(Walk *walk, Draft draft, size_t threads) {
    draft.threads += threads - 1;
    LIST_PUSH(walk->arena, &walk->drafts, draft);
    return draft.threads <= MOST_OUTCOMES;
}

/* 1 where the integer e is at least 0, and 0 elsewhere. */
static const ClosedForm *indicator_of(Arena *arena, const Poly *e) {
    const Poly *next = poly_plus_integer(arena, e, 1);
    return closed_sub(arena, closed_special(arena, SPECIAL_MAX, next),
                      closed_special(arena, SPECIAL_MAX, e));
}

/* Over integers, s X + g >= 0 is X + floor(g/s) >= 0 for s > 0, and likewise for s < 0. Returns
 * that left side, where the floor is a new ranging slot; or NULL. */
static const Poly *with_unit_slope(const Walk *walk, SymbolicSpan *span, const Poly *e,
                                   const Draw *draw) {
    Arena *arena = walk->arena;
    const fmpq *slope = poly_slope(arena, e, draw->slot);
    if (!slope || fmpq_is_zero(slope))
        return NULL;
    if (fmpq_is_pm1(slope))
        return e;
    const Poly *rest = poly_coefficient(arena, e, draw->slot, 0);
    const size_t slot = walk->model->wide.variable_count + span->slots_used;
    if (span->slots_used == RANGING_SLOTS || !poly_is_integer_on(rest, span->integers))
        return NULL;
    fmpq *size = rational_copy(arena, slope);
    fmpq_abs(size, size);
    const Poly *quotient = poly_variable(arena, e->ring, slot);
    const Pred *range = pred_between(arena, rational_of(arena, 0),
                                     poly_sub(arena, rest, poly_scale(arena, quotient, size)),
                                     rational_sub(arena, size, rational_of(arena, 1)));
    Regions parts = {0};
    if (!region_split(arena, &parts, span->region, range) || parts.count != 1)
        return NULL;
    *span = (SymbolicSpan){parts.items[0], varset_with(span->integers, slot), span->slots_used + 1};
    return poly_add(arena, quotient,
                    poly_scale(arena, poly_variable(arena, e->ring, draw->slot),
                               rational_of(arena, fmpq_sgn(slope))));
}

/* The indicator of one comparison of integers, or NULL. */
static const ClosedForm *indicator_of_guard(const Walk *walk, SymbolicSpan *span,
                                            const Thread *thread, const Pred *guard,
                                            const Draw *draw) {
    Arena *arena = walk->arena;
    const Poly *e = guard->poly ? value_of(walk, thread, guard->poly) : NULL;
    if (!e || !poly_is_integer_on(e, varset_union(span->integers, thread->outcome.draws->integers)))
        return NULL;
    const Poly *lowered = poly_plus_integer(arena, e, -1);
    if (guard->kind == PRED_GE || guard->kind == PRED_GT) {
        e = with_unit_slope(walk, span, guard->kind == PRED_GE ? e : lowered, draw);
        return e ? indicator_of(arena, e) : NULL;
    }
    const ClosedForm *equal =
        closed_sub(arena, indicator_of(arena, e), indicator_of(arena, lowered));
    return guard->kind == PRED_EQ
               ? equal
               : closed_sub(arena, closed_of(arena, poly_integer(arena, e->ring, 1)), equal);
}

/* A test of a uniform integer that is averaged over: both answers are outcomes, whose weights are
 * their indicators. The guards of a test's two edges are each other's negation. */
static bool follow_drawn_test(Walk *walk, Draft draft, Thread thread, const Location *location,
                              const Draw *draw) {
    Arena *arena = walk->arena;
    const Statement *drawing = walk->model->graph->locations.items[draw->location].statement;
    const ClosedForm *indicator =
        drawing->distribution.kind == DIST_UNIFORM_INT && location->edge_count == 2
            ? indicator_of_guard(walk, &draft.span, &thread, location->edges[0].guard, draw)
            : NULL;
    if (!indicator)
        return blocked_by(walk, draw);
    const ClosedForm *first = closed_mul(arena, thread.outcome.weight, indicator);
    for (size_t e = 2; e-- > 0;) {
        Thread next = along(walk, thread, &location->edges[e]);
        next.outcome.weight = e == 0 ? first : closed_sub(arena, thread.outcome.weight, first);
        next.certain = false;
        draft.running = push(arena, draft.running, next);
    }
    return branch_out(walk, draft, 2);
}

/* The denominator will be cleared from the whole inequality. So it must be positive wherever the
 * move is taken, and not only where this outcome has a chance. */
static bool follow_prob(Walk *walk, Draft draft, Thread thread, const Location *location) {
    Arena *arena = walk->arena;
    const Draw *seen = draw_behind(&thread, poly_variables(location->denominator));
    if (seen)
        return blocked_by(walk, seen);
    if (!thread.certain && !poly_is_constant(location->denominator))
        return false;
    const ClosedForm *share = closed_mul(
        arena, thread.outcome.weight,
        closed_special(arena, SPECIAL_RECIPROCAL, value_of(walk, &thread, location->denominator)));
    for (size_t e = location->edge_count; e-- > 0;) {
        const Poly *weight = value_of(walk, &thread, location->edges[e].weight);
        Thread next = along(walk, thread, &location->edges[e]);
        next.outcome.weight = closed_times(arena, share, weight);
        next.certain &= poly_is_constant(weight) && fmpq_sgn(poly_constant_term(arena, weight)) > 0;
        draft.running = push(arena, draft.running, next);
    }
    return branch_out(walk, draft, location->edge_count);
}

/* The draw that the thread makes at a location, in the next averaged slot; NULL if none is left. */
static const Draw *new_draw(const Walk *walk, const Thread *thread, size_t l) {
    const Location *location = &walk->model->graph->locations.items[l];
    const Draw *earlier = thread->outcome.draws;
    const size_t first = walk->model->wide.variable_count + RANGING_SLOTS;
    Draw draw = {.earlier = earlier,
                 .location = l,
                 .slot = earlier ? earlier->slot + 1 : first,
                 .state = thread->outcome.state,
                 .integers = earlier ? earlier->integers : NO_VARIABLES,
                 .may_divide = thread->certain && !draw_behind(thread, flow_reads(location))};
    if (location_yields_integer(location))
        draw.integers = varset_with(draw.integers, draw.slot);
    return draw.slot < first + AVERAGED_SLOTS ? arena_copy(walk->arena, &draw, 1, sizeof draw)
                                              : NULL;
}

static bool follow_draw(Walk *walk, Draft draft, Thread thread, size_t l) {
    Arena *arena = walk->arena;
    const Ring *ring = walk->model->wide.ring;
    const Location *location = &walk->model->graph->locations.items[l];
    const size_t variable = location->statement->variable;
    Thread next = along(walk, thread, &location->edges[0]);
    next.outcome.cut = cut_after_draw(l);
    const Atoms atoms = distribution_atoms(arena, &location->statement->distribution, MOST_ATOMS);
    for (size_t i = atoms.count; i-- > 0;) {
        next.outcome.state = state_with(arena, thread.outcome.state, variable,
                                        poly_constant(arena, ring, atoms.items[i].value));
        next.outcome.weight =
            closed_scale(arena, thread.outcome.weight, atoms.items[i].probability);
        draft.running = push(arena, draft.running, next);
    }
    if (atoms.count > 0)
        return branch_out(walk, draft, atoms.count);
    next.outcome.draws = new_draw(walk, &thread, l);
    if (!next.outcome.draws)
        return false;
    next.outcome.state = state_with(arena, thread.outcome.state, variable,
                                    poly_variable(arena, ring, next.outcome.draws->slot));
    draft.running = push(arena, draft.running, next);
    return branch_out(walk, draft, 1);
}

/* Moves the draft's first running thread one step. */
static bool advance(Walk *walk, Draft draft) {
    Thread thread = *draft.running;
    const size_t cut = thread.outcome.cut;
    const Location *location = &walk->model->graph->locations.items[cut_location(cut)];
    draft.running = thread.next;
    walk->obstacle = cut;
    if ((thread.moved && walk->cuts[cut]) || location->edge_count == 0) {
        draft.finished = push(walk->arena, draft.finished, thread);
        return branch_out(walk, draft, 1);
    }
    if (cut_follows_draw(cut)) {
        thread.outcome.cut = cut_before(location->edges[0].target);
        thread.moved = true;
        draft.running = push(walk->arena, draft.running, thread);
        return branch_out(walk, draft, 1);
    }
    if (location->kind == LOCATION_CALL) /* its edge leads to a RESUME, which is a cut */
        thread.outcome.call = location->call;
    const Draw *tested =
        location->kind == LOCATION_TEST ? draw_behind(&thread, flow_reads(location)) : NULL;
    if (tested)
        return follow_drawn_test(walk, draft, thread, location, tested);
    if (location->kind == LOCATION_SAMPLE)
        return follow_draw(walk, draft, thread, cut_location(cut));
    return (location->kind == LOCATION_PROB ? follow_prob : follow_edges)(walk, draft, thread,
                                                                          location);
}

static ClosedMove finished_move(Arena *arena, size_t cut, Bindings state, const Draft *draft) {
    ClosedMove move = {cut, {draft->span, state}, {0}};
    move.outcomes.items = NEW(arena, ClosedOutcome, draft->threads);
    move.outcomes.count = draft->threads;
    size_t i = draft->threads;
    for (const Thread *thread = draft->finished; thread; thread = thread->next)
        move.outcomes.items[--i] = thread->outcome;
    return move;
}

static bool add_moves(Walk *walk, ClosedMoves *moves, size_t cut, Situation from) {
    Arena *arena = walk->arena;
    const Ring *ring = walk->model->wide.ring;
    const Thread first = {.outcome = {.weight = closed_of(arena, poly_integer(arena, ring, 1)),
                                      .cost = poly_zero(arena, ring),
                                      .state = from.state,
                                      .cut = cut},
                          .certain = true};
    if (walk->model->graph->locations.items[cut_location(cut)].edge_count > 0)
        LIST_PUSH(arena, &walk->drafts, (Draft){from.span, push(arena, NULL, first), NULL, 1});
    for (size_t steps = 0; walk->drafts.count > 0; steps++) {
        const Draft draft = walk->drafts.items[--walk->drafts.count];
        if (!draft.running)
            LIST_PUSH(arena, moves, finished_move(arena, cut, from.state, &draft));
        else if (!advance(walk, draft))
            return false;
        if (moves->count > MOST_MOVES || steps > MOST_STEPS) {
            walk->obstacle = cut;
            return false;
        }
    }
    if (walk->floors[cut])
        LIST_PUSH(arena, moves, (ClosedMove){cut, from, {0}});
    return true;
}

bool moves_derive(Arena *arena, ClosedMoves *moves, size_t *obstacle, const Model *model,
                  const bool *cuts) {
    const Graph *graph = model->graph;
    const bool *floors = cuts_with_floors(arena, graph, cuts);
    for (*obstacle = 0; *obstacle < cut_count(graph); ++*obstacle) {
        const bool needed = *obstacle == 0 || floors[*obstacle];
        if (cuts[*obstacle] ? !cut_is_possible(graph, *obstacle) : needed)
            return false;
    }
    Walk walk = {.arena = arena, .model = model, .cuts = cuts, .floors = floors};
    for (size_t cut = 0; cut < cut_count(graph); cut++) {
        Situations situations = {0};
        walk.obstacle = cut;
        bool ok = !cuts[cut] || cut_situations(arena, &situations, model, cut);
        for (size_t i = 0; ok && i < situations.count; i++)
            ok = add_moves(&walk, moves, cut, situations.items[i]);
        *obstacle = walk.obstacle;
        if (!ok)
            return false;
    }
    return true;
}
