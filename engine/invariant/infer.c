#include "engine/invariant/infer.h"

#include "engine/graph/flow.h"
#include "engine/graph/routines.h"
#include "engine/invariant/walk.h"

enum {
    MOST_THRESHOLDS = 120,
    DEEPEST_RESTART = 4,
    MOST_FACTS_OF_A_PACK = 40,
    WORK = 30000000,
    WORK_OF_A_LOCATION = 50000
};

static void add_thresholds(Walk *walk, size_t l, const Pred *pred, bool both_ways) {
    for (size_t i = 0; i < pred->parts.count; i++)
        add_thresholds(walk, l, pred->parts.items[i], both_ways);
    if (!pred->poly || poly_degree(pred->poly) > 1)
        return;
    LIST_PUSH(walk->arena, &walk->thresholds[l], pred->poly);
    if (both_ways || pred->kind == PRED_EQ)
        LIST_PUSH(walk->arena, &walk->thresholds[l], poly_neg(walk->arena, pred->poly));
}

/* A polyhedron forgets an earlier `a != b`, which would turn `a <= b` into `a < b`. */
static void assume_disjunctions(const Walk *walk, Shape *shape, size_t l) {
    Arena scratch = {0};
    const Preds carried = walk->inference->carried[l];
    for (size_t i = 0; i < carried.count; i++) {
        const Pred *pred = carried.items[i];
        if (pred_case_count(pred, false) > 1 && pred_degree(pred) == 1 &&
            varset_within(pred_variables(pred), walk->observed[l]))
            shape_assume(shape, pred_tighten(&scratch, pred, walk->locations[l].integers));
    }
    arena_clear(&scratch);
}

/* Takes the shape over an edge, and empties it. What holds just before paths meet is a threshold:
 * it is a guard as the assignments after it have moved it. */
static void follow(Walk *walk, Shape *shape, size_t l, const Edge *edge, Pass pass) {
    const Location *location = &walk->locations[l];
    Arena scratch = {0};
    const Pred *guard =
        pred_tighten(pass == PASS_SURVEY ? walk->arena : &scratch, edge->guard, location->integers);
    shape_assume(shape, guard);
    if (location->kind == LOCATION_TEST)
        assume_disjunctions(walk, shape, l);
    if (location_assigns(location) &&
        varset_has(walk->observed[edge->target], location->statement->variable))
        shape_assign(shape, location, walk->inference->carried[l],
                     walk->inference->graph->program->variable_count);
    if (location->kind == LOCATION_CALL && pass == PASS_RECORD)
        walk_call(walk, shape, l);
    if (location->kind == LOCATION_RESUME && pass != PASS_SURVEY)
        walk_resume(walk, shape, l);
    else if (location->kind == LOCATION_RESUME)
        shape_forget(shape, location_writes(location));
    shape_forget(shape, varset_minus(walk->observed[l], walk->observed[edge->target]));
    if (pass == PASS_SURVEY) {
        add_thresholds(walk, l, guard, true);
        const bool meets = edge->target != l + 1 || walk->arriving[edge->target].parts;
        const Preds facts = meets ? shape_facts(walk->arena, shape) : (Preds){0};
        for (size_t i = 0; i < facts.count; i++)
            add_thresholds(walk, l, facts.items[i], false);
    }
    const bool fenced_out =
        walk->fence && (edge->target < (size_t)(walk->fence - walk->locations) ||
                        edge->target >= walk->fence->loop_end);
    if (walk->locations[edge->target].kind != LOCATION_END && !fenced_out)
        shape_absorb(&walk->arriving[edge->target], shape);
    shape_clear(shape);
    arena_clear(&scratch);
}

static void grant(const Walk *walk, Shape *shape, size_t l) {
    if (walk->granted[l])
        shape_assume(shape, walk->granted[l]);
}

static void record(Walk *walk, const Shape *shape, size_t l, Pass pass) {
    if (pass != PASS_RECORD || walk->tentative || l == 0 || !walk->inference->anchors[l])
        return;
    walk->facts[l] = shape_facts(walk->arena, shape);
    walk->unwieldy |=
        walk->facts[l].count > MOST_FACTS_OF_A_PACK + 2 * varset_count(walk->observed[l]);

    /* A summary's basis is made from the limits on its variables, which the facts may only imply.
     */
    if (walk->locations[l].kind == LOCATION_RETURN || routine_begins_at(walk->inference->graph, l))
        shape_box(walk->arena, &walk->facts[l], shape, walk->locations[l].live);
}

static void run(Walk *walk, size_t from, size_t to, size_t depth, Pass pass);

/* The states at the head after one more round from `head`, with those that enter the loop. */
static Shape go_round(Walk *walk, size_t l, const Shape *entry, const Shape *head, size_t depth,
                      Pass pass) {
    Shape body = shape_copy(head);
    follow(walk, &body, l, &walk->locations[l].edges[0], pass);
    run(walk, l + 1, walk->locations[l].loop_end, depth + 1, pass);
    Shape next = shape_take(&walk->arriving[l]);
    grant(walk, &next, l);
    Shape first = shape_copy(entry);
    shape_absorb(&next, &first);
    return next;
}

Polys walk_thresholds(Arena *arena, const Walk *walk, size_t place, const Shape *shape, size_t from,
                      size_t to) {
    Polys all = {0};
    shape_bounds(arena, &all, shape, walk->observed[place]);
    const size_t most = all.count + MOST_THRESHOLDS;
    for (size_t l = from; l < to; l++) {
        for (size_t i = 0; i < walk->thresholds[l].count && all.count < most; i++) {
            const Poly *p = walk->thresholds[l].items[i];
            bool wanted = varset_within(poly_variables(p), walk->observed[place]);
            for (size_t j = 0; wanted && j < all.count; j++)
                wanted = !poly_equal(all.items[j], p);
            if (wanted)
                LIST_PUSH(arena, &all, p);
        }
    }
    return all;
}

/* Widens `head` until a round stays within it, and returns what that round gave. */
static Shape ascend(Walk *walk, size_t l, const Shape *entry, Shape *head, size_t depth) {
    Arena scratch = {0};
    Polys thresholds = {0};
    Shape next;
    for (size_t round = 0;; round++) {
        next = go_round(walk, l, entry, head, depth, PASS_ITERATE);
        if (polyhedra_failed() || shape_contains(head, &next))
            break;
        Shape old = shape_copy(head);
        shape_absorb(&next, &old);
        if (round == JOINS_BEFORE_WIDENING)
            thresholds = walk_thresholds(&scratch, walk, l, &next, l, walk->locations[l].loop_end);
        if (round >= JOINS_BEFORE_WIDENING)
            shape_widen(&next, head, round < ROUNDS_WITH_THRESHOLDS ? thresholds : (Polys){0});
        shape_clear(head);
        *head = next;
    }
    arena_clear(&scratch);
    return next;
}

/* Whether an edge leads from the loop's body to a place outside it, other than the end. */
static bool is_left_from_within(const Walk *walk, size_t head) {
    const size_t end = walk->locations[head].loop_end;
    for (size_t l = head + 1; l < end; l++) {
        for (size_t e = 0; e < walk->locations[l].edge_count; e++) {
            const size_t target = walk->locations[l].edges[e].target;
            if ((target < head || target >= end) && walk->locations[target].kind != LOCATION_END)
                return true;
        }
    }
    return false;
}

/* A loop starts afresh at each entry, which keeps what the outer loops know. That takes time
 * exponential in the depth, so the deepest ones go on from their last result instead. */
static Shape stabilise(Walk *walk, size_t l, const Shape *entry, size_t depth, Pass pass) {
    Shape head = shape_copy(entry);
    shape_absorb(&head, &walk->heads[l]);
    const Location *outer_fence = walk->fence;
    walk->fence = &walk->locations[l];
    Shape narrowed = ascend(walk, l, entry, &head, depth);
    walk->fence = outer_fence;
    const bool deep = depth >= DEEPEST_RESTART;
    if (deep)
        walk->heads[l] = shape_copy(&head);
    if (pass == PASS_RECORD) {
        Shape next = go_round(walk, l, entry, &narrowed, depth, pass);
        if (!shape_contains(&narrowed, &next)) { /* widening within is not monotone */
            shape_clear(&narrowed);
            shape_clear(&next);
            narrowed = shape_take(&head);
            next = go_round(walk, l, entry, &narrowed, depth, pass);
        }
        shape_clear(&next);
        record(walk, &narrowed, l, pass);
    } else if (is_left_from_within(walk, l)) {
        Shape next = go_round(walk, l, entry, &narrowed, depth, pass);
        shape_clear(&next);
    }
    shape_clear(&head);
    return narrowed;
}

static Shape enter_loop(Walk *walk, size_t l, Shape *entry, size_t depth, Pass pass) {
    Shape head;
    if (pass != PASS_SURVEY && walk->inference->loops) {
        head = stabilise(walk, l, entry, depth, pass);
    } else {
        head = shape_everything(walk->packs);
        grant(walk, &head, l);
        Shape next = go_round(walk, l, &(Shape){0}, &head, depth, pass);
        shape_clear(&next);
    }
    shape_clear(entry);
    return head;
}

/* Edges lead forward within the range, back to the head before it, or out of the loop. */
static void run(Walk *walk, size_t from, size_t to, size_t depth, Pass pass) {
    for (size_t l = from; l < to && !polyhedra_failed() && !walk->unwieldy;) {
        const Location *location = &walk->locations[l];
        Shape shape = shape_take(&walk->arriving[l]);
        grant(walk, &shape, l);
        if (location->loop_head)
            shape = enter_loop(walk, l, &shape, depth, pass);
        else
            record(walk, &shape, l, pass);
        for (size_t e = location->loop_head; e < location->edge_count; e++) {
            Shape own = e + 1 < location->edge_count ? shape_copy(&shape) : shape_take(&shape);
            follow(walk, &own, l, &location->edges[e], pass);
        }
        shape_clear(&shape);
        l = location->loop_head ? location->loop_end : l + 1;
    }
}

static void release_shape(void *item) {
    shape_clear(item);
}

Shape *walk_shapes(Arena *arena, size_t count) {
    return arena_alloc_with(arena, count, sizeof(Shape), release_shape);
}

void walk_range(Walk *walk, size_t from, size_t to, Pass pass) {
    run(walk, from, to, 0, pass);
}

void walk_main(Walk *walk, Pass pass) {
    const Graph *graph = walk->inference->graph;
    walk->arriving[0] = shape_everything(walk->packs);
    const Preds initial = pred_conjuncts(
        walk->arena, pred_tighten(walk->arena, graph->initial, walk->locations[0].integers));
    VarSet mentioned = NO_VARIABLES;
    for (size_t i = 0; i < initial.count; i++) {
        shape_assume(&walk->arriving[0], initial.items[i]);
        mentioned = varset_union(mentioned, pred_variables(initial.items[i]));
    }
    shape_forget(&walk->arriving[0], varset_minus(mentioned, walk->observed[0]));
    walk_range(walk, 0, routines_start(graph), pass);
}

/* NULL past the budget. */
static const Preds *infer_in_packs(Arena *arena, Walk walk, size_t largest) {
    const Graph *graph = walk.inference->graph;
    const size_t count = graph->locations.count;
    Arena scratch = {0};
    Arena shapes = {0};
    walk.arena = &scratch;
    walk.packs = packs_find(&scratch, graph, walk.observed, largest);
    walk.thresholds = NEW(&scratch, Polys, count);
    walk.facts = NEW(&scratch, Preds, count);
    walk.arriving = walk_shapes(&shapes, count);
    walk.heads = walk_shapes(&shapes, count);
    polyhedra_begin((largest == 1   ? 32
                     : largest == 3 ? 4
                                    : 1) *
                    (WORK + WORK_OF_A_LOCATION * count));
    walk_program(&walk);
    const bool done = !polyhedra_failed() && !walk.unwieldy;
    arena_clear(&shapes);
    polyhedra_end();
    if (done)
        arena_adopt(arena, &scratch);
    arena_clear(&scratch);
    return done ? walk.facts : NULL;
}

const Preds *infer_facts(Arena *arena, const Inference *inference) {
    static const size_t pack_sizes[] = {MAX_VARIABLES, 3, 1};
    const Graph *graph = inference->graph;
    const Walk walk = {.inference = inference,
                       .locations = graph->locations.items,
                       .observed = flow_related(arena, graph, inference->claims),
                       .granted = NEW(arena, const Pred *, graph->locations.count)};
    for (size_t i = 0; i < inference->granted.count; i++) {
        const Claim *claim = &inference->granted.items[i];
        const Pred *pred =
            pred_tighten(arena, claim->pred, walk.locations[claim->location].integers);
        const Pred **all = &walk.granted[claim->location];
        *all = *all ? pred_and(arena, *all, pred) : pred;
    }
    for (size_t i = 0; i < COUNT_OF(pack_sizes); i++) {
        const Preds *facts = infer_in_packs(arena, walk, pack_sizes[i]);
        if (facts)
            return facts;
    }
    return NEW(arena, Preds, graph->locations.count);
}
